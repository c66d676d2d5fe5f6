# Figures 8 and 9, with preset = "paper" on the first draw.

grid_values <- list(
  coarse = list(lambda = 10^c(-8, -4, -3, -2, 0), alpha = 10^c(-4, 0, 4), rho = c(5, 10, 100)),
  full = list(
    lambda = 10^seq(-8, 8, 2), alpha = 10^seq(-8, 8, 2), rho = c(5, 10, 50, 100, 500, 1000)
  )
)

# Accuracy at each depth, NA where the numbers leave the range of doubles.
score_depths <- function(job, folder) {
  set <- draw_case(folder, job$case, job$draw)
  depths <- seq_len(job$depth)
  accuracy <- tryCatch(
    {
      fit <- suppressWarnings(
        deeplrr(set$x, set$k, job$depth, job$lambda, job$rho, job$alpha, preset = "paper")
      )
      vapply(depths, function(l) cluster_scores(recluster(fit, set$k, l), set$labels)[["acc"]], 1)
    },
    deeplrr_error_numeric = function(error) NA_real_
  )
  data.frame(layers = depths, acc = accuracy)
}

# First lambda and alpha in one layer, then rho and the depth from the best pair.
run_grids <- function(command) {
  values <- grid_values[[match.arg(command$grid, names(grid_values))]]
  do.call(rbind, lapply(c("umist", "coil100_10"), function(case) {
    search <- function(panel, ...) {
      results <- run_jobs(job_grid(command, case, 1, ...), "grids", score_depths, command)
      if (!is.null(results)) {
        data.frame(panel, results[c("case", "lambda", "alpha", "rho", "layers", "acc")])
      }
    }
    first <- search("weights", lambda = values$lambda, alpha = values$alpha, rho = 10, depth = 1)
    if (!is.null(first)) {
      best <- first[which.max(first$acc), ]
      rbind(
        first,
        search("depth", lambda = best$lambda, alpha = best$alpha, rho = values$rho, depth = 5)
      )
    }
  }))
}

run_convergence <- function(command) {
  run_jobs(job_grid(command, c("coil100_5", "ar_10"), 1), "convergence", function(job, folder) {
    set <- draw_case(folder, job$case, job$draw)
    fit <- suppressWarnings(deeplrr(set$x, set$k, layers = 5, preset = "paper"))
    summary(fit)$layers[c("layer", "lambda", "rank", "df", "iterations", "residual", "seconds")]
  }, command)
}
