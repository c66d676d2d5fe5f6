#' Search a grid of a method's parameters
#'
#' Fits every combination of the values that you give, each as `method` would with those values and
#' the other arguments. The data is prepared once. For [deeplrr()], the first layer is shared by all
#' `rho`, and each depth reuses the layers above it. The fits run under the current
#' [future::plan()] if there is one, and report progress to the progressr package if it is loaded.
#'
#' With `truth`, the score is the accuracy. The labels only score finished fits, but the best score
#' is then tuned on them, and overstates what to expect on unlabelled data. Without `truth`, the
#' score is the eigengap: how far eigenvalue `k + 1` of the graph's Laplacian lies above the mean
#' of the first `k`, relative to that mean. A fit whose last layer is trivial or collapsed then
#' scores 0.
#'
#' @section Other methods:
#' The defaults of `alpha`, `rho` and `layers` apply to [deeplrr()] alone. Unless you give its
#' values, one parameter of every other method is searched as follows.
#'
#' | Method | Values |
#' | --- | --- |
#' | [lrr()], [lrae()] | `lambda = 10^(-2:1)` |
#' | [bdr()] | `lambda = 10^(0:4)` |
#' | [ssc()], [ensc()], [party_ae()] | `gamma = c(5, 20, 50, 200, 800)` |
#' | the others | `lambda = 10^(-4:0)` |
#'
#' All fits of an autoencoder start from the same random weights; use [set.seed()].
#'
#' @inheritParams deeplrr
#' @param k The number of clusters, a whole number.
#' @param lambda,alpha,rho,layers Numeric vectors of the values to try, as in `method`.
#' @param truth The true classes, a vector or factor with an element per sample, or `NULL`.
#' @param ... Further parameters of `method`, each a vector of the values to try, such as
#'   `beta = c(0.01, 1)`. Values that are vectors themselves, as for `hidden`, go in a list.
#' @param max_iter The most iterations, a whole number, or `NULL` for the default of `method`.
#' @param method A clustering function of this package, such as `lrr`, or its name as a string.
#' @return A list of class `deeplrr_grid`:
#'
#' * `results`: a data frame with a row per combination: the parameters, `converged`, `fault`
#'   (`"trivial"`, `"collapsed"` or `""`, for the last layer), `eigengap`, the four
#'   [cluster_scores()] if `truth` was given, and `score`.
#' * `best`: the row with the highest score. Ties go to fewer layers.
#' * `fit`: the fit for that row, which [update()][update.deeplrr] can change.
#' * `criterion`: `"accuracy"` or `"eigengap"`.
#'
#' `plot()` draws the scores as a heat map.
#' @examples
#' data <- simulate_subspaces(k = 3, size = 20, dimension = 3, features = 40, noise = 0.1)
#' grid <- tune_deeplrr(data$x, k = 3, lambda = c(0.01, 0.1, 1), layers = 1:2)
#' grid
#' plot(grid, c("lambda", "layers"))
#'
#' tune_deeplrr(data$x, k = 3, truth = data$labels, method = lrr, error = c("l21", "l1"))
#' @export
tune_deeplrr <- function(x, k, lambda = 10^(-4:0), alpha = 0, rho = 10, layers = 1:3, truth = NULL,
                         preset = c("auto", "paper"), ..., method = deeplrr, prepare = NULL,
                         known = NULL, data = NULL, assay = NULL, shape = NULL, batch = NULL,
                         covariates = NULL, position = NULL, reach = NULL, tol = NULL,
                         max_iter = NULL, threads = getOption("deeplrr.threads", 2)) {
  if (missing(x) || missing(k)) {
    abort("argument", "tune_deeplrr() needs both `x` and `k`.")
  }
  k <- check_count(k, "k")
  name <- check_method(method)
  stacked <- "layers" %in% names(formals(name))
  given <- stacked | !c(missing(lambda), missing(alpha), missing(rho), missing(layers))
  values <- grid_values(name, mget(c("lambda", "alpha", "rho", "layers"))[given], list(...))
  fixed <- Filter(Negate(is.null), list(preset = preset, tol = tol, max_iter = max_iter))
  points <- grid_points(values, stacked)
  settings <- lapply(points, function(point) settings_for(name, k, c(point, fixed)))

  engine <- new_engine(threads)
  # The plan must leave room for the most demanding fit.
  costliest <- settings[[which.max(vapply(settings, function(own) own[["alpha"]] %||% 0, 1))]]
  request <- new_request(name, k, costliest, mget(input_arguments))
  call <- stored_call(name, sys.nframe(), parent.frame())
  shared <- with_engine(engine, function(engine) start_search(x, request, truth, engine))
  shared[c("rho", "depths")] <- if (stacked) list(values$rho, sort(values$layers)) else list(NULL)

  scores <- with_engine(engine, function(engine) {
    work <- if (stacked) search_stacks else search_layer
    spread <- !is_large_source(shared$data$x)
    run_tasks(settings, work, engine, "searching the grid", shared, spread)
  })
  results <- do.call(rbind, Map(grid_rows, points, scores))
  results$score <- if (is.null(truth)) results$eigengap * (results$fault == "") else results$acc
  best <- ranked_rows(results)[1]

  tuned <- points[[rep(seq_along(points), vapply(scores, nrow, 1L))[best]]]
  if (stacked) {
    tuned[c("rho", "layers")] <- results[best, c("rho", "layers")]
  }
  fit <- with_engine(engine, function(engine) {
    fit <- solved_point(settings_for(name, k, c(tuned, fixed)), shared, engine)
    with_search_seed(shared, finish_fit(fit, k, shared$known, engine))
  })
  call <- call[!names(call) %in% c("truth", "method")]
  fit$call <- call_text(as.call(utils::modifyList(as.list(call), tuned)))
  structure(
    list(
      results = results, best = results[best, ], fit = fit,
      criterion = if (is.null(truth)) "eigengap" else "accuracy"
    ),
    class = "deeplrr_grid"
  )
}

