# Table 1. Every method gets six solves to find its lambda, on draw 0 of each set's smallest case.
# The most accurate setting, which is thus tuned on labels, is held for the draws that are reported.

# The smallest case of each set comes first.
table1_cases <- c(
  "umist_10", "yale_b_10", "coil100_5", "ar_10", "umist_15", "yale_b_15", "umist", "yale_b_20",
  "coil100_10", "coil100_15", "ar_15", "ar_20"
)

# The first images of each class, in place of random ones.
consecutive_cases <- paste0(
  rep(c("yale_b", "coil100"), 3), "_first_", c(10, 5, 15, 10, 20, 15)
)

search_case_of <- function(case) {
  parts <- parse_case(case)
  cases <- if (parts$first) consecutive_cases else table1_cases
  cases[startsWith(cases, parts$set)][1]
}

# Where the search for lambda starts, and the other weights, which it leaves as they are. Faces
# under changing light need far more directions than the other images.
first_weights <- function(case) {
  lit <- parse_case(case)$set %in% c("yale_b", "ar")
  scale <- if (lit) 10 else if (parse_case(case)$first) 3 else 1
  list(
    "DeepLRR" = list(lambda = 4e-4 * scale, layers = 3),
    "LRR" = list(lambda = 0.03 * scale),
    "LatLRR" = list(lambda = 0.003 * scale),
    "FLLRR" = list(lambda = 4e-4 * scale),
    "RPCA+LRR" = list(lambda = 0.02 * scale, lambda_rpca = 0.05),
    "BDR" = list(lambda = 1000 / scale),
    "rLRR" = list(lambda = 0.004 * scale, beta = if (lit) 0.01 else 1),
    "SA-LatLRR" = list(lambda = 0.001 * scale),
    "LRAE" = list(lambda = 0.05 * scale, lambda1 = if (lit) 3 else 100)
  )
}

# Three times further out if the best lambda lies at an edge, and else between it and the better of
# its two neighbours.
next_lambda <- function(lambdas, accuracy) {
  best <- which.max(accuracy)
  if (best %in% c(1, length(lambdas))) {
    return(lambdas[best] * if (best == 1) 1 / 3 else 3)
  }
  sqrt(lambdas[best] * lambdas[best + if (accuracy[best + 1] > accuracy[best - 1]) 1 else -1])
}

search_solver <- function(solver, case, command) {
  weights <- first_weights(case)[[solver]]
  lambdas <- signif(weights$lambda * 3^(-1:1), 2)
  repeat {
    setting <- vapply(lambdas, function(lambda) as_setting(replace(weights, "lambda", lambda)), "")
    trials <- score_all(data.frame(case, draw = 0L, solver, setting), command)
    if (is.null(trials)) {
      return(NULL)
    }
    trials$lambda <- lambdas[match(trials$setting, setting)]
    if (length(lambdas) == 6) {
      return(cbind(trials, at_edge = trials$lambda %in% range(lambdas)))
    }
    accuracy <- tapply(trials$acc, trials$lambda, max)
    lambdas <- sort(c(lambdas, signif(next_lambda(lambdas, accuracy), 2)))
  }
}

search_case <- function(case, command, among = names(solvers)) {
  trials <- lapply(among, search_solver, case, command)
  if (!any(vapply(trials, is.null, logical(1)))) do.call(rbind, trials)
}

# A row per method. DeepLRR's setting is cut to its best depth.
winners <- function(case, command, among = names(solvers)) {
  trials <- search_case(search_case_of(case), command, among)
  if (is.null(trials)) {
    return(NULL)
  }
  best <- trials[order(match(trials$method, trials$method), -trials$acc, trials$at_edge), ]
  best <- best[!duplicated(best$method), ]
  best$setting <- mapply(sub, "layers = 3", paste("layers =", best$layers), best$setting)
  best[c("solver", "method", "setting", "layers", "at_edge")]
}

# `behind` is DeepLRR's accuracy less the method's, on the same draw.
score_winners <- function(case, command, among = names(solvers), draws = command$draws) {
  best <- winners(case, command, among)
  results <- if (!is.null(best)) {
    score_all(merge(unique(best[c("solver", "setting")]), job_grid(command, case, draws)), command)
  }
  if (is.null(results)) {
    return(NULL)
  }
  results <- merge(best, results)
  results <- results[order(match(results$method, best$method)), ]
  deep <- results[results$method == "DeepLRR", ]
  results$behind <- deep$acc[match(results$draw, deep$draw)] - results$acc
  results$tuned_on_labels <- TRUE
  table <- over_draws(
    results, c("case", "method", "setting", "tuned_on_labels", "at_edge"),
    c("acc", "nmi", "f_score", "behind", "converged")
  )
  table[names(table) != "converged_sd"]
}

each_case <- function(command, cases, score) {
  cases <- job_grid(command, intersect(cases, chosen(command$cases, cases)), 1)$case
  do.call(rbind, lapply(cases, score, command))
}

run_table1 <- function(command) each_case(command, table1_cases, score_winners)

run_search <- function(command) {
  cases <- unique(vapply(c(table1_cases, consecutive_cases), search_case_of, ""))
  each_case(command, cases, search_case)[c("case", "method", "setting", "layers", "acc")]
}

# Every method on the smallest case of each set, and DeepLRR on all.
run_consecutive <- function(command) {
  each_case(command, consecutive_cases, function(case, command) {
    score_winners(case, command, if (case == search_case_of(case)) names(solvers) else "DeepLRR")
  })
}

# deeplrr(x, k) on the draws of Table 1.
run_default <- function(command) {
  jobs <- job_grid(command, table1_cases)
  over_draws(run_jobs(jobs, "default", function(job, folder) {
    set <- draw_case(folder, job$case, job$draw)
    as.list(cluster_scores(deeplrr(set$x, set$k), set$labels))
  }, command), "case")
}

# The three methods that run on the package's own schedule, beside preset = "paper" itself.
run_schedules <- function(command) {
  calls <- c("LRR" = "lrr", "rLRR" = "rlrr", "SA-LatLRR" = "sa_latlrr")
  each_case(command, table1_cases[1:2], function(case, command) {
    best <- winners(case, command, names(calls))
    jobs <- data.frame(case, draw = 1L, best[c("solver", "setting")])
    published <- run_jobs(cbind(jobs, call = calls), "schedules", function(job, folder) {
      set <- draw_case(folder, job$case, job$draw)
      arguments <- c(list(set$x, set$k, preset = "paper"), as_weights(job$setting))
      fit <- suppressWarnings(do.call(job$call, arguments))
      list(
        published_acc = cluster_scores(fit, set$labels)[["acc"]],
        published_objective = layers(fit)$objective
      )
    }, command)
    both <- merge(score_all(jobs, command), published)
    data.frame(
      both[c("case", "method", "acc", "published_acc")],
      objective_ratio = both$objective / both$published_objective
    )
  })
}
