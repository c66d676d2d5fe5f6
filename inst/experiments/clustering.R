# Figures 6 and 7, with the settings that won Table 1 on the clean images, and an ablation of the
# default.

harmed <- function(command, prefix, levels) {
  cases <- job_grid(command, paste0(prefix, levels), 1)$case
  do.call(rbind, lapply(cases, function(case) {
    table <- score_winners(case, command)
    if (!is.null(table)) {
      data.frame(level = parse_case(case)$level, table[c("method", "draws", "acc", "acc_sd")])
    }
  }))
}

run_noise <- function(command) harmed(command, "yale_b_10_noise_", seq(0, 300, 50))

run_corruption <- function(command) harmed(command, "umist_10_corrupt_", seq(0, 60, 10))

# The default without its local patterns, and variants that each change one more thing.
run_ablation <- function(command) {
  cases <- c("yale_b_10", "umist_10", "coil100_5", "orl", "orl_corrupt_40")
  results <- run_jobs(job_grid(command, cases), "ablation", function(job, folder) {
    set <- draw_case(folder, job$case, job$draw)
    fit <- deeplrr(set$x, set$k, shape = set$shape)
    pixels <- deeplrr(set$x, set$k, shape = NA)
    fits <- list(
      "default" = fit,
      "no local patterns" = pixels,
      "first layer only" = deeplrr(set$x, set$k, layers = 1, shape = NA),
      "one coding view" = recluster(pixels, set$k, layer = pixels$layer),
      "alpha = 1" = deeplrr(set$x, set$k, alpha = 1),
      "paper's graph" = cut_layer(list(dense = coef(pixels)), set)
    )
    data.frame(variant = names(fits), t(vapply(fits, cluster_scores, double(4), set$labels)))
  }, command)
  over_draws(results, c("case", "variant"), "acc")
}
