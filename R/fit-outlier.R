# How strange a sample is among the fitted ones.
#
# A lone sample is far from its nearest few. Foreign samples that came in together are near one
# another, but must reach far to gather a twentieth of the data. The score is the largest of these
# distances in any view, each in robust standard deviations of the fitted samples'.

# A fixed number of samples to compare with keeps the search exact, and the work linear.
reference_size <- 2000L

# `found` is from place_samples().
outlier_scores <- function(fit, found, engine, places = fitted_places(fit)) {
  reference <- some_places(places, evenly(seq_along(places$lengths), reference_size))
  do.call(pmax, lapply(outlier_views(fit$data), function(kind) {
    score_outliers(outlier_model(reference, kind, engine), found, engine)
  }))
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
  scores <- outlier_scores(fit, found, engine, places)[at]
  if (is_sketched(fit$data)) {
    scores[fit$data$others] <- unlist(over_others(fit, function(found, engine) {
      outlier_scores(fit, found, engine, places)
    }, engine))
  }
  stats::setNames(scores, rownames(fit$data$x))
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

outlier_model <- function(reference, kind, engine) {
  high <- function(values) stats::quantile(values, 0.95, names = FALSE)
  model <- list(unit = max(high(reference$lengths), 1e-300), outside = high(reference$outside))
  # One huge sample must not set the scale for all.
  tame <- list(codes = reference$codes, lengths = pmin(reference$lengths / model$unit, 2))
  # Few degrees of freedom: more would whiten the data, and leave all distances alike.
  model$view <- cpp_ridge_view(tame, centring_of(kind), 5, TRUE, engine)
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
  # A fitted sample is not its own neighbour, even when it comes again with other values missing.
  itself <- squares[1, ] <= squares[min(2, count), ] / 4 + 1e-5
  # The view cannot see what lies outside the fitted directions.
  unseen <- 2 * pmax(places$outside - model$outside, 0)
  to <- function(rank) sqrt(squares[cbind(pmin(rank + itself, count), seq_along(itself))] + unseen)
  rbind((to(1) + to(2) + to(3)) / 3, to(wide))
}

score_outliers <- function(model, places, engine) {
  unlist(lapply(in_groups(seq_along(places$lengths), 20000L), function(at) {
    distances <- outlier_distances(model, some_places(places, at), engine)
    scores <- (distances - model$centre) / model$spread
    pmax(scores[1, ], scores[2, ])
  }), use.names = FALSE)
}
