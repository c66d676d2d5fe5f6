# What could explain the paper's figures for UMIST: other graphs from the same coefficients.

strongest_entries <- function(z, count) {
  z <- abs(z)
  diag(z) <- 0
  z * (apply(-z, 2, rank) <= count)
}

umist_graphs <- list(
  "published" = identity,
  "fourth power of Z" = function(z) z^4,
  "10 strongest entries per column" = function(z) strongest_entries(z, 10),
  "5 strongest entries per column" = function(z) strongest_entries(z, 5)
)

score_graphs <- function(job, folder) {
  set <- draw_case(folder, job$case, job$draw)
  z <- coef(deeplrr(set$x, set$k, preset = "paper"))
  acc <- vapply(umist_graphs, function(graph) {
    cluster_scores(cluster_affinity(graph(z), set$k), set$labels)[["acc"]]
  }, double(1))
  data.frame(graph = names(acc), acc)
}

run_umist <- function(command) {
  jobs <- job_grid(command, c("umist_10", "umist"))
  over_draws(run_all(jobs, "umist", score_graphs, command), c("case", "graph"), "acc")
}
