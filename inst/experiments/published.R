# The methods of Table 1 in their published forms, which is preset = "paper". Each has the middle of
# its search for lambda, for faces under changing light and for other images, and the arguments
# that are held. The middles come from wider searches on labels. To save time, the tolerances are
# looser than the preset's.

published <- function(method, lambda, ..., slow = FALSE) {
  list(method = method, lambda = lambda, held = list(...), slow = slow)
}

published_methods <- function(case) {
  by_light <- function(lit, other) if (parse_case(case)$set %in% c("yale_b", "ar")) lit else other
  tie <- by_light(80, 1e4)
  list(
    "DeepLRR" = published("deeplrr", by_light(5e-3, 5e-4), alpha = 0.01, layers = 2:3, tol = 1e-4),
    "LRR" = published("lrr", by_light(0.3, 0.06), tol = 1e-3),
    "LatLRR" = published("latlrr", by_light(0.03, 0.003), tol = 1e-3),
    "FLLRR" = published("fllrr", by_light(6e-3, 3e-4), tol = 1e-4),
    "RPCA+LRR" = published("rpca_lrr", by_light(0.5, 0.02), lambda_rpca = 0.05, tol = 1e-2),
    "BDR-B" = published("bdr", tie, gamma = tie / 500, use = "B"),
    "BDR-Z" = published("bdr", tie, gamma = tie / 500, use = "Z"),
    "rLRR" = published(
      "rlrr", by_light(0.02, 1.5e-3), beta = by_light(0.01, 1), tol = 1e-3, slow = TRUE
    ),
    "SA-LatLRR" = published("sa_latlrr", by_light(8e-3, 1e-3), tol = 1e-3, slow = TRUE),
    "LRAE" = published("lrae", by_light(2, 0.15), lambda1 = by_light(3, 100), slow = TRUE)
  )
}

# The call of the most accurate fit, as text in which the data is `x` and `k`.
search_method <- function(job, folder) {
  set <- draw_case(folder, job$case, job$draw)
  own <- published_methods(job$case)[[job$method]]
  # The first images of a class are an easier problem, whose best lambda lies in between.
  middle <- if (parse_case(job$case)$first) 2e-3 else own$lambda
  arguments <- list(
    quote(x), quote(k), middle * 2^(-1:1), truth = set$labels, preset = "paper", method = own$method
  )
  grid <- suppressWarnings(do.call(tune_deeplrr, c(arguments, own$held), envir = list2env(set)))
  call <- str2lang(grid$fit$call)
  call$k <- quote(k)
  list(call = deparse1(call))
}

score_call <- function(job, folder) {
  set <- draw_case(folder, job$case, job$draw)
  fit <- suppressWarnings(eval(str2lang(job$call), set))
  scores <- cluster_scores(fit, set$labels)[c("acc", "nmi", "f_score")]
  data.frame(t(scores), lambda = layers(fit)$lambda[1], converged = all(layers(fit)$converged))
}

# NULL unless every job is done: a part of the methods or draws would not compare with the rest.
run_all <- function(jobs, kind, work, command) {
  results <- run_jobs(jobs, kind, work, command)
  if (NROW(unique(results[names(jobs)])) == nrow(jobs)) results
}
