data <- blobs(cbind(c(0, 6, 40, 46), 0, 3), size = 20)
fit <- deeplrr(data$x, 4, prepare = "none")

test_that("centres are the means of the observed values, in the unit of the data", {
  counts <- toy_counts()$x
  for (x in list(hide(mixed_units(60), 0.05), counts)) {
    own <- quietly(deeplrr(x, 3))
    means <- apply(as.matrix(x), 2, tapply, labels(own), mean, na.rm = TRUE)
    expect_equal(cluster_centres(own), means)
  }
  expect_identical(rownames(cluster_centres(name_clusters(fit, letters[1:4]))), letters[1:4])
})

test_that("the tree joins the nearest clusters first", {
  tree <- as.hclust(name_clusters(fit, letters[1:4]))
  expect_identical(tree$labels, letters[1:4])
  expect_same_partition(cutree(tree, 2)[labels(fit)], data$labels > 2)
  expect_refusal(as.hclust(recluster(fit, 1)), "argument", "two clusters")
})

test_that("subspaces that share directions are neighbours in the tree", {
  spans <- list(1:3, c(1, 2, 4), 5:7, c(5, 6, 8))
  x <- do.call(rbind, lapply(1:4, function(i) gaussian_noise(30, 3, i) %*% diag(12)[spans[[i]], ]))
  truth <- rep(1:4, each = 30)
  own <- quietly(lrr(x, 4, known = truth))
  expect_same_partition(cutree(as.hclust(own), 2)[labels(own)], truth > 2)
})

test_that("the typical sample lies near its cluster's mean", {
  typical <- tidy(fit)$typical
  expect_identical(labels(fit)[typical], 1:4)
  away <- rowSums((data$x - cluster_centres(fit)[labels(fit), ])^2)
  expect_true(all(away[typical] < tapply(away, labels(fit), median)))
})
