# Three bands of a tissue on a grid, in noise that hides them from single samples.
tissue <- function(side = 24, sd = 0.45, seed = 1) {
  xy <- expand.grid(x = seq_len(side), y = seq_len(side))
  band <- ceiling(3 * xy$y / side)
  x <- sd * gaussian_noise(3, 20, 100)[band, ] + gaussian_noise(side^2, 20, seed)
  list(x = x, xy = xy, band = band, cube = array(x, c(side, side, 20)))
}

# A wave whose regimes differ only in speed.
recording <- function(regimes = c(1, 2, 1, 2), size = 150, seed = 1) {
  regime <- rep(regimes, each = size)
  phase <- cumsum(c(0.3, 0.9)[regime])
  x <- cbind(sin(phase), cos(phase)) + 0.2 * gaussian_noise(length(regime), 2, seed)
  list(x = x, regime = regime, time = seq_along(regime))
}

rand_index <- function(labels, truth) cluster_scores(labels, truth)[["ari"]]
