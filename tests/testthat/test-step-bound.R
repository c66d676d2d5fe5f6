set <- blobs(1.5 * gaussian_noise(3, 12, 4), 40)

test_that("a mistyped entry does not change the clusters, and is among the residuals", {
  for (value in c(60, -5e3, 1e9)) {
    x <- replace(set$x, 130, value)
    expect_note(fit <- deeplrr(x, 3), "wild", "row 10, column 2")
    expect_same_partition(labels(fit)[-10], set$labels[-10])
    expect_gt(residuals(fit)[10, 2] / value, 0.8)
    expect_identical(predict(fit, x), labels(fit))
  }
  table <- patients()
  table$x$weight[5] <- 6100
  expect_gt(accuracy(quietly(deeplrr(table$x, 3)), table$labels), 0.95)
})

test_that("an outlying sample, a small cluster and a long tail stay as they are", {
  tailed <- cbind(set$x, exp(stats::qnorm(stats::ppoints(120))))
  for (x in list(rbind(set$x, 300), replace(set$x, 1:5, 300), tailed)) {
    expect_null(quietly(deeplrr(x, 3))$data$steps[["bound"]])
  }
})

test_that("a giant among sizes that spread by factors stays, and a slip beyond it does not", {
  sizes <- c(10^seq(-1, 4, length.out = 39), 87000)
  expect_identical(column_edges(cbind(sizes)), cbind(range(sizes)))
  expect_identical(column_edges(cbind(replace(sizes, 40, 8.7e8))), cbind(range(sizes[-40])))
})
