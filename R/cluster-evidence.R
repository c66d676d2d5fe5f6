# The coordinates that the cut sees, and those in which its splits are tested.
#
# Some noise has groups in it that nobody would call clusters. Each kind is taken out here, so that
# the test itself needs to know nothing of the data.

# `space` is from fit_spaces().
core_space <- function(space) {
  fit <- space$fit
  data <- fit$data
  axes <- if (is_reduced(data)) code_axes(data) else method_of(fit)$basis(fit)$u
  leading <- seq_len(min(ncol(axes), most_directions(FALSE)))
  shorten <- function(codes) {
    codes <- leading_codes(codes)
    # The length of a cell or a document says only how much of it was read.
    if (data$scattered) replace(codes, "lengths", list(sign(codes$lengths))) else codes
  }
  codes <- shorten(space$plain)
  tested <- shorten(space$clean %||% space$plain)
  parts <- logged_parts(data, axes[, leading, drop = FALSE])
  if (length(parts) > 0) {
    tested <- without_depth(tested, parts)
  } else if (nrow(axes) <= 200 && ncol(axes) > 0) {
    tested <- smooth_features(tested, axes)
  }
  votes <- if (has_levels(fit)) level_centroid_votes else 1
  c(list(codes = codes, tested = tested, centroid_votes = votes), depth_of(parts, data, codes))
}

# A graph is cut cheaply between the levels of any factor, so its cuts would outvote k-means.
level_centroid_votes <- 4

# The data or its blocks, as far as their logarithms were taken. Each part has the `mean` direction
# of its features, the samples' `totals`, its `weight`, and two matrices of features by codes: the
# `axes` give a sample's features, and `loadings` the change of its codes with each feature.
logged_parts <- function(data, axes) {
  frames <- block_frames(data)
  if (is.null(frames)) {
    return(if (isTRUE(data$recipe[["log"]])) {
      mean <- (data$steps[["reduce"]]$u %||% axes)[, 1]
      list(list(mean = mean, totals = data[["totals"]], weight = 1, axes = axes, loadings = axes))
    })
  }
  owner <- c(0, rep(seq_along(frames), vapply(frames, function(own) ncol(own$map), integer(1))))
  logged <- Filter(function(i) {
    own <- frames[[i]]
    isTRUE(own$data$recipe[["log"]]) && own$weight > 0 && !is.null(own$data$steps[["reduce"]])
  }, seq_along(frames))
  lapply(logged, function(i) {
    frame <- frames[[i]]
    step <- frame$data$steps$reduce
    directions <- reduction_directions(step)
    loadings <- multiply(directions, frame$map %*% axes[owner == i, , drop = FALSE])
    # The map's columns are orthogonal and of one length, and the first coordinate is 1.
    back <- loadings / sum(frame$map[, 1]^2) / sqrt(frame$weight)
    list(
      mean = step$u[, 1], totals = unlist(lapply(data[["totals"]], `[`, i)), weight = frame$weight,
      axes = back + directions %*% frame$centre %*% axes[1, , drop = FALSE], loadings = loadings
    )
  })
}

# A trend in abundance fits fewer features than this by chance.
fewest_for_trend <- 100

# What the core needs to tell a gap between depths from one between kinds. A block of little weight
# must not overrule the gaps of the others.
depth_of <- function(parts, data, codes) {
  part <- Find(function(part) {
    all(part$weight >= 1 / 3, is.numeric(part$totals), nrow(part$axes) >= fewest_for_trend)
  }, parts)
  if (!is.null(part) && ncol(part$axes) == nrow(codes$codes)) {
    list(depths = as.double(part$totals[data$rows]), axes = part$axes)
  }
}

# After a logarithm, a shallow sample differs from a deep one of the same kind by a smooth function
# of each feature's abundance. Those few directions are removed.
without_depth <- function(codes, parts) {
  trends <- do.call(cbind, lapply(parts, function(part) {
    crossprod(part$loadings, outer(sqrt(abs(part$mean) / max(abs(part$mean))), 1:4, "^"))
  }))
  if (nrow(trends) <= 2 * ncol(trends)) {
    return(codes)
  }
  kept <- qr.Q(qr(trends), complete = TRUE)[, -seq_len(ncol(trends)), drop = FALSE]
  # The mean is among the trends, and the views expect the samples to share one.
  mean <- crossprod(parts[[1]]$loadings, parts[[1]]$mean)
  mean <- mean / max(1, sqrt(sum(mean^2)))
  map_codes(codes, function(values, at) {
    rbind(mean(abs(crossprod(mean, values))), multiply(kept, values, flip_left = TRUE))
  })
}

