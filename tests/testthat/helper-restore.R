# Images of a few soft spots on a slope, with values from 0 to 1.
toy_images <- function(count = 30, side = 20, seed = 1) {
  withr::local_seed(seed)
  spot <- function() exp(-(seq_len(side) - runif(1, 1, side))^2 / runif(1, 6, 30))
  t(replicate(count, {
    spots <- Reduce(`+`, replicate(6, outer(spot(), spot()), simplify = FALSE))
    slope <- outer(seq_len(side), seq_len(side), "+") * runif(1, 0.05, 0.1) / side
    c(0.1 + 0.6 * tanh(spots) + slope)
  }))
}

toy_waves <- function(count = 30, length = 60, seed = 1) {
  withr::local_seed(seed)
  t(replicate(count, sin(seq_len(length) / runif(1, 3, 8) + runif(1, 0, 7))))
}

toy_table <- function(rows = 120, cols = 30) gaussian_noise(rows, 3) %*% gaussian_noise(3, cols, 2)

spoil <- function(x, share, values, seed = 3) {
  withr::local_seed(seed)
  hit <- which(runif(length(x)) < share)
  replace(x, hit, values(length(hit)))
}

salt_and_pepper <- function(count) sample(0:1, count, TRUE)

with_noise <- function(x, sd) x + sd * c(gaussian_noise(length(x), 1, 7))

rmse <- function(a, b) sqrt(mean((a - b)^2))

restored <- function(...) suppressMessages(denoise(...))

# Frames in rows, of a scene of rank 2 over which a bright square moves.
toy_scene <- function(count = 60) {
  scene <- toy_images(2)
  still <- cbind(1 + 0.1 * sin(1:count / 5), 0.1 * cos(1:count / 7)) %*% scene
  moving <- still
  for (i in 1:count) {
    moving[i, matrix(1:400, 20)[(3 * i) %% 16 + 1:5, (i %/% 4) %% 16 + 1:5]] <- 1.2
  }
  list(still = still, moving = moving)
}
