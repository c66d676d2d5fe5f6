# Saves small fits in the current format, with their results, for the tests of later versions.

library(deeplrr)
set.seed(1)
x <- simulate_subspaces(k = 2, size = 10, dimension = 2, features = 8, noise = 0.02)$x
fits <- list(
  deeplrr(x), deeplrr(x, 2, layers = 2, lambda = 0.3, rho = 2, preset = "paper"),
  lrr(x, 2), bdr(x, 2), lrae(x, 2, hidden = 6)
)
newdata <- x + rnorm(length(x), sd = 0.01)
cases <- lapply(fits, function(fit) {
  list(
    fit = fit, labels = labels(fit), layers = layers(fit), coef = coef(fit), fitted = fitted(fit),
    predicted = predict(fit, newdata)
  )
})
file <- sprintf("tests/testthat/fixtures/format-%d.rds", fits[[1]]$format)
stopifnot(!file.exists(file))
saveRDS(list(cases = cases, newdata = newdata), file, compress = "xz")
