#' Cluster with DeepLRR
#'
#' Finds clusters among the rows of `x`. Most calls need only the data, and `k` if you know it:
#' `deeplrr(x)` prepares the data for its kind, chooses the number of clusters, and says if it finds
#' none. `vignette("deeplrr")` walks through an example.
#'
#' | If you have | Add |
#' | --- | --- |
#' | the number of clusters | `k = 5` |
#' | samples from several donors, runs or sites | `batch = donor` |
#' | samples from a scene, a tissue or a recording | `position = xy`, or their times |
#' | the class of a few samples | `known = classes`, with `NA` for the others |
#' | images in the rows of a matrix | `shape = c(28, 28)` |
#' | a table with columns to leave out | a formula as `x`, such as `~ . - id`, and `data` |
#'
#' `layers`, `lambda`, `rho`, `alpha`, `preset`, `tol` and `max_iter` control the model. Leave them
#' alone unless you study the method itself.
#'
#' @section How far to trust the clusters:
#' `support`, in [tidy()][tidy.deeplrr], rates each cluster, and `fit$confidence` each sample; see
#' [deeplrr-trust]. If no gap parts any groups and one cloud of samples fits the data, you get one
#' cluster, or a warning if you gave `k`. Classes that overlap get the best partition, and a note
#' that the evidence is weak.
#'
#' @section The model:
#' DeepLRR writes each sample as a combination of the others, and samples that use one another tend
#' to share a cluster. It does so in layers, each smoother than the one before. A layer splits its
#' input into principal features \eqn{AZ}, salient features \eqn{PA} and a sparse error \eqn{E}.
#'
#' With samples in the columns of \eqn{A}, each layer solves
#' \deqn{\min \frac{1}{2}(\|Z\|_F^2 + \|P\|_F^2) + \frac{\alpha}{2}\|PA - PAZ\|_F^2 +
#' \lambda\|E\|_1 \quad \textrm{subject to} \quad A = AZ + PA + E.}{
#' min (|Z|^2 + |P|^2) / 2 + alpha |PA - PAZ|^2 / 2 + lambda |E|_1 subject to A = AZ + PA + E.}
#' A squared norm sums the squares of the entries, and the last norm sums their absolute values.
#' The first layer's \eqn{A} is the data and the next layer's is \eqn{PAZ}.
#'
#' @section Presets:
#' | | `"auto"` | `"paper"` |
#' | --- | --- | --- |
#' | data | prepared, reduced if large, each sample at unit length | as given |
#' | `lambda` | chosen for each layer from its singular values | the one with the clearest cut |
#' | `rho` | none: each layer halves the degrees of freedom | 10 |
#' | `layers` | up to 5 | 3 |
#' | `alpha` | 0 | 0.01 |
#' | `tol` | 0.01, the relative duality gap | 1e-7, the largest entry of the residual |
#' | graph | neighbour graphs in several views, which vote | \eqn{(|Z| + |Z'|) / 2} of the last |
#'
#' An argument that you give always wins. `lambda` is the first layer's and applies to the data as
#' the preset scales it, so under `"auto"` it does not depend on the unit of `x`. `rho` multiplies
#' `lambda` from one layer to the next under both presets. The paper publishes no parameter
#' values. Without `lambda`, `"paper"` therefore [chooses it][deeplrr-lambda] from the data, in any
#' unit, and the fit prints it. [tune_deeplrr()] searches a grid.
#'
#' A call with `lambda`, `rho` or `alpha`, like one under `"paper"`, solves its layers on all of the
#' data, held dense, and does not prepare it unless you ask. Blocks, mixed tables and corrected
#' batches exist only as coordinates, so there the weights apply to those. `summary()` says which.
#'
#' With `alpha > 0` the problem is not convex and has no duality gap. `"auto"` then alternates as
#' the paper does, on a slower schedule that follows the data's scale, until the residual is `tol`
#' times the noise level. This takes several times as long.
#'
#' A `lambda` that makes \eqn{Z} trivial or collapses the rank gives a warning, as does a layer
#' that reaches `max_iter`. `vignette("method")` explains the defaults.
#'
#' @section Arguments together:
#' Any form of `x` goes with any of `prepare`, `known`, `shape`, `batch`, `covariates`, `position`
#' and `lambda`, with missing values and at any size, in every clustering method. `summary()` prints
#' the plan that came of them. A request that has no meaning for the data, such as a `shape` for a
#' mixed table, is named in a `deeplrr_message_unmet`. Only `preset = "paper"` refuses some: it
#' takes one matrix of numbers, without batches, covariates or positions.
#'
#' @param x The data, with samples in rows: a numeric matrix, sparse matrix or data frame, or
#'   another form in [deeplrr-input].
#' @param k The number of clusters, a whole number from 1 to the number of samples. `NULL`
#'   takes the best supported of the [cluster_levels()], or 1 if one cloud fits the data. Under
#'   `preset = "paper"` it takes the widest eigengap, from 2 to 50 or, if none stands out, to 200.
#' @param layers The number of layers, a whole number, or `NULL` for the preset's.
#' @param lambda The weight of the error, a positive number, or `NULL` for the preset's. A
#'   smaller value treats more of the data as error.
#' @param rho The factor by which `lambda` grows with each layer, a positive number, or `NULL`.
#' @param alpha The weight of the neighbourhood term, a number of at least 0, or `NULL`.
#' @param preset `"auto"` chooses from the data; `"paper"` follows the publication.
#' @param ... Must be empty. A misspelt argument is an error.
#' @param prepare How to transform the data: `"auto"`, `"none"`, `"counts"`, `"text"`,
#'   `"standardise"` or `"mixed"`; see [deeplrr-prepare] and [deeplrr-mixed]. `NULL` means `"auto"`,
#'   or `"none"` if the preset is `"paper"` or `lambda`, `rho` or `alpha` is given.
#' @param known The known classes, or `NULL`: a factor, text or numbers, with `NA` where the class
#'   is unknown. If it and the samples have names, it is matched by name and may leave samples out.
#'   Known samples keep their class. Clusters beyond the known classes are new ones.
#' @param data The data frame in which a formula `x` finds its columns, or `NULL`.
#' @param assay The assay to take if `x` is a Bioconductor or Seurat object, a string, or `NULL`
#'   for the default in [deeplrr-input]. Several names give [feature_blocks()].
#' @param shape The order of the columns: `c(height, width)` or `c(height, width, channels)` for
#'   images, one whole number for series of that length, or `NA` for no order. `NULL` takes it from
#'   the form of `x`, or from how neighbouring columns correlate. For [feature_blocks()], a list
#'   of shapes named by their blocks. See [deeplrr-shape].
#' @param batch The batches to correct for, or `NULL`: a vector with a value for each sample, a data
#'   frame of such vectors, or names of columns in `x` or `data`. See [deeplrr-batch].
#' @param covariates Numbers whose effect is taken out, such as age or run order, or `NULL`. They
#'   are given as `batch` is. See [deeplrr-covariates].
#' @param position Where or when each sample was taken, or `NULL`: times, or two or three
#'   coordinates, given as `batch` is. `NA` ignores those of pixels. See [deeplrr-position].
#' @param reach How far neighbours are averaged, a positive number in the unit of `position` or a
#'   `difftime`. `NULL` takes it from the data.
#' @param tol The solver's tolerance, a positive number, or `NULL` for the preset's.
#' @param max_iter The most iterations that a layer may take, a whole number.
#' @param threads The number of threads, a whole number. The result does not depend on it.
#' @return A list of class `deeplrr`, which is plain R data and can be saved. Its public fields:
#'
#' * `cluster`: integers from 1 to `k`, named as the rows of `x`. Larger clusters come first.
#' * `confidence`: how clearly each sample lies in its cluster, from 0 to 1. Under `"paper"` it is
#'   one minus the ratio of its distances to the two nearest centres in the spectral embedding.
#' * `k`: the number of clusters.
#' * `k_estimate`: `NULL` if you gave `k`. Otherwise a list with the second-best number,
#'   `runner_up`; `clarity`, the best score over the second-best; and `clear`. A choice is clear if
#'   the data has gaps and the `score` of its level is at least 0.8; see [cluster_levels()].
#'   Under `"paper"`, `clarity` must be 1.5 after a wide eigengap, or 4 after a narrow one.
#' * `structured`: `FALSE` if no gap parts any groups of samples. It is `NA` for fewer than 20
#'   distinct samples.
#' * `classes`: with `known`, each cluster's class, or `NA` for a new one. Otherwise `NULL`.
#' * `prepare`: the name of the preparation.
#' * `shape`: the order of the columns, as for the argument, or `NA` for none.
#' * `layer`: the layer whose graph was cut. Under `"auto"`, the one whose view fits the clusters
#'   best.
#' * `call`, as text, for [update()][update.deeplrr].
#' * `method`, `preset`, and `format`, the version of the list's layout.
#'
#' The other fields are internal. Use [labels()][labels.deeplrr], [cluster_levels()],
#' [cluster_markers()], [layers()], [features()],
#' [coef()][coef.deeplrr], [fitted()][fitted.deeplrr], [predict()][predict.deeplrr],
#' [recluster()] and [plot()][plot.deeplrr].
#' @references Li X, Zhang Z, Wang Y, Liu G, Yan S, Wang M (2020). Multilayer collaborative
#'   low-rank coding network for robust deep subspace discovery. \doi{10.3233/FAIA200230}
#' @family clustering methods
#' @examples
#' # Let the data decide the number of clusters.
#' fit <- deeplrr(optdigits$x[1:500, ])
#' fit
#'
#' # Ask for three, from a table with a column that must not be used.
#' flowers <- deeplrr(~ . - Species, data = iris, k = 3)
#' table(labels(flowers), iris$Species)
#'
#' # Name the clusters from three known flowers of each species.
#' known <- replace(iris$Species, -c(1:3, 51:53, 101:103), NA)
#' named <- deeplrr(iris[1:4], k = 3, known = known)
#' table(named$classes[labels(named)], iris$Species)
#'
#' # Run the method as it was published.
#' x <- simulate_subspaces(k = 4, size = 30, dimension = 4, features = 60, noise = 0.05)$x
#' layers(deeplrr(x, k = 4, layers = 2, lambda = 0.02, rho = 10, preset = "paper"))
#' @export
deeplrr <- function(x, k = NULL, layers = NULL, lambda = NULL, rho = NULL, alpha = NULL,
                    preset = c("auto", "paper"), ..., prepare = NULL, known = NULL, data = NULL,
                    assay = NULL, shape = NULL, batch = NULL, covariates = NULL, position = NULL,
                    reach = NULL, tol = NULL, max_iter = 500,
                    threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  settings <- stack_settings(layers, lambda, rho, alpha, preset, tol, max_iter)
  fit_method("deeplrr", x, k, settings, threads, mget(input_arguments, environment()))
}

