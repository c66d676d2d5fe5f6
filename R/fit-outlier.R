# Outlier scores: a sample's distance to its neighbours among the fitted ones. The metric is
# described in src/core/cluster/outlier.h.
#
# A sample of a new kind is far from its nearest few. Foreign samples that were fitted together are
# near one another, so a fitted sample is also scored by its distance to a neighbour beyond any
# such clump, its `reach`.

# A fixed number of samples to compare with keeps the search exact, and the work linear.
reference_size <- 2000L

# Copies would take up one another's neighbours, and a small cluster must keep some samples.
outlier_model <- function(fit, engine, training = fitted_pcs(fit), pooled = FALSE) {
  if (is_slim(fit)) {
    return(fit$outliers)
  }
  cluster <- unname(unedited(fit)$cluster)[fit$data$rows]
  at <- node_samples(fit$data)
  if (length(at) > reference_size) {
    few <- unlist(lapply(split(at, cluster[at]), evenly, 20), use.names = FALSE)
    at <- sort(union(evenly(at, reference_size), evenly(few, reference_size)))
  }
  options <- list(
    # The length of a cell or a document says only how much of it was read.
    lengths = !fit$data$count_like, learnt = min(length(cluster), most_training), pooled = pooled
  )
  clusters <- match(cluster[at], unique(cluster[at]))
  cpp_outlier_model(take_pcs(training, at), clusters, options, engine)
}

# Of the samples that embed_new() `found`. A sketch cannot tell its other samples from new ones.
outlier_scores <- function(fit, found, engine, model = outlier_model(fit, engine, training),
                           fitted = is_sketched(fit$data), training = fitted_pcs(fit)) {
  if (!fitted && !is_slim(fit)) {
    same <- match_fitted(training, found, engine)
    fitted <- !is.na(same)
    own <- take_pcs(training, same[fitted])
    found$pcs[, fitted] <- own$pcs
    found$lengths[fitted] <- own$lengths
    found$outside[fitted] <- own$outside
  }
  scores <- cpp_outlier_scores(model, found, engine)
  ifelse(fitted | found$lengths == 0, pmax(scores$near, scores$reach), scores$near)
}

# The fitted sample that each of those `found` is, or NA. It may come again with other values
# missing, so it need only be twice as near as any other.
match_fitted <- function(training, found, engine) {
  nearest <- cpp_nearest(training$pcs, found$pcs, min(2L, length(training$lengths)), TRUE, engine)
  squares <- 2 - 2 * cpp_unpack(nearest$strength)
  first <- nearest$index[1, ] + 1L
  apart <- squares[1, ] + (1 - training$lengths[first] / found$lengths)^2 +
    pmax(found$outside - training$outside[first], 0)
  replace(first, !(apart <= squares[nrow(squares), ] / 4 + 1e-5) %in% TRUE, NA)
}

is_rejected <- function(fit, found, engine) {
  model <- outlier_model(fit, engine)
  cpp_outlier_scores(model, found, engine)$near > model$limit | found$lengths == 0
}

fitted_outliers <- function(fit, engine) {
  training <- fitted_pcs(fit)
  model <- outlier_model(fit, engine, training)
  score <- function(found, engine) cbind(outlier_scores(fit, found, engine, model, fitted = TRUE))
  zero <- score(replace(take_pcs(training, 1), "lengths", 0), engine)
  scores <- by_fitted_row(fit, score(training, engine), score, engine, zero = zero)
  stats::setNames(c(scores), rownames(fit$data$x))
}

# The fitted samples as embed_new() would give them.
fitted_pcs <- function(fit) {
  training <- sample_pcs(fit)
  # The paper's preset does not scale the samples to unit length.
  if (fit$preset == "paper") {
    training <- cpp_split_lengths(cpp_unpack(training$pcs, training$lengths))
  }
  c(training, list(outside = fit$data[["outside"]] %||% double(length(training$lengths))))
}

take_pcs <- function(training, at) {
  list(
    pcs = training$pcs[, at, drop = FALSE], lengths = training$lengths[at],
    outside = training$outside[at]
  )
}