# With few features, two kinds of noise look like clusters:
#
# * Heavy tails, since the samples that are extreme in one feature group together. Such a feature is
#   replaced by its normal scores. One with two modes has light tails, and so keeps its gap.
# * Rounding, since the samples of each rounded value group together. They are spread over the step.
smooth_features <- function(codes, axes) {
  as_rows <- function(block, at) t(multiply(axes, block)) * codes$lengths[at]
  some <- evenly(seq_along(codes$lengths), 5000)
  values <- as_rows(cpp_unpack(codes$codes[, some, drop = FALSE]), some)
  steps <- apply(values, 2, rounding_step)
  dither <- function(block, at) {
    spread <- outer(at, sqrt(first_primes(length(steps)))) %% 1 - 0.5
    block + spread * rep(steps, each = length(at))
  }
  values <- dither(values, some)
  heavy <- heavy_tailed(values)
  if (length(heavy) == 0 && all(steps == 0)) {
    return(codes)
  }
  scores <- stats::qnorm(stats::ppoints(length(some)))
  tame <- lapply(heavy, function(j) to_normal_scores(values[, j], scores))
  smooth <- map_codes(codes, function(block, at) {
    block <- dither(as_rows(block, at), at)
    for (i in seq_along(heavy)) {
      block[, heavy[i]] <- tame[[i]](block[, heavy[i]])
    }
    t(block)
  })
  list(
    codes = smooth$codes, lengths = rep(1, length(codes$lengths)),
    tamed = sum(is_two_sided(values[, heavy, drop = FALSE])) >= max(4, length(steps) / 2)
  )
}

# A function that maps these values to the `scores` of their ranks, at their own mean and spread.
# Ties are averaged here, since approxfun() is slow at that.
to_normal_scores <- function(values, scores) {
  runs <- rle(sort(values))
  means <- diff(c(0, cumsum(scores)[cumsum(runs$lengths)])) / runs$lengths
  normal <- mean(values) + stats::sd(values) * means
  stats::approxfun(runs$values, normal, rule = 2, ties = "ordered")
}

is_two_sided <- function(values) {
  vapply(seq_len(ncol(values)), function(j) {
    sides <- diff(stats::quantile(values[, j], c(0.02, 0.5, 0.98), names = FALSE))
    max(sides) < 2 * min(sides)
  }, logical(1))
}

# If most features have heavy tails on both sides, the extreme samples of each feature form a group
# along its axis. Such groups pass the test even after the tails are turned into normal scores. So
# this clusters the scores afresh, and says whether they still show any structure.
survives_taming <- function(views, spaces, coordinates, nodes, engine) {
  tested <- coordinates$data$tested
  if (length(spaces) > 1 || !isTRUE(tested$tamed)) {
    return(TRUE)
  }
  nodes <- evenly(nodes, 3000)
  views <- lapply(views, function(view) {
    entry <- list(view = ridge_view(spaces$data$fit, view, tested, engine), codes = tested)
    near <- cpp_neighbours(list(entry), nodes, nrow(view$index), FALSE, engine)[[1]]
    replace(view, names(near), near)
  })
  options <- list(
    k = 1L, given = integer(), known_nodes = integer(), known_classes = integer(), samples = nodes
  )
  tamed <- list(list(codes = tested, tested = tested))
  found <- cpp_clusters(describe_views(views, spaces), tamed, options, engine)
  !isFALSE(found$structured) || found$overlapping
}

# Multiples of their square roots fill a cube evenly, without random numbers.
first_primes <- function(count) {
  Filter(function(n) all(n %% seq_len(floor(sqrt(n)))[-1] > 0), 2:(8 * count + 2))[seq_len(count)]
}

# Zero unless most values are repeated.
rounding_step <- function(values) {
  gaps <- diff(sort(values))
  gaps <- gaps[gaps > 1e-5 * max(abs(values))]
  if (length(gaps) > 0 && length(gaps) < length(values) / 3) stats::median(gaps) else 0
}

# By the kurtosis, which is 3 for a normal distribution. A few far samples do not count.
heavy_tailed <- function(values) {
  centre <- function(rows) rows - rep(colMeans(rows), each = nrow(rows))
  radii <- rowSums(centre(values)^2)
  usual <- centre(values[radii <= stats::quantile(radii, 0.98), , drop = FALSE])
  heavy <- which(colMeans(usual^4) > 4 * colMeans(usual^2)^2 & colMeans(usual^2) > 1e-12)
  Filter(function(j) !has_gap(values[, j]), heavy)
}

# A small group apart has the kurtosis of a tail. But in a tail, no one step is as wide as the
# several before it and the several after it together.
has_gap <- function(values) {
  values <- sort(values)
  span <- max(7, length(values) %/% 100)
  at <- span + seq_len(max(0, length(values) - 2 * span - 1))
  any(2 * (values[at + 1] - values[at]) > values[at + 1 + span] - values[at - span])
}

# In blocks, so that the codes are never all unpacked.
map_codes <- function(codes, transform) {
  count <- length(codes$lengths)
  codes$codes <- do.call(cbind, lapply(seq(1, count, 20000), function(first) {
    at <- first:min(first + 19999, count)
    cpp_pack(transform(cpp_unpack(codes$codes[, at, drop = FALSE]), at))
  }))
  codes
}
