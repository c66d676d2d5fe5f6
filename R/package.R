#' deeplrr: subspace clustering by deep low-rank representation
#'
#' Start with [deeplrr()] and `vignette("deeplrr")`. [deeplrr-input] lists the forms of data that
#' the methods accept, and [deeplrr-prepare] what is done to them.
#'
#' @section Options:
#' * `deeplrr.threads`: the default number of threads, 2.
#' * `deeplrr.memory_limit`: in GB, 8 by default, or `Inf`. A job that is estimated to need more is
#'   refused before it starts.
#' * `deeplrr.progress`: whether work that lasts over two seconds shows its progress. The default
#'   is `interactive()`.
#' * `deeplrr.backend`: see [deeplrr_backend()].
#'
#' @section Conditions:
#' Errors have the class `deeplrr_error` and one of `deeplrr_error_argument`, `_input`, `_file`,
#' `_memory`, `_unsupported`, `_package`, `_format`, `_worker` and `_numeric`.
#'
#' Warnings have the class `deeplrr_warning` and one of `deeplrr_warning_convergence`, `_trivial`,
#' `_collapsed`, `_zero_rows`, `_few_directions`, `_row_order`, `_skipped`, `_blank` and
#' `_no_structure`, or one of those in [deeplrr-checks]. Messages have the class `deeplrr_message`.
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
