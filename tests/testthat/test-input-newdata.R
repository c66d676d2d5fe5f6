fit <- deeplrr(iris[1:4], 3)
expected <- predict(fit, iris[1:4])

test_that("the fitted columns are picked from a wider table", {
  expect_identical(predict(fit, iris), expected)
  expect_identical(predict(fit, cbind(day = Sys.Date(), empty = NA, iris[5:1])), expected)
  expect_message(predict(fit, iris[-2]), "lacks 1 of the 4.*column `Sepal.Width`")
  expect_refusal(predict(fit, cbind(iris, iris[2])), "input", "repeat in column `Sepal.Width`")
  spectra <- data.frame(name = "a", band = I(as.matrix(iris[1:4])))
  expect_identical(predict(deeplrr(~ band, 3, data = spectra), spectra), expected)
})

test_that("sparse new samples can stay sparse, whatever their dense size", {
  x <- Matrix::sparseMatrix(
    1:5, 1:5, x = 1:5, dims = c(1e6, 5), dimnames = list(NULL, rev(names(iris)))
  )
  withr::local_options(deeplrr.memory_limit = 0.01)
  expect_identical(as_newdata(fit, x, "labels", keep = TRUE), x[, 5:2])
  expect_refusal(as_newdata(fit, x, "labels"), "memory", "Dense `newdata`")
})

test_that("absent features count as missing, however the data is stored", {
  x <- toy_counts()$x
  fit <- quietly(deeplrr(x, 3))
  absent <- c(11, 22, 100:127)
  gapped <- as.matrix(x)
  gapped[, absent] <- NA
  fewer <- x[, rev(seq_len(150)[-absent])]
  forms <- list(fewer, as.matrix(fewer), as.data.frame(as.matrix(fewer)))
  if (requireNamespace("DelayedArray", quietly = TRUE)) {
    forms <- c(forms, DelayedArray::DelayedArray(as.matrix(fewer)))
  }
  for (form in forms) {
    expect_message(scores <- predict(fit, form, "scores"), "lacks 30 of the 150")
    expect_equal(scores, predict(fit, gapped, "scores"), tolerance = 1e-4)
  }
  expect_identical(quietly(predict(fit, fewer)), labels(fit))
  expect_warning(predict(fit, x[, 1:60]), "less than half", class = "deeplrr_warning_absent")
  expect_refusal(predict(fit, Matrix::t(x)), "input", "apply t\\(\\)")
})
