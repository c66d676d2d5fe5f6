# Table 1, and Figures 6 and 7. Each method's lambda is searched once, on draw 0 of a set's smallest
# case. The most accurate call, which is thus tuned on labels, is held for the draws that are
# reported.

# The smallest case of each set comes first.
table1_cases <- c(
  "umist_10", "yale_b_10", "coil100_5", "ar_10", "umist_15", "umist", "yale_b_15", "yale_b_20",
  "coil100_10", "coil100_15", "ar_15", "ar_20"
)

# The first images of each class, in place of random ones.
consecutive_cases <- paste0(
  rep(c("yale_b", "coil100"), 3), "_first_", c(10, 5, 15, 10, 20, 15)
)

# Only the smallest case of each set gets all --draws, and slow methods run on no other, nor on
# harmed images.
cell_draws <- function(case, slow, command) {
  smallest <- table1_cases[1:4]
  if (command$full || case %in% smallest) {
    command$draws
  } else if (slow) {
    0
  } else if (nzchar(parse_case(case)$harm)) {
    command$draws
  } else {
    command$few
  }
}

# A row per method, with its best `call`.
winners <- function(case, methods, command) {
  parts <- parse_case(case)
  cases <- if (parts$first) consecutive_cases else table1_cases
  jobs <- data.frame(case = cases[startsWith(cases, parts$set)][1], draw = 0L, method = methods)
  run_all(jobs, "search", search_method, command)[c("method", "call")]
}

# `behind` is DeepLRR's accuracy less the method's, on the same draw.
score_winners <- function(case, command, methods = names(published_methods(case))) {
  best <- winners(case, methods, command)
  if (is.null(best)) {
    return(NULL)
  }
  jobs <- do.call(rbind, Map(function(method, call) {
    draws <- cell_draws(case, published_methods(case)[[method]]$slow, command)
    if (draws > 0) job_grid(command, case, draws, method = method, call = call)
  }, best$method, best$call))
  results <- run_all(jobs, "scores", score_call, command)
  if (is.null(results)) {
    return(NULL)
  }
  deep <- results[results$method == "DeepLRR", ]
  results$behind <- deep$acc[match(results$draw, deep$draw)] - results$acc
  results$tuned_on_labels <- TRUE
  table <- over_draws(
    results, c("case", "method", "call", "tuned_on_labels"),
    c("acc", "nmi", "f_score", "behind", "converged")
  )
  table[names(table) != "converged_sd"]
}

each_case <- function(command, cases, score, ...) {
  wanted <- command$cases == "all" | cases %in% strsplit(command$cases, ",")[[1]]
  do.call(rbind, lapply(job_grid(command, cases[wanted], 1)$case, score, command, ...))
}

run_table1 <- function(command) each_case(command, table1_cases, score_winners)

run_consecutive <- function(command) each_case(command, consecutive_cases, score_winners, "DeepLRR")

# Level 0 is the case of Table 1.
run_harmed <- function(command, clean, harm, levels) {
  each_case(command, c(clean, paste(clean, harm, levels, sep = "_")), function(case, command) {
    table <- score_winners(case, command)
    if (!is.null(table)) {
      level <- max(0, parse_case(case)$level, na.rm = TRUE)
      data.frame(level, table[c("method", "draws", "acc", "acc_sd", "behind", "behind_sd")])
    }
  })
}

run_noise <- function(command) run_harmed(command, "yale_b_10", "noise", c(100, 200, 300))

run_corruption <- function(command) run_harmed(command, "umist_10", "corrupt", c(20, 40, 60))

# A call that sees no labels, on the draws of Table 1.
run_untuned <- function(command, call) {
  each_case(command, table1_cases, function(case, command) {
    jobs <- job_grid(command, case, cell_draws(case, FALSE, command), call = call)
    results <- run_all(jobs, "scores", score_call, command)
    over_draws(results, c("case", "call"), c("acc", "nmi", "f_score", "lambda"))
  })
}

run_motion <- function(command) {
  calls <- c(
    "deeplrr(x, k, preset = \"paper\")", "ssc(x, k)", "ssc(x, k, affine = TRUE)", "ensc(x, k)",
    "ensc(x, k, affine = TRUE)"
  )
  run_jobs(job_grid(command, "hopkins155", 1, call = calls), "motion", function(job, folder) {
    acc <- vapply(draw_problems(folder, job$case), function(set) {
      cluster_scores(suppressWarnings(eval(str2lang(job$call), set)), set$labels)[["acc"]]
    }, double(1))
    list(sequences = length(acc), acc = mean(acc), acc_sd = stats::sd(acc), median = median(acc))
  }, command)
}
