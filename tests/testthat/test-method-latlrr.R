test_that("latent LRR matches its plain transcription, and so does rLRR at beta = 0", {
  x <- reference_data("wide")
  plain <- plain_latlrr(t(x), 0.15)
  expect_equal(layers(latlrr(x, 3, 0.15, "paper"))$objective, plain$objective, tolerance = 1e-5)
  fit <- rlrr(x, 3, 0.15, beta = 0, preset = "paper")
  expect_equal(layers(fit)$objective, plain$objective, tolerance = 1e-5)
})

test_that("the automatic schedule ends near the published one's objective", {
  for (shape in c("wide", "tall")) {
    x <- reference_data(shape)
    x <- x / sqrt(rowSums(x^2))
    published <- layers(latlrr(x, 3, 0.15, "paper"))$objective
    expect_equal(layers(too_few(latlrr(x, 3, 0.15)))$objective, published, tolerance = 0.005)
  }
})

test_that("skipping the iterations without an error leaves the others as they are", {
  x <- reference_data("wide")
  skipping <- latlrr(x, 3, 0.15, "paper", tol = 1e-7)$stack[[1]]$residuals
  whole <- rlrr(x, 3, 0.15, beta = 0, preset = "paper", tol = 1e-7)$stack[[1]]$residuals
  skipped <- which.min(abs(whole - skipping[50])) - 50
  expect_gt(skipped, 80)
  expect_equal(skipping[1:60], whole[skipped + 1:60], tolerance = 1e-4)
})
