# Table 1, Figures 6 and 7, and an ablation of the default.

table1_cases <- c(
  "yale_b_10", "umist_10", "coil100_5", "yale_b_15", "umist_15", "umist", "yale_b_20", "coil100_10",
  "coil100_15", "ar_10", "ar_15", "ar_20"
)

# A time limit can leave a draw half done, and its rows would not compare with the others.
whole_draws <- function(results) {
  if (!is.null(results)) {
    counts <- stats::ave(results$draw, results$case, results$draw, FUN = length)
    results[counts == max(counts), ]
  }
}

compare_methods <- function(command, cases) {
  over_draws(whole_draws(score_methods(command, cases)), c("case", "method"))
}

run_table1 <- function(command) compare_methods(command, table1_cases)

# preset = "paper" at the grid point with the best mean accuracy, which is tuned on labels.
run_tuned <- function(command) {
  jobs <- job_grid(command, table1_cases, lambda = c(3e-4, 1e-3, 3e-3))
  results <- run_jobs(jobs, "tuned", function(job, folder) {
    set <- draw_case(folder, job$case, job$draw)
    fit <- suppressWarnings(
      deeplrr(set$x, set$k, layers = 3, lambda = job$lambda, rho = 10, alpha = 0, preset = "paper")
    )
    scores <- vapply(
      1:3, function(l) cluster_scores(recluster(fit, set$k, l), set$labels), double(4)
    )
    data.frame(layers = 1:3, t(scores))
  }, command)
  table <- over_draws(whole_draws(results), c("case", "lambda", "layers"))
  if (!is.null(table)) {
    table <- table[order(-table$acc), ]
    table[!duplicated(table$case), ]
  }
}

harmed <- function(command, prefix, levels) {
  table <- compare_methods(command, paste0(prefix, levels))
  if (!is.null(table)) {
    data.frame(level = as.double(sub(".*_", "", table$case)), table[names(table) != "case"])
  }
}

run_noise <- function(command) harmed(command, "yale_b_10_noise_", seq(0, 300, 50))

run_corruption <- function(command) harmed(command, "umist_10_corrupt_", seq(0, 60, 10))

# Each variant changes one thing about the default.
run_ablation <- function(command) {
  cases <- c("yale_b_10", "umist_10", "coil100_5", "orl", "orl_corrupt_40")
  results <- run_jobs(job_grid(command, cases), "ablation", function(job, folder) {
    set <- draw_case(folder, job$case, job$draw)
    fit <- deeplrr(set$x, set$k)
    # recluster() takes the kind of graph from the preset.
    as_paper <- replace(fit, "preset", "paper")
    fits <- list(
      "default" = fit,
      "first layer only" = recluster(fit, set$k, layer = 1),
      "leading layer only" = recluster(fit, set$k, layer = fit$layer),
      "alpha = 1" = deeplrr(set$x, set$k, alpha = 1),
      "paper's graph" = recluster(as_paper, set$k, layer = fit$layer)
    )
    data.frame(variant = names(fits), t(vapply(fits, cluster_scores, double(4), set$labels)))
  }, command)
  over_draws(results, c("case", "variant"), "acc")
}
