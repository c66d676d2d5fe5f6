# Damaged images with their clean originals, and simple ways to restore them. Needs cases.R.

psnr <- function(restored, clean) -10 * log10(mean((pmin(pmax(restored, 0), 1) - clean)^2))

replace_pixels <- function(x, share, values) {
  hit <- which(stats::runif(length(x)) < share)
  replace(x, hit, values(length(hit)))
}

salt_and_pepper <- function(count) sample(0:1, count, TRUE)

# Covers a share of the images with a square of one grey, a third of their side.
cover <- function(x, shape, share) {
  side <- min(shape) %/% 3
  pixels <- matrix(seq_len(ncol(x)), shape[1])
  for (i in which(stats::runif(nrow(x)) < share)) {
    before <- vapply(shape - side + 1, sample.int, integer(1), 1) - 1
    x[i, pixels[before[1] + seq_len(side), before[2] + seq_len(side)]] <- stats::runif(1)
  }
  x
}

damages <- list(
  none = function(x, shape) x,
  impulse_10 = function(x, shape) replace_pixels(x, 0.1, salt_and_pepper),
  impulse_30 = function(x, shape) replace_pixels(x, 0.3, salt_and_pepper),
  random_20 = function(x, shape) replace_pixels(x, 0.2, stats::runif),
  gaussian = function(x, shape) x + stats::rnorm(length(x), 0, 0.1),
  missing_30 = function(x, shape) replace_pixels(x, 0.3, function(count) NA),
  block = function(x, shape) cover(x, shape, 0.3)
)

damaged_case <- function(folder, name, damage) {
  case <- draw_case(folder, name)
  case$clean <- case$x
  case$x <- damages[[damage]](case$x, case$shape)
  case
}

# Over 3 x 3 pixels, with the border repeated.
median_filter <- function(x, shape) {
  pixels <- matrix(seq_len(ncol(x)), shape[1])
  shifted <- function(side, by) pmin(pmax(seq_len(side) + by, 1), side)
  near <- mapply(function(down, across) {
    c(pixels[shifted(shape[1], down), shifted(shape[2], across)])
  }, rep(-1:1, 3), rep(-1:1, each = 3))
  t(apply(x, 1, function(image) {
    medians <- matrixStats::rowMedians(matrix(image[near], ncol(x)), na.rm = TRUE)
    replace(medians, is.na(medians), mean(image, na.rm = TRUE))
  }))
}

# The switching median replaces only the pixels that are far from their median.
peer_psnr <- function(case) {
  x <- case$x
  gaps <- is.na(x)
  score <- function(found) psnr(if (any(gaps)) ifelse(gaps, found, x) else found, case$clean)
  smooth <- median_filter(x, case$shape)
  parts <- svd(ifelse(gaps, smooth, x))
  switching <- vapply(1:6 / 10, function(limit) {
    psnr(ifelse(gaps | abs(x - smooth) > limit, smooth, x), case$clean)
  }, double(1))
  ranks <- vapply(c(2, 5, 10, 20, 40, 60, 80, 120, 160), function(rank) {
    score(parts$u[, 1:rank] %*% (parts$d[1:rank] * t(parts$v[, 1:rank])))
  }, double(1))
  c(median = score(smooth), switching_median = max(switching), svd = max(ranks))
}