# The name of a clustering method, from the function or from that name.
check_method <- function(method) {
  package <- topenv()
  described <- sub("^method_", "", ls(package, pattern = "^method_"))
  names <- intersect(described, getNamespaceExports(package))
  found <- Find(function(name) identical(method, name) || identical(method, package[[name]]), names)
  if (is.null(found) || !find_method(found)$clusters) {
    refuse_argument(method, "method", "a clustering function of this package, such as lrr")
  }
  found
}

# The values to try for each parameter. `numbers` are those that tune_deeplrr() names itself.
grid_values <- function(name, numbers, others) {
  if (sum(nzchar(names(others))) < length(others)) {
    abort("argument", "There is an unnamed argument too many. Name the arguments after the second.")
  }
  for (parameter in names(others)) {
    if (!is.vector(others[[parameter]]) || length(others[[parameter]]) == 0) {
      refuse_argument(others[[parameter]], parameter, "a vector of the values to try")
    }
  }
  checks <- list(
    lambda = check_positive, alpha = check_number, rho = check_positive, layers = check_count
  )
  values <- c(Map(check_each, numbers, names(numbers), checks[names(numbers)]), others)
  usual <- find_method(name)$grid
  lapply(c(usual[!names(usual) %in% names(values)], values), unique)
}

# A list of arguments for each combination. One task runs through all of a stack's `rho` and
# `layers`; see search_stacks().
grid_points <- function(values, stacked) {
  if (stacked) {
    values[c("rho", "layers")] <- list(values$rho[1], max(values$layers))
  }
  indices <- as.matrix(expand.grid(lapply(values, seq_along)))
  lapply(seq_len(nrow(indices)), function(i) Map(`[[`, values, indices[i, ]))
}

# What the method makes of these arguments, with its own checks and defaults. Every method ends by
# handing its settings to fit_method(), which here only returns them.
settings_for <- function(name, k, arguments) {
  method <- get(name, topenv())
  stand_in <- list(fit_method = function(name, x, k, settings, ...) settings)
  environment(method) <- list2env(stand_in, parent = topenv())
  do.call(method, c(list(x = NULL, k = k), arguments))
}

