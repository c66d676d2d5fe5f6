test_that("a column that a cluster lacks does not keep new samples out of it", {
  set <- blobs(rbind(c(0, 0, 0, 50, 0), c(9, 0, 0, 50, 0), c(30, 30, 30, 50, 0)), 30)
  fit <- quietly(deeplrr(replace(set$x, cbind(1:60, 4), NA), 2))
  expect_identical(predict(fit, set$x), labels(fit))
  expect_same_partition(predict(quietly(split_cluster(fit, 1, 2)), set$x), set$labels)
})

test_that("such a column still parts the clusters that have it", {
  set <- blobs(rbind(c(30, 0, 0, 5), c(0, 30, 0, 5), c(0, 30, 0, 20)), 30)
  fit <- quietly(deeplrr(replace(set$x, cbind(1:30, 4), NA), 3))
  expect_same_partition(predict(fit, set$x), set$labels)
})
