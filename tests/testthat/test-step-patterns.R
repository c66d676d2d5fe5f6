features_of <- function(x, shape, training = x, engine = test_engine()) {
  cpp_local_features(x, local_recipe(shape, training, engine), engine)
}

test_that("image features agree with a plain oracle, in grey and in colour", {
  for (shape in list(c(8, 8), c(13, 21), c(9, 7, 3))) {
    x <- gaussian_noise(6, prod(shape))
    recipe <- local_recipe(shape, x, test_engine())
    expected <- t(apply(x, 1, plain_image_features, recipe))
    expect_equal(cpp_local_features(x, recipe, test_engine()), expected, tolerance = 1e-4)
  }
})

test_that("a large image is first averaged over areas", {
  x <- smooth_images(5, c(50, 70))
  recipe <- local_recipe(c(50, 70), x, test_engine())
  expect_equal(recipe$size, c(27, 38))
  small <- conform_rows(x, c(50, 70), recipe$size)
  expected <- t(apply(small, 1, plain_image_features, recipe))
  expect_equal(cpp_local_features(x, recipe, test_engine()), expected, tolerance = 1e-4)
})

test_that("series features agree with a plain oracle, for one channel and for two", {
  for (channels in 1:2) {
    x <- gaussian_noise(40, 50 * channels)
    recipe <- local_recipe(50, x, test_engine())
    expected <- t(apply(x[1:3, ], 1, plain_series_features, recipe))
    expect_equal(cpp_local_features(x[1:3, ], recipe, test_engine()), expected, tolerance = 1e-4)
  }
})

test_that("features depend neither on threads, nor on the other rows, nor on storage", {
  x <- pmax(smooth_images(150, c(12, 12)), 0)
  rows <- withr::with_seed(1, sample(150))
  for (shape in list(c(12, 12), 144)) {
    found <- features_of(x, shape)
    one_thread <- replace(test_engine(), "threads", 1L)
    expect_identical(features_of(x, shape, engine = one_thread), found)
    expect_identical(features_of(x[rows, ], shape), found[rows, ])
    expect_identical(features_of(x[77, , drop = FALSE], shape, x), found[77, , drop = FALSE])
    expect_identical(features_of(sparse_copy(x), shape, x), found)
  }
})

test_that("a saved recipe gives the same features, and no random number is drawn", {
  x <- random_walks(20, 64)
  withr::local_seed(1)
  seed <- .Random.seed
  for (shape in list(c(8, 8), 64)) {
    recipe <- unserialize(serialize(local_recipe(shape, x, test_engine()), NULL))
    expect_identical(cpp_local_features(x, recipe, test_engine()), features_of(x, shape))
  }
  expect_identical(.Random.seed, seed)
})

test_that("the unit and origin of the values do not matter", {
  x <- smooth_images(30, c(10, 10))
  for (shape in list(c(10, 10), 100)) {
    expect_equal(features_of(1e-60 * x, shape), features_of(x, shape), tolerance = 1e-3)
  }
  expect_equal(features_of(x + 1e8, c(10, 10)), features_of(x, c(10, 10)), tolerance = 1e-4)
})

test_that("tiny, thin, long and blank samples get usable features", {
  for (shape in list(c(1, 1), c(2, 3), c(1, 3000), c(300, 2), c(4, 4, 5), 1, 2, 5, 9000)) {
    x <- rbind(gaussian_noise(4, prod(shape)), 0, 3)
    for (training in list(x, x[5, , drop = FALSE])) {
      found <- features_of(x, shape, training)
      expect_true(all(is.finite(found), found >= 0, rowSums(found) > 0))
      expect_lte(ncol(found), 512)
    }
  }
})

test_that("a missing value counts as its column's mean", {
  x <- smooth_images(20, c(8, 8))
  gapped <- replace(x, cbind(3, 10), NA)
  filled <- replace(x, cbind(3, 10), mean(x[, 10]))
  for (shape in list(c(8, 8), 64)) {
    expect_equal(features_of(gapped, shape, x), features_of(filled, shape, x))
  }
})

test_that("a block of another width is refused", {
  recipe <- local_recipe(c(8, 8), gaussian_noise(5, 64), test_engine())
  expect_error(cpp_local_features(gaussian_noise(5, 63), recipe, test_engine()), "does not fit")
})

nearest_is_alike <- function(x, labels) {
  distances <- as.matrix(dist(x / sqrt(rowSums(x^2)))) + diag(Inf, nrow(x))
  mean(labels[max.col(-distances, "first")] == labels)
}

test_that("shifted digits stay near their class", {
  labels <- optdigits$labels[1:200]
  x <- withr::with_seed(1, t(apply(optdigits$x[1:200, ], 1, function(digit) {
    canvas <- matrix(0, 20, 20)
    canvas[sample(0:4, 1) + 1:16, sample(0:4, 1) + 1:16] <- matrix(digit, 8) %x% matrix(1, 2, 2)
    canvas
  })))
  expect_gt(
    nearest_is_alike(features_of(x, c(20, 20)), labels), nearest_is_alike(x, labels) + 0.1
  )
})

test_that("series are told apart by a shape, wherever it lies and in whichever channel", {
  labels <- rep(1:3, each = 20)
  shapes <- list(rep(1, 16), 1:16 / 10, 16:1 / 10)
  x <- withr::with_seed(1, t(sapply(labels, function(label) {
    replace(double(200), sample(10:170, 1) + 1:16, shapes[[label]]) + rnorm(200, sd = 0.02)
  })))
  expect_lt(nearest_is_alike(x, labels), 0.6)
  expect_gt(nearest_is_alike(features_of(x, 200), labels), 0.95)
  expect_gt(nearest_is_alike(features_of(cbind(0 * x, x), 200), labels), 0.95)
})
