#' deeplrr: clustering of high-dimensional data
#'
#' Start with [deeplrr()] and `vignette("deeplrr")`. The name is that of the method, deep low-rank
#' representation (LRR): each sample is written as a combination of the others, with coefficients
#' that form a matrix of low rank, and this is repeated in layers.
#'
#' @section Help by job:
#' * **Bring your data.** [deeplrr-input] lists its forms, [deeplrr-prepare] what is done to it, and
#'   [deeplrr-checks] how it is checked. For images and series there are [deeplrr-shape],
#'   [read_images()] and [read_matlab()].
#' * **Cluster.** [deeplrr()], then [labels()][labels.deeplrr]. [cluster_levels()] and [recluster()]
#'   give other numbers of clusters. See [deeplrr-batch], [deeplrr-covariates], [feature_blocks()]
#'   and [deeplrr-mixed] for studies with more than one matrix of numbers, and [deeplrr-position]
#'   for scenes, tissues and recordings.
#' * **Check.** [deeplrr-trust] says how far to trust the clusters. There are
#'   [summary()][summary.deeplrr], [tidy()][tidy.deeplrr], [cluster_stability()],
#'   [cluster_markers()], [cluster_centres()], [plot()][plot.deeplrr] and [cluster_scores()].
#' * **Edit and report.** [split_cluster()], [merge_clusters()], [name_clusters()],
#'   [suggest_samples()] and [methods_text()].
#' * **Predict.** [predict()][predict.deeplrr] labels new samples, and [augment()][tidy.deeplrr]
#'   adds the results to your table or object. [slim_fit()] makes a small fit to hand on.
#' * **Restore.** [denoise()] and [robust_pca()].
#' * **Study the method.** `preset = "paper"`, [subspaces()], [tune_deeplrr()], [layers()],
#'   [features()], [fitted()][fitted.deeplrr], [coef()][coef.deeplrr] and [cluster_affinity()].
#'   [lrr()] links to the other methods.
#'
#' @section Options:
#' * `deeplrr.threads`: the default number of threads, 2.
#' * `deeplrr.memory_limit`: in GB, 8 by default, or `Inf`. A job that is estimated to need more is
#'   refused before it starts.
#' * `deeplrr.progress`: whether work that lasts over two seconds shows its progress. The default
#'   is `interactive()`.
#' * `deeplrr.checks`: `FALSE` takes the data as it is; see [deeplrr-checks].
#' * `deeplrr.backend`: see [deeplrr_backend()].
#'
#' @section Conditions:
#' Errors have the class `deeplrr_error` and one of `deeplrr_error_argument`, `_input`, `_file`,
#' `_memory`, `_unsupported`, `_package`, `_format`, `_worker` and `_numeric`.
#'
#' A warning questions a result. It never reports a fault in the input, which is mended or refused
#' ([deeplrr-checks]). Warnings have the class `deeplrr_warning` and one that names their cause,
#' such as `deeplrr_warning_no_structure`, `_convergence`, `_trivial`, `_collapsed`, `_confounded`
#' and `_unlike`. Messages have the class `deeplrr_message`, and likewise one of their own.
#'
#' @section Saved fits:
#' A fit is plain R data that includes the data, or refers to it if it is on disk. It survives
#' [saveRDS()], and later versions of the package will open it. It keeps its clusters and
#' predictions, and what it lacks, such as [cluster_levels()], is computed when you ask. A fit from
#' a later version than the installed one may give an error that asks you to update.
#'
#' @aliases NULL deeplrr-package
#' @useDynLib deeplrr, .registration = TRUE
#' @importClassesFrom Matrix dgCMatrix
#' @importFrom Rcpp sourceCpp
#' @importFrom stats coef fitted predict residuals
#' @keywords internal
"_PACKAGE"

#' Handwritten digits
#'
#' 1,797 images of 8 x 8 pixels, written by 13 people: the test set of the UCI data "Optical
#' Recognition of Handwritten Digits". Each pixel is the inked share of a 4 x 4 block of the scan.
#'
#' @format A list:
#'
#' * `x`: a 1797 x 64 matrix with values from 0 to 1. `matrix(x[i, ], 8)` is image `i`, upright.
#' * `labels`: the digits, integers from 0 to 9.
#' * `shape`: `c(8, 8)`.
#' @source E. Alpaydin and C. Kaynak (1998), UCI Machine Learning Repository, under the Creative
#'   Commons Attribution 4.0 licence (<https://creativecommons.org/licenses/by/4.0/>). Taken from
#'   the copy in scikit-learn, with the counts divided by 16 and the pixels put in column-major
#'   order by `tools/prepare-optdigits.R` in the source repository.
#' @examples
#' table(optdigits$labels)
"optdigits"