# What all fits of the grid share.
start_search <- function(x, request, truth, engine) {
  data <- prepare_study(read_study(x, request), request, engine)
  note_unmet(data$plan)
  known <- check_known(request[["known"]], data, check_k(request$k, nrow(data$x)))
  if (!is.null(truth)) {
    check_labels(truth_by_name(truth, rownames(data$x)), "truth", nrow(data$x))
  }
  method <- find_method(request$method)
  start <- solver_data(data, engine)
  if (method$extends) {
    start$basis <- cpp_first_basis(start, with_first_dof(request$settings, start), engine)
  }
  list(
    method = request$method, data = data, start = start, k = request$k, truth = truth,
    known = known, seed = if (method$random) sample.int(1e9, 1)
  )
}

# A fit of the grid must come out the same on any worker, and again if it is the best.
with_search_seed <- function(shared, code) {
  if (is.null(shared$seed)) {
    return(code)
  }
  with_own_seed({
    set.seed(shared$seed)
    code
  })
}

# What the method has before its cut. `stack` is its layers, if they have been solved already.
solved_point <- function(settings, shared, engine, stack = NULL) {
  with_search_seed(shared, {
    stack <- stack %||% find_method(shared$method)$solve(shared$start, shared$k, settings, engine)
    fit <- solve_fit(shared$method, shared$data, shared$k, settings, engine, stack)
    with_local(fit, shared$k, engine)
  })
}

search_layer <- function(settings, engine, shared) {
  score_fit(suppressWarnings(solved_point(settings, shared, engine)), shared, engine)
}

# Every rho and depth for one pair of lambda and alpha.
search_stacks <- function(settings, engine, shared) {
  solve <- function(above, settings) {
    cpp_stack(shared$start, above, with_first_dof(settings, shared$start), engine)
  }
  score <- function(stack, depths, settings) {
    do.call(rbind, lapply(depths, function(depth) {
      fit <- solved_point(replace(settings, "layers", depth), shared, engine, stack[1:depth])
      data.frame(layers = depth, score_fit(fit, shared, engine))
    }))
  }
  first <- solve(list(), replace(settings, "layers", 1L))
  shallow <- score(first, intersect(shared$depths, 1L), settings)
  do.call(rbind, lapply(shared$rho, function(rho) {
    settings$rho <- rho
    deeper <- if (settings$layers > 1) solve(first, settings)
    data.frame(rho, rbind(shallow, score(c(first, deeper), setdiff(shared$depths, 1L), settings)))
  }))
}

score_fit <- function(fit, shared, engine) {
  cut <- function() {
    if (fit$preset == "paper" && is.null(shared$known)) {
      return(paper_cut(fit, shared$k, NULL, engine))
    }
    cut_fit(fit, shared$k, NULL, shared$known, engine)
  }
  fit <- with_search_seed(shared, suppressWarnings(cut()))
  if (is.null(shared$truth) && fit$preset == "paper") {
    check_graph(fit, "A search without `truth`")
  }
  scores <- data.frame(
    converged = all(vapply(fit$stack, `[[`, logical(1), "converged")),
    fault = layer_fault(fit, length(fit$stack), shared$k),
    eigengap = max(fit$cut$eigengap, 0, na.rm = TRUE)
  )
  if (is.null(shared$truth)) scores else cbind(scores, t(cluster_scores(fit, shared$truth)))
}

# A task's `scores`, after the parameters that they do not name themselves.
grid_rows <- function(point, scores) {
  point <- point[!names(point) %in% names(scores)]
  cell <- function(value) if (length(value) == 1) value else toString(value)
  data.frame(lapply(point, cell), scores)
}

ranked_rows <- function(results) order(-results$score, results[["layers"]] %||% results$score)

grid_parameters <- function(grid) {
  utils::head(names(grid$results), match("converged", names(grid$results)) - 1)
}

#' @export
print.deeplrr_grid <- function(x, ...) {
  cat(sprintf(
    "%s grid of %d fits, scored by %s. The best:\n", method_of(x$fit)$title, nrow(x$results),
    if (x$criterion == "accuracy") "accuracy (tuned on labels)" else "eigengap (no labels)"
  ))
  print(utils::head(x$results[ranked_rows(x$results), ], 5), digits = 3, row.names = FALSE)
  invisible(x)
}
