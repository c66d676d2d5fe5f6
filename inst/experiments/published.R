# The methods of Table 1 in their published forms: the published problem on the data as it is, and
# one normalised cut of (|Z| + |Z'|) / 2. The core is called directly, so that one solve serves
# every depth of DeepLRR and both of BDR's graphs.

core <- asNamespace("deeplrr")

# The published schedule of mu spends most of its iterations before the error moves. LRR, rLRR,
# SA-LatLRR and the LRR inside LRAE take the package's own schedule instead, which solves the same
# problem. run_schedules() compares the two.
published_schedule <- function(tol) list(paper = TRUE, tol = tol, max_iter = 1000L)
own_schedule <- list(paper = FALSE, tol = 0.1, max_iter = 1000L)

solve_with <- function(name, set, settings) {
  count <- nrow(set$x)
  data <- list(x = set$x, rows = seq_len(count), scales = rep(1, count), directions = count)
  stack <- core$find_method(name)$solve(data, set$k, settings, core$quiet_engine())
  lapply(stack, c, list(data = data))
}

cut_layer <- function(layer, set) core$cpp_paper_cut(layer, set$k, core$quiet_engine())$cluster

outcome <- function(method, layer, set, labels = cut_layer(layer, set), layers = 1L) {
  scores <- deeplrr::cluster_scores(labels, set$labels)[c("acc", "nmi", "f_score")]
  data.frame(method, layers, t(scores), objective = layer$objective, converged = layer$converged)
}

one_layer <- function(method, name, schedule, ...) {
  function(set, weights) {
    outcome(method, solve_with(name, set, c(weights, schedule, list(...)))[[1]], set)
  }
}

paper_stack <- function(set, weights) {
  defaults <- core$stack_settings(NULL, NULL, NULL, NULL, "paper", 1e-5, 500)
  solve_with("deeplrr", set, utils::modifyList(defaults, weights))
}

# Each takes a set and a list of weights, and gives a row of scores for each cut of its solution.
solvers <- list(
  "DeepLRR" = function(set, weights) {
    stack <- paper_stack(set, weights)
    do.call(rbind, lapply(seq_along(stack)[-1], function(depth) {
      outcome("DeepLRR", stack[[depth]], set, layers = depth)
    }))
  },
  "LRR" = one_layer("LRR", "lrr", own_schedule, error = "l21"),
  "LatLRR" = one_layer("LatLRR", "latlrr", published_schedule(1e-3)),
  "FLLRR" = function(set, weights) {
    outcome("FLLRR", paper_stack(set, c(weights, layers = 1, alpha = 0))[[1]], set)
  },
  "RPCA+LRR" = one_layer("RPCA+LRR", "rpca_lrr", published_schedule(1e-2)),
  "BDR" = function(set, weights) {
    settings <- c(weights, published_schedule(1e-3), gamma = weights$lambda / 500, use = "B")
    layer <- suppressWarnings(solve_with("bdr", set, settings))[[1]]
    # The Z that belongs to B is B + F - FB, for the ridge filter F.
    filter <- core$multiply(layer$v, t(layer$v) * layer$s^2 / (layer$s^2 + weights$lambda))
    z <- layer$dense + filter - core$multiply(filter, layer$dense)
    rbind(outcome("BDR-B", layer, set), outcome("BDR-Z", replace(layer, "dense", list(z)), set))
  },
  "rLRR" = one_layer("rLRR", "rlrr", own_schedule, neighbours = 5L),
  "SA-LatLRR" = one_layer("SA-LatLRR", "sa_latlrr", own_schedule, alpha = 0.5, beta = 0.01),
  "LRAE" = function(set, weights) {
    network <- core$network_settings(set$k, weights$lambda1, 1e-3, NULL, 200, 0.002)
    settings <- c(weights["lambda"], own_schedule, error = "l21", network)
    layer <- solve_with("lrae", set, settings)[[1]]
    codes <- core$cpp_encode(layer$data, layer$weights, core$quiet_engine())$codes
    outcome("LRAE", layer, set, core$cpp_k_means(codes, set$k, 1L, core$quiet_engine())$cluster)
  }
)

# A setting is the text of its weights, such as "lambda = 0.003, beta = 1".
as_weights <- function(setting) eval(str2lang(sprintf("list(%s)", setting)), baseenv())

as_setting <- function(weights) {
  paste(names(weights), "=", signif(unlist(weights), 2), collapse = ", ")
}

score_setting <- function(job, folder) {
  solvers[[job$solver]](draw_case(folder, job$case, job$draw), as_weights(job$setting))
}

# NULL unless every job is done: a part of the methods or draws would not compare with the rest.
score_all <- function(jobs, command) {
  results <- run_jobs(jobs, "scores", score_setting, command)
  if (NROW(unique(results[names(jobs)])) == nrow(unique(jobs))) unique(results)
}
