# Accuracy and time of the default calls, and the other label-free abilities of deeplrr().
#
#   Rscript inst/benchmarks/accuracy.R DATA [--methods=DeepLRR,LRR] [--draws=5] [--other_draws=1]

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("script.R", "cases.R", "jobs.R", "methods.R")) source(file.path(here, file))
library(deeplrr)

command <- start_jobs(read_command(
  "inst/benchmarks/accuracy.R",
  methods = "all", draws = 5, other_draws = 1, workers = 1, threads = 2, minutes = Inf
))
cases <- c(
  "yale_b_10", "yale_b_15", "yale_b_20", "yale_b", "umist_10", "umist_15", "umist", "coil100_5",
  "coil100_10", "coil100_15", "orl", "orl_corrupt_40", "yale_b_10_corrupt_20", "isolet", "lymphoma",
  "mnist_2000", "mnist_7000", "hopkins155"
)

estimate_k <- function(job, folder) {
  set <- draw_case(folder, job$case)
  fit <- suppressMessages(deeplrr(set$x))
  list(k = set$k, estimate = fit$k, ari = cluster_scores(fit, set$labels)[["ari"]])
}

# The share of the sequences whose motions are counted rightly.
count_motions <- function(folder) {
  sets <- readRDS(file.path(folder, "hopkins155.rds"))
  k <- vapply(sets, function(set) length(unique(set$labels)), integer(1))
  fits <- lapply(sets, function(set) suppressMessages(deeplrr(set$x)))
  right <- vapply(fits, `[[`, integer(1), "k") == k
  clear <- vapply(fits, function(fit) fit$k_estimate$clear, logical(1))
  data.frame(
    case = "hopkins155", value = c(tapply(right, k, mean), mean(right[clear])),
    measure = paste("share counted rightly, of", c("two motions", "three motions", "clear choices"))
  )
}

predict_half <- function(job, folder) {
  set <- draw_case(folder, job$case, job$draw)
  half <- seq_len(nrow(set$x) / 2)
  fit <- deeplrr(set$x[half, ], set$k)
  list(measure = c("accuracy on the fitted half", "accuracy on the predicted half"), value = c(
    cluster_scores(fit, set$labels[half])[["acc"]],
    cluster_scores(predict(fit, set$x[-half, ]), set$labels[-half])[["acc"]]
  ))
}

denoise <- function(job, folder) {
  set <- draw_case(folder, job$case, job$draw)
  left <- norm(fitted(deeplrr(set$x, set$k)) - set$clean, "F") / norm(set$x - set$clean, "F")
  list(measure = "share of the corruption left by fitted()", value = left)
}

hide_values <- function(job, folder) {
  set <- draw_case(folder, job$case, job$draw)
  shares <- c(0.05, 0.3)
  scores <- vapply(shares, function(share) {
    x <- replace(set$x, stats::runif(length(set$x)) < share, NA)
    cluster_scores(suppressMessages(deeplrr(x, set$k)), set$labels)[["acc"]]
  }, double(1))
  list(measure = paste0("accuracy with ", 100 * shares, "% missing"), value = scores)
}

methods <- chosen(command$methods, names(method_calls))
results <- if ("DeepLRR" %in% methods) score_methods(command, cases, "DeepLRR")
if ("DeepLRR" %in% methods) {
  faces <- job_grid(command, c("yale_b_20", "umist", "orl"), 1)
  estimates <- run_jobs(faces, "k", estimate_k, command)
  print(write_table(estimates[names(estimates) != "draw"], "estimated-k", command))
  abilities <- rbind(
    run_jobs(job_grid(command, "yale_b", 1), "predict", predict_half, command),
    run_jobs(job_grid(command, "orl_corrupt_20", 1), "denoise", denoise, command),
    run_jobs(job_grid(command, "orl", 1), "missing", hide_values, command)
  )
  abilities <- rbind(abilities[names(abilities) != "draw"], count_motions(command$data))
  print(write_table(abilities, "abilities", command))
}
if (any(methods != "DeepLRR")) {
  small <- c("yale_b_10", "umist_10", "orl", "lymphoma")
  others <- score_methods(command, small, setdiff(methods, "DeepLRR"), command$other_draws)
  results <- rbind(results, others)
}
table <- write_table(
  over_draws(results, c("case", "method"), c("acc", "seconds")), "accuracy", command
)
for (value in c("acc", "seconds")) {
  cat("\n", value, "\n", sep = "")
  groups <- list(factor(table$case, cases), factor(table$method, methods))
  print(round(tapply(table[[value]], groups, mean), 3))
}
