#' Search a grid of DeepLRR's parameters
#'
#' Fits every combination of `lambda`, `alpha`, `rho` and `layers`, each as [deeplrr()] would with
#' those values and the other arguments. The data is prepared and decomposed once,
#' the first layer is shared by all `rho`, and each depth reuses the layers above it. The pairs of
#' `lambda` and `alpha` run under the current [future::plan()] if there is one, and report progress
#' to the progressr package if it is loaded.
#'
#' With `truth`, the score is the accuracy. The labels only score finished fits, but the best score
#' is then tuned on them, and overstates what to expect on unlabelled data. Without `truth`, the
#' score is the eigengap: how far eigenvalue `k + 1` of the graph's Laplacian lies above the mean
#' of the first `k`, relative to that mean. A fit whose last layer is trivial or collapsed then
#' scores 0.
#'
#' @inheritParams deeplrr
#' @param k The number of clusters, a whole number.
#' @param lambda,alpha,rho,layers Numeric vectors of the values to try, as in [deeplrr()].
#' @param truth The true classes, a vector or factor with an element per sample, or `NULL`.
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
#' @export
tune_deeplrr <- function(x, k, lambda = 10^(-4:0), alpha = 0, rho = 10, layers = 1:3, truth = NULL,
                         preset = c("auto", "paper"), ..., prepare = NULL, known = NULL,
                         data = NULL, assay = NULL, shape = NULL, batch = NULL, covariates = NULL,
                         tol = NULL, max_iter = 500, threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  if (missing(x) || missing(k)) {
    abort("argument", "tune_deeplrr() needs both `x` and `k`.")
  }
  k <- check_count(k, "k")
  pairs <- expand.grid(
    lambda = unique(check_each(lambda, "lambda", check_positive)),
    alpha = unique(check_each(alpha, "alpha", check_number))
  )
  rho <- unique(check_each(rho, "rho", check_positive))
  depths <- sort(unique(check_each(layers, "layers", check_count)))
  settings <- stack_settings(
    max(depths), pairs$lambda[1], rho[1], max(pairs$alpha), preset, tol, max_iter
  )
  engine <- new_engine(threads)
  request <- new_request("deeplrr", k, settings, mget(input_arguments))
  call <- stored_call("deeplrr", sys.nframe(), parent.frame())
  data <- with_engine(engine, function(engine) {
    prepare_study(read_study(x, request), request, engine)
  })
  note_unmet(data$plan)
  known <- check_known(known, data, check_k(k, nrow(data$x)))
  if (!is.null(truth)) {
    check_labels(truth_by_name(truth, rownames(data$x)), "truth", nrow(data$x))
  }
  start <- solver_data(data, quiet_engine())
  settings <- with_first_freedom(settings, start)
  start$basis <- with_engine(engine, function(engine) cpp_first_basis(start, settings, engine))

  shared <- list(
    data = data, start = start, k = k, settings = settings, rho = rho, depths = depths,
    truth = truth, known = known
  )
  tasks <- split(pairs, seq_len(nrow(pairs)))
  results <- with_engine(engine, function(engine) {
    spread <- !is_large_source(data$x)
    do.call(rbind, run_tasks(tasks, search_pair, engine, "searching the grid", shared, spread))
  })
  rownames(results) <- NULL
  results$score <- if (is.null(truth)) results$eigengap * (results$fault == "") else results$acc
  best <- results[order(-results$score, results$layers)[1], ]

  tuned <- as.list(best[c("lambda", "alpha", "rho", "layers")])
  settings[names(tuned)] <- tuned
  fit <- with_engine(engine, function(engine) {
    stack <- cpp_stack(start, list(), settings, engine)
    finish_fit(stacked_fit(stack, settings, shared, engine), k, known, engine)
  })
  call$truth <- NULL
  fit$call <- call_text(as.call(utils::modifyList(as.list(call), tuned)))
  structure(
    list(
      results = results, best = best, fit = fit,
      criterion = if (is.null(truth)) "eigengap" else "accuracy"
    ),
    class = "deeplrr_grid"
  )
}

# Every rho and depth for one pair of lambda and alpha.
search_pair <- function(pair, engine, shared) {
  settings <- utils::modifyList(shared$settings, as.list(pair))
  score <- function(stack, depths) {
    rows <- lapply(
      depths, function(depth) score_stack(stack[seq_len(depth)], settings, shared, engine)
    )
    do.call(rbind, rows)
  }
  first <- cpp_stack(shared$start, list(), replace(settings, "layers", 1L), engine)
  shallow <- score(first, intersect(shared$depths, 1))
  do.call(rbind, lapply(shared$rho, function(rho) {
    settings$rho <- rho
    deeper <- if (settings$layers > 1) cpp_stack(shared$start, first, settings, engine)
    scores <- rbind(shallow, score(c(first, deeper), setdiff(shared$depths, 1)))
    data.frame(lambda = pair$lambda, alpha = pair$alpha, rho = rho, scores)
  }))
}

# What deeplrr() has before its cut, with these layers.
stacked_fit <- function(stack, settings, shared, engine) {
  settings$layers <- length(stack)
  settings$freedom <- NULL
  with_local(solve_fit("deeplrr", shared$data, shared$k, settings, engine, stack), shared$k, engine)
}

score_stack <- function(stack, settings, shared, engine) {
  fit <- stacked_fit(stack, settings, shared, engine)
  fit <- suppressWarnings(if (settings$paper && is.null(shared$known)) {
    paper_cut(fit, shared$k, NULL, engine)
  } else {
    cut_fit(fit, shared$k, NULL, shared$known, engine)
  })
  scores <- data.frame(
    layers = length(stack),
    converged = all(vapply(stack, `[[`, logical(1), "converged")),
    fault = layer_fault(fit, length(stack), shared$k),
    eigengap = max(fit$cut$eigengap, 0, na.rm = TRUE)
  )
  if (is.null(shared$truth)) scores else cbind(scores, t(cluster_scores(fit, shared$truth)))
}

#' @export
print.deeplrr_grid <- function(x, ...) {
  cat(sprintf(
    "DeepLRR grid of %d fits, scored by %s. The best:\n", nrow(x$results),
    if (x$criterion == "accuracy") "accuracy (tuned on labels)" else "eigengap (no labels)"
  ))
  print(
    utils::head(x$results[order(-x$results$score, x$results$layers), ], 5), digits = 3,
    row.names = FALSE
  )
  invisible(x)
}
