# Smooth random images in rows: white noise, blurred by a Gaussian.
smooth_images <- function(count, shape, blur = 1.5, seed = 1) {
  weights <- function(size) exp(-outer(seq_len(size), seq_len(size + 8) - 4, "-")^2 / 2 / blur^2)
  down <- weights(shape[1])
  across <- weights(shape[2])
  withr::with_seed(seed, t(replicate(count, {
    c(down %*% matrix(rnorm(prod(shape + 8)), shape[1] + 8) %*% t(across))
  })))
}

random_walks <- function(count, length, seed = 1) {
  t(apply(gaussian_noise(count, length, seed), 1, cumsum))
}

# Three classes of curves, each with a narrow peak at its own time. curve(i, times) takes times from
# 0 to 1.
peaked_curves <- function(size = 20, length = 80, seed = 1) {
  labels <- rep(1:3, each = size)
  heights <- withr::with_seed(seed, runif(3 * size, 0.8, 1.2))
  curve <- function(i, times) {
    heights[i] * (exp(-(times - 0.2 * labels[i])^2 / 0.005) + 0.3 * sin(9 * times + labels[i]))
  }
  x <- t(sapply(seq_along(labels), curve, seq(0, 1, length.out = length)))
  list(x = x, labels = labels, curve = curve)
}

pad_rows <- function(series, width = max(lengths(series))) t(sapply(series, `[`, seq_len(width)))

# The features of one image of the recipe's reduced size, a pixel at a time.
plain_image_features <- function(image, recipe) {
  size <- recipe$size
  image <- array(image, c(size, length(recipe$offsets)))
  edges <- array(0, c(size, 8))
  tones <- NULL
  pooled <- function(maps, weights) {
    c(t(apply(maps, 3, function(map) t(weights$down) %*% map %*% weights$across)))
  }
  sobel <- outer(-1:1, c(1, 2, 1))
  for (channel in seq_along(recipe$offsets)) {
    plane <- (image[, , channel] - recipe$offsets[channel]) / recipe$scales[channel]
    for (pixel in seq_along(plane)) {
      at <- arrayInd(pixel, size)
      patch <- plane[pmin(pmax(at[1] + -1:1, 1), size[1]), pmin(pmax(at[2] + -1:1, 1), size[2])]
      gradient <- c(sum(patch * sobel), sum(patch * t(sobel)))
      sides <- floor(atan2(gradient[2], gradient[1]) / (pi / 4)) + 0:1
      parts <- solve(rbind(cospi(sides / 4), sinpi(sides / 4)), gradient)
      indices <- cbind(at[1], at[2], sides %% 8 + 1)
      edges[indices] <- edges[indices] + pmax(parts, 0)
    }
    levels <- pmax(1 - abs(outer(7 * pmin(pmax(plane, 0), 1), 0:7, "-")), 0)
    tones <- c(tones, pooled(levels, recipe$tones))
  }
  edges <- pooled(edges, recipe$edges)
  c(sqrt(edges / (sum(edges) + 1e-3)), recipe$tone_weight * sqrt(tones / (sum(tones) + 1e-3)))
}

# The features of one series, a window at a time.
plain_series_features <- function(series, recipe) {
  length <- recipe$size[1]
  series <- scale(matrix(series, length), recipe$offsets, recipe$scales)
  shapes <- cpp_unpack(recipe$shapes)
  totals <- matrix(0, 64, 8)
  for (scale in 1:8) {
    for (time in seq_len(length)) {
      window <- series[pmin(pmax(time + -4:4 * recipe$steps[scale], 1), length), , drop = FALSE]
      products <- c(scale(window, scale = FALSE)) %*% shapes[, 64 * (scale - 1) + 1:64]
      best <- which.max(products)
      totals[best, scale] <- totals[best, scale] + sqrt(max(products, 0))
    }
  }
  sqrt(c(totals) / length / 8)
}
