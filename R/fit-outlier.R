# How strange a sample is among the fitted ones.
#
# A sample of a new kind is far from its nearest few; fit-novelty.R measures that. Foreign samples
# that were fitted together are near one another, but must reach far to gather a twentieth of the
# data. This file measures that reach, in robust standard deviations of the fitted samples'.

# A fixed number of samples to compare with keeps the search exact, and the work linear.
reference_size <- 2000L

# A twentieth of fewer is as good a measure, and much quicker to gather.
reach_size <- 500L

# The members of a small true cluster reach far too. A new sample has no fitted fellows to hide
# among, so its reach counts in full only from 3 on.
faded_reach <- function(reach) pmin(reach, 3 * (reach - 2))

# A function that gives the outlier scores of the samples that place_samples() `found`. Those may
# be known to be `fitted`. A sketch cannot tell its other samples from new ones.
outlier_scorer <- function(fit, engine, places = fitted_places(fit)) {
  # Fits saved before there were plans keep the scores that they gave.
  saved <- is.null(fit$data[["plan"]])
  size <- if (saved) reference_size else reach_size
  reference <- some_places(places, evenly(seq_along(places$lengths), size))
  models <- lapply(outlier_views(fit$data), outlier_model, reference = reference, engine = engine)
  if (saved) {
    return(function(found, engine, fitted) {
      scores <- do.call(rbind, lapply(models, score_outliers, found, engine))
      apply(scores, 2, max)
    })
  }
  novelty <- fitted_novelty(fit, engine, places)
  sketched <- is_sketched(fit$data)
  function(found, engine, fitted = sketched) {
    # A new sample always has more outside the fitted directions than those that gave them.
    inside <- replace(found, "outside", list(0 * found$outside))
    reach <- lapply(models, function(model) score_outliers(model, inside, engine)[2, ])
    reach <- do.call(pmax, reach)
    scores <- pmax(novelty_scores(novelty, found, engine), faded_reach(reach))
    at <- which(reach > scores)
    if (!fitted && length(at) > 0) {
      at <- at[are_fitted(some_places(found, at), places, engine)]
    }
    replace(scores, at, reach[at])
  }
}

are_fitted <- function(found, places, engine) {
  nearest <- cpp_nearest(places$codes, found$codes, min(2L, length(places$lengths)), TRUE, engine)
  is_itself(pmax(2 - 2 * cpp_unpack(nearest$strength), 0))
}

outlier_scores <- function(fit, found, engine) outlier_scorer(fit, engine)(found, engine)

# Copies would take up one another's neighbours, and a small cluster must keep some samples.
fitted_novelty <- function(fit, engine, places = fitted_places(fit)) {
  cluster <- unname(unedited(fit)$cluster[fit$data$rows])
  distinct <- node_samples(fit$data)
  few <- unlist(lapply(split(distinct, cluster[distinct]), evenly, 20), use.names = FALSE)
  at <- sort(union(evenly(distinct, reference_size), evenly(few, reference_size)))
  learnt <- min(length(cluster), most_training)
  novelty_model(some_places(places, at), cluster[at], fit$data$scattered, engine, learnt)
}

is_rejected <- function(fit, found, engine) {
  model <- fitted_novelty(fit, engine)
  novelty_scores(model, found, engine) > model$limit | found$lengths == 0
}

# The length of a cell or a document says only how much of it was read. In few dimensions, the
# direction from the mean is chance for many samples.
outlier_views <- function(data) {
  if (data$scattered) "centred" else c("position", if (data$directions >= 10) "centred")
}

fitted_outliers <- function(fit, engine) {
  places <- fitted_places(fit)
  # The last one stands for the rows of zeros.
  found <- list(
    codes = cbind(places$codes, cpp_pack(matrix(0, nrow(places$codes), 1))),
    lengths = c(places$lengths, 0), outside = c(places$outside, 1)
  )
  at <- match(seq_len(nrow(fit$data$x)), fit$data$rows, nomatch = length(found$lengths))
  score <- outlier_scorer(fit, engine, places)
  scores <- score(found, engine, fitted = TRUE)[at]
  if (is_sketched(fit$data)) {
    scores[fit$data$others] <- unlist(over_others(fit, score, engine))
  }
  stats::setNames(replace(scores, fit$data[["empty"]], NA), rownames(fit$data$x))
}

# The fitted samples as place_samples() would give them, with codes of unit length.
fitted_places <- function(fit) {
  places <- sample_codes(fit)
  if (is_reduced(fit$data)) {
    return(c(places, list(outside = fit$data$outside)))
  }
  codes <- cpp_unpack(places$codes)
  norms <- pmax(sqrt(colSums(codes^2)), 1e-300)
  list(
    codes = cpp_pack(codes / rep(norms, each = nrow(codes))), lengths = places$lengths * norms,
    outside = double(length(norms))
  )
}

some_places <- function(places, at) {
  list(
    codes = places$codes[, at, drop = FALSE], lengths = places$lengths[at],
    outside = places$outside[at]
  )
}

usual_length <- function(places) max(stats::quantile(places$lengths, 0.95, names = FALSE), 1e-300)

# A fitted sample is not its own neighbour, even when it comes again with other values missing.
# `squares` has a column of rising squared distances for each sample.
is_itself <- function(squares) squares[1, ] <= squares[min(2, nrow(squares)), ] / 4 + 1e-5

outlier_model <- function(reference, kind, engine) {
  model <- list(
    unit = usual_length(reference),
    outside = stats::quantile(reference$outside, 0.95, names = FALSE)
  )
  # One huge sample must not set the scale for all.
  tame <- list(codes = reference$codes, lengths = pmin(reference$lengths / model$unit, 2))
  # Few degrees of freedom: more would whiten the data, and leave all distances alike.
  model$view <- cpp_ridge_view(tame, centrings[[kind]], 5, TRUE, engine)
  model$points <- outlier_points(model, reference, engine)
  distances <- outlier_distances(model, reference, engine)
  model$centre <- apply(distances, 1, stats::median)
  # Where most samples are copies the median deviation is zero. Single precision blurs below 1e-3.
  deviations <- abs(distances - model$centre)
  model$spread <- pmax(1.4826 * apply(deviations, 1, stats::median), rowMeans(deviations), 1e-3)
  model
}

outlier_points <- function(model, places, engine) {
  places$lengths <- pmin(places$lengths / model$unit, 1e9)
  cpp_view_points(model$view, places, seq_along(places$lengths), engine)
}

# Two rows, the near and the wide distance, and a column per sample.
outlier_distances <- function(model, places, engine) {
  size <- ncol(model$points)
  wide <- max(3, ceiling(size / 20))
  count <- min(wide + 1, size)
  nearest <- cpp_nearest(model$points, outlier_points(model, places, engine), count, TRUE, engine)
  squares <- pmax(2 - 2 * cpp_unpack(nearest$strength), 0)
  itself <- is_itself(squares)
  # The view cannot see what lies outside the fitted directions.
  unseen <- 2 * pmax(places$outside - model$outside, 0)
  to <- function(rank) sqrt(squares[cbind(pmin(rank + itself, count), seq_along(itself))] + unseen)
  rbind((to(1) + to(2) + to(3)) / 3, to(wide))
}

score_outliers <- function(model, places, engine) {
  do.call(cbind, lapply(in_groups(seq_along(places$lengths), 20000L), function(at) {
    (outlier_distances(model, some_places(places, at), engine) - model$centre) / model$spread
  }))
}
