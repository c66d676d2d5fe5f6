test_that("PARTY trains on the coefficients of SSC", {
  x <- simulated()$x
  fit <- withr::with_seed(1, party_ae(x, 3, gamma = 10, hidden = 6, epochs = 30))
  expect_identical(coef(fit), coef(ssc(x, 3, gamma = 10)))
  expect_equal(predict(fit, x, "salient"), features(fit))

  layer <- fit$stack[[1]]
  train <- function(prior) {
    cpp_autoencoder(fit$data, prior, layer$weights, fit$settings, test_engine())
  }
  expect_equal(train(layer), train(list(v = diag(nrow(x)), z = as.matrix(layer$sparse))))
})
