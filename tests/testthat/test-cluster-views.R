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

test_that("three crossing planes in three dimensions are told apart", {
  data <- subspaces(size = 100, dimension = 2, features = 3, noise = 0.005)
  fit <- quietly(deeplrr(data$x, 3))
  expect_identical(with(fit$cut$proposals, proposal[which.max(score)]), "subspaces")
  expect_gt(accuracy(fit, data$labels), 0.9)
})

test_that("large data is searched by cells and cut as small groups, with little loss", {
  data <- subspaces(k = 4, size = 1300, dimension = 4, features = 20, noise = 0.05)
  fit <- deeplrr(data$x, 4, layers = 1)
  expect_gt(accuracy(fit, data$labels), 0.98)
  expect_gt(mean(predict(fit, data$x) == labels(fit)), 0.99)
  spaces <- fit_spaces(fit)
  exact <- find_views(list(data = fit$data), plan_views(spaces), spaces, test_engine(), TRUE)
  for (i in seq_along(exact)) {
    pairs <- function(index) c(index + 5200 * col(index))
    expect_gt(mean(pairs(exact[[i]]$index[1:10, ]) %in% pairs(fit$views[[i]]$index)), 0.9)
  }
  expect_setequal(labels(recluster(fit, 3500)), 1:3500)
})

test_that("a new kind of view needs only its description", {
  sign_codes <- function(space) {
    replace(space$clean, "codes", list(cpp_pack(sign(cpp_unpack(space$clean$codes)))))
  }
  data <- subspaces()
  before <- deeplrr(data$x, 3)
  local_function("view_distance", function() new_view("directions", distance_layers, sign_codes))
  fit <- deeplrr(data$x, 3)
  changed <- !mapply(identical, fit$views, before$views)
  expect_identical(vapply(fit$views[changed], `[[`, "", "kind"), "distance")
  expect_same_partition(fit, data$labels)
})
