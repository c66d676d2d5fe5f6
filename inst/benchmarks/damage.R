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

noisy <- function(x, sd) x + stats::rnorm(length(x), 0, sd)

photons <- function(x, white) array(stats::rpois(length(x), white * x), dim(x)) / white

spikes <- function(x, share, least, most) {
  replace_pixels(x, share, function(count) stats::runif(count, least, most))
}

hot_pixels <- function(x, count, value) replace(x, col(x) %in% sample.int(ncol(x), count), value)

# The kinds that denoise() was developed on.
damages <- list(
  none = function(x, shape) x,
  impulse_10 = function(x, shape) replace_pixels(x, 0.1, salt_and_pepper),
  impulse_30 = function(x, shape) replace_pixels(x, 0.3, salt_and_pepper),
  random_20 = function(x, shape) replace_pixels(x, 0.2, stats::runif),
  gaussian = function(x, shape) noisy(x, 0.1),
  missing_30 = function(x, shape) replace_pixels(x, 0.3, function(count) NA),
  block = function(x, shape) cover(x, shape, 0.3),
  faint = function(x, shape) noisy(x, 0.04),
  mixture = function(x, shape) replace_pixels(noisy(x, 0.05), 0.15, stats::runif),
  photons_4 = function(x, shape) photons(x, 4),
  photons_50 = function(x, shape) photons(x, 50),
  rare_spikes = function(x, shape) spikes(noisy(x, 0.02), 0.001, 1, 4),
  hot_pixel = function(x, shape) hot_pixels(noisy(x, 0.02), 1, 40),
  blank_first = function(x, shape) replace(noisy(x, 0.1), row(x) == 1, 1)
)

# Kinds and amounts that it was not developed on.
unseen_damages <- list(
  none = function(x, shape) x,
  impulse_3 = function(x, shape) replace_pixels(x, 0.03, salt_and_pepper),
  random_35 = function(x, shape) replace_pixels(x, 0.35, stats::runif),
  gaussian_7 = function(x, shape) noisy(x, 0.07),
  gaussian_25 = function(x, shape) noisy(x, 0.25),
  photons_15 = function(x, shape) photons(x, 15),
  camera = function(x, shape) hot_pixels(noisy(photons(x, 150), 0.02), 3, 2),
  spikes_1 = function(x, shape) spikes(noisy(x, 0.03), 0.01, 0.5, 2),
  noisy_gaps = function(x, shape) replace_pixels(noisy(x, 0.06), 0.15, function(count) NA)
)

# Fields of a microscope, each with ten bright cells at random places on a dark ground.
cell_fields <- function(count, side = 64) {
  along <- function() (seq_len(side) - stats::runif(1, 1, side))^2
  cell <- function() {
    distances <- outer(along(), along(), "+")
    stats::runif(1, 0.4, 1) * exp(-(distances / stats::runif(1, 10, 35))^2)
  }
  x <- t(replicate(count, rowSums(replicate(10, c(cell())))))
  list(x = 0.02 + 0.98 * x / max(x), shape = c(side, side))
}

# `name` is a case or "cells". "orl/4" takes four of its images.
damaged_case <- function(folder, name, damage) {
  parts <- strsplit(name, "/")[[1]]
  set.seed(1, kind = "Mersenne-Twister")
  case <- if (name == "cells") cell_fields(12) else draw_case(folder, parts[1])
  clean <- utils::head(as.matrix(case$x), c(as.integer(parts[-1]), Inf)[1])
  if (min(clean) < 0 || max(clean) > 1) {
    clean <- (clean - min(clean)) / diff(range(clean))
  }
  if (damage == "blank_first") {
    clean[1, ] <- 1
  }
  x <- c(damages, unseen_damages)[[damage]](clean, case$shape)
  list(x = x, clean = clean, shape = case$shape)
}

gaussian_blur <- function(x, shape, width) {
  smoother <- function(side) {
    proportions(stats::dnorm(outer(seq_len(side), seq_len(side), "-"), sd = width), 1)
  }
  down <- smoother(shape[1])
  across <- smoother(shape[2])
  t(apply(x, 1, function(image) tcrossprod(down %*% matrix(image, shape[1]), across)))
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
  filled <- ifelse(gaps, smooth, x)
  parts <- svd(filled)
  switching <- vapply(1:6 / 10, function(limit) {
    psnr(ifelse(gaps | abs(x - smooth) > limit, smooth, x), case$clean)
  }, double(1))
  ranks <- vapply(unique(pmin(c(2, 5, 10, 20, 40, 60, 80, 120, 160), nrow(x))), function(rank) {
    score(parts$u[, 1:rank] %*% (parts$d[1:rank] * t(parts$v[, 1:rank])))
  }, double(1))
  blurs <- vapply(c(0.4, 0.6, 0.9, 1.3, 2), function(width) {
    score(gaussian_blur(filled, case$shape, width))
  }, double(1))
  c(
    input = psnr(x, case$clean), median = score(smooth), switching_median = max(switching),
    svd = max(ranks), blur = max(blurs)
  )
}
