fit <- too_few(deeplrr(mtcars, 3))

test_that("nobs() and as.data.frame() describe the samples", {
  expect_identical(nobs(fit), 32L)
  expect_identical(nobs(robust_pca(mtcars)), 32L)
  expected <- data.frame(cluster = factor(labels(fit)), confidence = fit$confidence)
  expect_identical(as.data.frame(fit), expected)
  expect_identical(data.frame(fit), expected)
  expect_identical(rownames(as.data.frame(fit, paste0("r", 1:32))), paste0("r", 1:32))
  expect_refusal(as.data.frame(fit, "a"), "argument", "32 distinct names")
  expect_refusal(as.data.frame(robust_pca(mtcars)), "unsupported", "robust_pca")
})

test_that("augment() adds what predict() says of new samples", {
  expect_refusal(augment(fit, mtcars, newdata = mtcars), "argument", "not both")
  new <- cbind(mtcars[c(9, 2), ], note = "a")
  rows <- augment(fit, newdata = new)
  expect_identical(rows[names(new)], new)
  expect_identical(rows$.cluster, factor(unname(predict(fit, new)), 1:3))
  expect_identical(rows$.confidence, unname(predict(fit, new, "confidence")))
  expect_identical(rows$.outlier, unname(predict(fit, new, "outlier")))
  one <- augment(fit, newdata = unlist(mtcars[1, ]))
  expect_named(one, c(".cluster", ".confidence", ".outlier"))
})