method_deeplrr <- function() {
  new_method(
    "DeepLRR", solve_deeplrr,
    extends = TRUE, centred = TRUE, memory = stack_doubles, fitted = rescaled_reconstruction
  )
}

solve_deeplrr <- function(data, k, settings, engine) {
  solve_stack(data, k, with_first_dof(settings, data), engine)
}

# The convex problem at a loose tolerance is solved in single precision.
stack_doubles <- function(samples, features, settings) {
  if (settings$paper || settings$alpha > 0 || settings$tol < 1e-3) {
    return(solver_doubles(samples, features, settings))
  }
  3 * samples * features + 1.75 * factor_doubles(samples, features)
}

stack_settings <- function(layers, lambda, rho, alpha, preset, tol, max_iter) {
  settings <- solver_settings(preset, tol, max_iter, c(auto = 0.01, paper = 1e-7))
  defaults <- if (settings$paper) {
    list(layers = 3L, rho = 10, alpha = 0.01)
  } else {
    list(layers = 5L, alpha = 0)
  }
  c(settings, list(
    layers = check_count(layers, "layers", optional = TRUE) %||% defaults$layers,
    fixed = names(Filter(length, list(lambda = lambda, rho = rho, alpha = alpha))),
    stop_at_floor = is.null(layers) && !settings$paper,
    lambda = check_positive(lambda, "lambda", optional = TRUE),
    rho = check_positive(rho, "rho", optional = TRUE) %||% defaults$rho,
    alpha = check_number(alpha, "alpha", optional = TRUE) %||% defaults$alpha
  ))
}

# The first layer's degrees of freedom. With all directions kept, Z would be a multiple of the
# identity. The cap lets the fifth layer, after four halvings, come down to 40.
with_first_dof <- function(settings, data) {
  c(settings, dof = min(0.6 * data$directions, 640))
}
