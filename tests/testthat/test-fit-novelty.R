cells <- cell_counts(k = 4, size = 150, depth = 400)
fitted <- cells$labels < 4 & seq_along(cells$labels) %% 2 == 0
fit <- quietly(deeplrr(cells$x[fitted, ], 3))
new <- cells$x[!fitted, ]
foreign <- cells$labels[!fitted] == 4

test_that("a class that the fit never saw is rejected, and few others are", {
  labels <- predict(fit, new, reject = TRUE)
  expect_gt(mean(is.na(labels[foreign])), 0.95)
  expect_lte(mean(is.na(labels[!foreign])), 0.05)
  expect_identical(labels[!is.na(labels)], predict(fit, new)[!is.na(labels)])
  expect_identical(predict(fit, new, "class", reject = TRUE), factor(labels, 1:3))
})

test_that("no score depends on the other new samples", {
  scores <- predict(fit, new, "outlier")
  expect_equal(predict(fit, new[foreign, ], "outlier"), scores[foreign], tolerance = 1e-3)
  expect_gt(min(scores[foreign]), quantile(scores[!foreign], 0.95))
})

test_that("`reject` is refused where it has no meaning", {
  expect_refusal(predict(fit, reject = TRUE), "argument", "`newdata`, which is missing")
  expect_refusal(predict(fit, new, "scores", reject = TRUE), "argument", "applies only")
  expect_refusal(predict(fit, new, reject = "yes"), "argument", "TRUE or FALSE")
})

test_that("few are rejected even where much of each sample lies outside the fitted directions", {
  sparse <- cell_counts(k = 3, size = 200, genes = 4000, depth = 150)
  half <- seq_along(sparse$labels) %% 2 == 0
  fit <- quietly(deeplrr(sparse$x[half, ], 3))
  expect_gt(median(fit$data$outside), 0.2)
  expect_lte(mean(is.na(predict(fit, sparse$x[!half, ], reject = TRUE))), 0.05)
})
