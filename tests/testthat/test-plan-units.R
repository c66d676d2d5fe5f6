test_that("a unit ignores wild entries, and an indicator's values lie one apart", {
  values <- gaussian_noise(200, 1)
  deviation <- function(x) sqrt(mean((x - mean(x))^2))
  x <- cbind(values, replace(values, 1:2, c(1e4, NA)), exp(values), 5 * (values > 1), 7)
  expected <- c(deviation(values), deviation(values[-(1:2)]), deviation(exp(values)), 5, 7)
  expect_equal(column_units(x), expected)
  expect_equal(column_units(sparse_copy(x)), expected)
  expect_equal(column_units(1e160 * x), 1e160 * expected)
})

test_that("the kind of a table follows its units, and not one entry", {
  x <- gaussian_noise(100, 12)
  expect_false(has_mixed_units(replace(x + 5, 7, 1e5)))
  expect_false(has_mixed_units(scale(x) * rep(20 / 1:12, each = 100)))
  expect_true(has_mixed_units(scale(x) * rep(c(1, 1000, rep(1, 10)), each = 100)))
  expect_true(has_mixed_units((x + 5) * rep(rep(c(1000, 1, 1), 4), each = 100)))
})

test_that("indicators of a random factor do not make the clusters", {
  set <- blobs(1.5 * gaussian_noise(3, 12, 4), 40)
  table <- (set$x + 9) * rep(c(1000, rep(1, 11)), each = 120)
  site <- withr::with_seed(1, sample(3, 120, TRUE))
  x <- cbind(table, diag(3)[site, ])
  expect_same_partition(labels(deeplrr(x, 3, prepare = "standardise")), set$labels)
  expect_message(fit <- deeplrr(x, 3), class = "deeplrr_message_mixed")
  expect_same_partition(labels(fit), labels(quietly(deeplrr(data.frame(table, factor(site)), 3))))
  for (form in list(x, sparse_copy(x), as.data.frame(x))) {
    expect_identical(predict(fit, form), labels(fit))
  }
  expect_identical(predict(fit, x[7, ]), labels(fit)[7])
  expect_false(has_indicators(cbind(table, gaussian_noise(120, 3) > 0)))
})
