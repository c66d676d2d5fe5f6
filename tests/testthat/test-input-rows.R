test_that("augment() matches rows by name", {
  fit <- too_few(deeplrr(mtcars, 3))
  sorted <- mtcars[order(mtcars$mpg), ]
  expect_identical(augment(fit, sorted), augment(fit, mtcars)[rownames(sorted), ])
  expect_identical(augment(fit, as.matrix(sorted)), augment(fit, sorted))
  expect_identical(augment(fit, sorted[1:5, ]), augment(fit, sorted)[1:5, ])
  expect_identical(augment(fit, data.frame(n = 1:32))$.cluster, augment(fit)$.cluster)
  rownames(sorted)[2] <- "Trabant"
  expect_refusal(augment(fit, sorted), "input", "row `Trabant`")
})

test_that("a sorted table without names is never matched wrongly in silence", {
  fit <- deeplrr(iris[1:4], 3)
  order <- order(iris$Sepal.Width)
  sorted <- iris[order, ]
  expect_identical(augment(fit, sorted), augment(fit, iris)[order, ])
  expect_refusal(augment(fit, `rownames<-`(sorted, NULL)), "input", "another order")
  expect_stopped(augment(fit, sorted[5]), "it was sorted")
  # Here the sorted rows are the fitted ones, so their numbers mislead.
  refit <- deeplrr(`rownames<-`(sorted[1:4], NULL), 3)
  expect_identical(augment(refit, sorted)$.cluster, factor(labels(refit)))
  named <- deeplrr(sorted[1:4], 3)
  expect_equal(as.integer(augment(named, iris)$.cluster)[order], unname(labels(named)))
})
