# Figures 8 and 9, with preset = "paper".

# The paper's own cases and grids take some hours.
figure8 <- list(
  coarse = list(
    cases = c("umist_10", "coil100_5"),
    lambda = 10^c(-8, -4, -3, -2, 0), alpha = 10^c(-4, 0, 4), rho = c(5, 10, 100)
  ),
  full = list(
    cases = c("umist", "coil100_10"),
    lambda = 10^seq(-8, 8, 2), alpha = 10^seq(-8, 8, 2), rho = c(5, 10, 50, 100, 500, 1000)
  )
)

# Lambda and alpha in one layer, or rho and the depth. The lambda that is best for one layer can
# collapse the next, so the depths start from the one that the preset chooses.
score_panel <- function(job, folder) {
  set <- draw_case(folder, job$case, job$draw)
  values <- figure8[[job$grid]]
  search <- function(...) {
    grid <- suppressWarnings(tune_deeplrr(set$x, set$k, ..., truth = set$labels, preset = "paper"))
    grid$results
  }
  if (job$panel == "weights") {
    results <- search(values$lambda, values$alpha, layers = 1, tol = 1e-4)
    results$gain <- NA_real_
  } else {
    chosen <- layers(fllrr(set$x, set$k, preset = "paper", tol = 1e-2))$lambda
    results <- search(chosen, alpha = 0.01, rho = values$rho, layers = 1:5, tol = 1e-5)
    results$lambda <- NA_real_
    results$gain <- results$acc - results$acc[1]
  }
  results$collapsed <- results$fault == "collapsed"
  results[c("lambda", "alpha", "rho", "layers", "acc", "gain", "collapsed")]
}

# `gain` is the accuracy less that of one layer, on the same draw.
run_grids <- function(command) {
  grid <- if (command$full) "full" else "coarse"
  draws <- c(command$draws, if (command$full) command$draws else command$few)
  jobs <- do.call(rbind, Map(function(case, draws) {
    job_grid(command, case, draws, panel = c("weights", "depth"), grid = grid)
  }, figure8[[grid]]$cases, draws))
  table <- over_draws(
    run_all(jobs, "grids", score_panel, command),
    c("panel", "case", "lambda", "alpha", "rho", "layers"), c("acc", "gain", "collapsed")
  )
  table[names(table) != "collapsed_sd"]
}

run_convergence <- function(command) {
  run_jobs(job_grid(command, c("coil100_5", "ar_10"), 1), "convergence", function(job, folder) {
    set <- draw_case(folder, job$case, job$draw)
    fit <- suppressWarnings(deeplrr(set$x, set$k, layers = 5, preset = "paper"))
    summary(fit)$layers[c("layer", "lambda", "rank", "df", "iterations", "residual", "seconds")]
  }, command)
}
