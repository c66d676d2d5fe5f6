test_that("centred data and principal components give the clusters of the plain data", {
  expect_gt(accuracy(deeplrr(scale(iris[1:4]), 2), iris$Species == "setosa"), 0.98)
  rows <- which(optdigits$labels < 2)
  digits <- scale(optdigits$x[rows, ], scale = FALSE)
  for (x in list(digits, prcomp(digits)$x[, 1:20])) {
    expect_gt(accuracy(quietly(deeplrr(x, 2)), optdigits$labels[rows]), 0.95)
  }
})

test_that("round clumps in the plane are found, also on one ray", {
  for (centres in list(cbind(c(-10, 10, 0), c(0, 0, 15)), cbind(1:3, 1:3) * 10)) {
    data <- blobs(centres)
    expect_same_partition(deeplrr(data$x, 3), data$labels)
    expect_true(3 %in% cluster_levels(quietly(deeplrr(data$x)))$k)
  }
})

test_that("large data is searched by cells and cut as small groups, with little loss", {
  data <- simulated(k = 4, size = 1300, dimension = 4, features = 20, noise = 0.05)
  fit <- deeplrr(data$x, 4, layers = 1)
  expect_gt(accuracy(fit, data$labels), 0.98)
  expect_gt(mean(predict(fit, data$x) == labels(fit)), 0.99)
  search <- cpp_neighbours
  local_function("cpp_neighbours", function(metrics, nodes, count, exact, engine) {
    search(metrics, nodes, count, TRUE, engine)
  })
  exact <- view_samples(replace(fit, "views", list(NULL)), NULL, test_engine())$views
  for (i in seq_along(exact)) {
    pairs <- function(index) c(index + 5200 * col(index))
    expect_gt(mean(pairs(exact[[i]]$index[1:10, ]) %in% pairs(fit$views[[i]]$index)), 0.9)
  }
  expect_setequal(labels(recluster(fit, 3500)), 1:3500)
})

test_that("the combinations of a table's levels are not taken for clusters", {
  withr::local_seed(1)
  class <- rep(1:2, each = 300)
  table <- as.data.frame(replicate(6, xor(class == 1, runif(600) < 0.1)))
  table$size <- class + rnorm(600, sd = 0.4)
  fit <- quietly(deeplrr(table))
  expect_identical(fit$k, 2L)
  expect_gt(accuracy(fit, class), 0.95)
})

test_that("a block of coin flips leaves the clusters of the others as they are", {
  x <- as.matrix(iris[1:4])
  flips <- cbind(flip = withr::with_seed(1, rbinom(150, 1, 0.5)))
  fit <- quietly(deeplrr(feature_blocks(x = x, flips = flips), 3))
  expect_gt(accuracy(fit, iris$Species), 0.85)
})

test_that("known classes teach which directions tell the classes apart", {
  withr::local_seed(1)
  class <- rep(1:2, each = 150)
  x <- cbind(
    4 * class + rnorm(300, sd = 0.5), matrix(rnorm(900, sd = 6), 300),
    matrix(rnorm(7800, sd = 0.5), 300)
  )
  known <- replace(class, -c(1:8, 151:158), NA)
  expect_gt(accuracy(quietly(deeplrr(x, 2, known = known, prepare = "none")), class), 0.9)
})
