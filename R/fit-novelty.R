# Whether a sample is of a kind that the fit has seen.
#
# A sample's distance to its nearest fitted ones is set against their own distances, in three
# metrics. The plain one sees what lies outside the fitted directions. The other two play down the
# directions in which samples of one kind vary anyway: within a neighbourhood, or within a cluster.
# Metrics fit the samples that they were learnt from, so the scale comes from samples held out.

novelty_folds <- 4L

# The share of held-out samples that `reject` would refuse. It leaves room under the promised 5%
# for the error of a quantile.
rejected_share <- 0.03

# Distances are to the `near` nearest samples, and are set against those of the `around` nearest.
novelty_neighbours <- c(near = 3L, around = 10L)

# At 1, a sample in a dense region would be strange for a step that is tiny on the whole.
local_scaling <- 0.6

# The share of the mean variance that is added to each direction before it is divided out.
within_shrinkage <- 0.2

# The most directions that go into a learnt metric, and that come out of it.
metric_size <- c(input = 128L, output = 40L)

# The constant coordinate of lifted_points(), in radii of the data. A large one gives plain
# distances. A small one gives directions from the mean, as a new kind shrinks in a learnt metric.
metric_lifts <- c(plain = 3, learnt = 0.5)

# `places` is from fitted_places(), and `cluster` has an element for each. The directions were
# learnt from `learnt` samples.
novelty_model <- function(places, cluster, scattered, engine, learnt = length(cluster)) {
  model <- list(unit = if (!scattered) usual_length(places))
  # One huge sample must not set the metric for all.
  samples <- novelty_samples(model, places, 2)
  learn <- function(at) {
    learn_metrics(some_samples(samples, at), cluster[at], engine)
  }
  model$metrics <- learn(seq_along(cluster))
  # By cluster, so that every fold leaves some of each.
  folds <- split(order(cluster), seq_along(cluster) %% novelty_folds)
  strangers <- as_strangers(samples, learnt)
  held <- do.call(rbind, lapply(folds, function(at) {
    metrics <- if (length(cluster) > 1) learn(-at) else model$metrics
    relative_distances(metrics, some_samples(strangers, at), engine)
  }))
  model$centres <- apply(held, 2, stats::median)
  model$weights <- 1 / apply(held, 2, log_spread)
  sums <- sort(weighted_distances(model, held))
  model$centre <- stats::median(sums)
  model$spread <- log_spread(sums)
  last <- min(length(sums), ceiling((1 - rejected_share) * (length(sums) + 1)))
  model$limit <- (sums[last] - model$centre) / model$spread
  model
}

log_spread <- function(values) max(sqrt(mean((values - mean(values))^2)), 1e-2)

weighted_distances <- function(model, distances) {
  colSums((t(distances) - model$centres) * model$weights)
}

# In standard deviations from the median of the samples that were held out.
novelty_scores <- function(model, places, engine) {
  unlist(lapply(in_groups(seq_along(places$lengths), 20000L), function(at) {
    samples <- novelty_samples(model, some_places(places, at), 1e9)
    sums <- weighted_distances(model, relative_distances(model$metrics, samples, engine))
    (sums - model$centre) / model$spread
  }), use.names = FALSE)
}

# A column of `values` for each sample, and its square `beyond` the fitted directions. The length of
# a cell or a document says only how much of it was read, so without a `unit` it is dropped.
novelty_samples <- function(model, places, longest) {
  lengths <- if (is.null(model$unit)) places$lengths > 0 else places$lengths / model$unit
  lengths <- pmin(lengths, longest)
  outside <- pmin(pmax(places$outside, 0), 0.999)
  list(
    values = scale_columns(cpp_unpack(places$codes), lengths),
    beyond = ifelse(places$lengths > 0, lengths^2, 1) * outside / (1 - outside)
  )
}

# Holding a sample out of the metrics does not undo its pull on the directions, which leaves less of
# it outside them than of a new one. So it loses its leverage on each, up to a half. The root
# makes that nothing where the directions hold everything.
as_strangers <- function(samples, learnt) {
  squares <- samples$values^2
  inside <- pmax(colSums(squares), 1e-300)
  strength <- pmax(rowMeans(squares) * learnt, 1e-300)
  pull <- pmin(outer(1 / strength, sqrt(samples$beyond * (samples$beyond + inside))), 0.5)
  kept <- 1 - colSums(squares * pull) / inside
  replace(samples, "beyond", list((samples$beyond + inside) / kept - inside))
}

some_samples <- function(samples, at) {
  list(values = samples$values[, at, drop = FALSE], beyond = samples$beyond[at])
}

learn_metrics <- function(samples, cluster, engine) {
  centre <- rowMeans(samples$values)
  values <- leading_rows(samples$values - centre, metric_size[["input"]])
  plain <- new_metric(samples, centre, NULL, engine)
  # Neighbours in all directions would be chosen for their noise.
  strong <- cpp_product(leading_axes(values, 20, engine)$u, TRUE, values, FALSE, engine)
  strong <- cpp_places(strong)$codes
  near <- cpp_nearest(strong, strong, min(4L, ncol(values)), TRUE, engine)$index + 1L
  ranks <- if (nrow(near) > 1) seq_len(nrow(near))[-1] else 1
  beside <- Reduce(`+`, lapply(ranks, function(rank) values[, near[rank, ], drop = FALSE]))
  cluster <- as.integer(factor(cluster))
  means <- t(rowsum(t(values), cluster) / tabulate(cluster))
  alike <- list(beside / length(ranks), means[, cluster, drop = FALSE])
  c(list(plain), lapply(alike, function(expected) {
    new_metric(samples, centre, telling_map(values, values - expected, engine), engine)
  }))
}

leading_rows <- function(values, count) values[seq_len(min(count, nrow(values))), , drop = FALSE]

# The leading directions `u` of the columns' second moments, and the mean square `s` along each. The
# `ridge` is added to all, as a share of their mean.
leading_axes <- function(values, count, engine, ridge = 1e-6) {
  moments <- cpp_product(values, FALSE, values, TRUE, engine) / ncol(values)
  diag(moments) <- diag(moments) + max(ridge * mean(diag(moments)), 1e-12)
  axes <- cpp_svd(moments, engine)
  kept <- seq_len(min(count, length(axes$s)))
  list(u = axes$u[, kept, drop = FALSE], s = axes$s[kept])
}

# Divides out the variation `within` a kind, and fades the directions that hold little else.
telling_map <- function(values, within, engine) {
  noise <- leading_axes(within, Inf, engine, within_shrinkage)
  whiten <- scale_columns(noise$u, 1 / sqrt(noise$s))
  whitened <- cpp_product(whiten, TRUE, values, FALSE, engine)
  signal <- leading_axes(whitened, metric_size[["output"]], engine)
  cpp_product(whiten, FALSE, scale_columns(signal$u, signal$s / (signal$s + 2)), FALSE, engine)
}

# A `map` of NULL leaves the samples as they are. `own` is each one's distance to its nearest.
new_metric <- function(samples, centre, map, engine) {
  metric <- list(centre = centre, map = map)
  mapped <- mapped_samples(metric, samples, engine)
  radius <- sqrt(max(mean(colSums(mapped$values^2) + mapped$beyond), 1e-12))
  metric$lift <- radius * metric_lifts[[if (is.null(map)) "plain" else "learnt"]]
  metric$points <- lifted_points(metric, mapped)
  metric$own <- near_distances(metric, metric$points, engine)$distance
  metric
}

mapped_samples <- function(metric, samples, engine) {
  values <- samples$values - metric$centre
  if (is.null(metric$map)) {
    return(list(values = values, beyond = samples$beyond))
  }
  values <- cpp_product(metric$map, TRUE, leading_rows(values, nrow(metric$map)), FALSE, engine)
  list(values = values, beyond = 0)
}

# With a constant coordinate, the angle between two samples measures their distance. `inside` is the
# cosine between a sample and its part in the fitted directions.
lifted_points <- function(metric, mapped) {
  points <- cpp_places(rbind(mapped$values, metric$lift))
  list(codes = points$codes, inside = 1 / sqrt(1 + mapped$beyond / points$lengths^2))
}

# Each point's mean `distance` to its nearest, and the places of those `around` it, a row each.
near_distances <- function(metric, points, engine) {
  count <- min(novelty_neighbours[["around"]] + 1L, length(metric$points$inside))
  nearest <- cpp_nearest(metric$points$codes, points$codes, count, TRUE, engine)
  cosines <- cpp_unpack(nearest$strength)
  itself <- is_itself(pmax(2 - 2 * cosines, 0))
  ranks <- pmin(outer(itself, seq_len(max(count - 1, 1)), `+`), count)
  at <- cbind(c(ranks), c(row(ranks)))
  around <- array(nearest$index[at] + 1L, dim(ranks))
  cosines <- array(cosines[at] * metric$points$inside[around] * points$inside, dim(ranks))
  near <- seq_len(min(novelty_neighbours[["near"]], ncol(ranks)))
  # Single precision blurs distances below 1e-3.
  squares <- pmax(2 - 2 * cosines[, near, drop = FALSE], 1e-6)
  list(distance = rowMeans(sqrt(squares)), around = around)
}

# A row for each sample and a column for each metric, on a logarithmic scale.
relative_distances <- function(metrics, samples, engine) {
  do.call(cbind, lapply(metrics, function(metric) {
    points <- lifted_points(metric, mapped_samples(metric, samples, engine))
    found <- near_distances(metric, points, engine)
    usual <- rowMeans(array(metric$own[found$around], dim(found$around)))
    log(found$distance) - local_scaling * log(usual)
  }))
}
