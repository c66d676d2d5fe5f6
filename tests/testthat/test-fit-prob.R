expect_probabilities <- function(prob, labels) {
  known <- !is.na(labels)
  expect_identical(rownames(prob), names(labels))
  expect_identical(unname(is.na(prob[, 1])), unname(!known))
  expect_true(all(prob[known, ] >= 0))
  expect_equal(unname(rowSums(prob))[known], rep(1, sum(known)))
  expect_identical(max.col(prob, "first")[known], unname(labels[known]))
  expect_identical(max.col(prob, "last")[known], unname(labels[known]))
}

set <- blobs(rbind(c(10, 10, 10), c(15, 10, 10), c(10, 30, 10)), 60)
fit <- deeplrr(set$x, 3)

test_that("a sample between two clusters is shared by those, and a central one is not", {
  prob <- predict(fit, rbind(c(12.7, 10, 10), c(10, 30, 10)), "prob")
  expect_identical(colnames(prob), c("1", "2", "3"))
  expect_true(all(prob[1, labels(fit)[c(1, 61)]] > 0.1))
  expect_lt(prob[1, labels(fit)[121]], 0.01)
  expect_gt(prob[2, labels(fit)[121]], 0.95)
})

test_that("probabilities follow the share of right labels where clusters overlap", {
  centres <- cbind(20, 3 * diag(3))
  old <- blobs(centres, 300)
  new <- blobs(centres, 1000, seed = 2)
  fit <- quietly(deeplrr(old$x, 3))
  prob <- predict(fit, new$x, "prob")
  right <- max.col(table(labels(fit), old$labels))[max.col(prob)] == new$labels
  largest <- apply(prob, 1, max)
  expect_lt(abs(mean(largest) - mean(right)), 0.1)
  expect_gt(mean(right[largest > 0.9]), mean(right[largest < 0.7]) + 0.15)
})

for (name in names(clustering_methods)) {
  test_that(paste(name, "gives probabilities of fitted and new samples"), {
    x <- simulated()$x
    fit <- quietly(clustering_methods[[name]](x, 3))
    new <- x + gaussian_noise(60, 40) * sd(x)
    expect_probabilities(predict(fit, type = "prob"), labels(fit))
    expect_probabilities(quietly(predict(fit, new, "prob")), quietly(predict(fit, new)))
  })
}

test_that("they follow edits and names, and rows without values have none", {
  x <- rbind(set$x, NA, 0)
  rownames(x) <- paste0("s", 1:182)
  fit <- quietly(merge_clusters(split_cluster(deeplrr(x, 3), 1, 3), 2:3))
  fit <- name_clusters(fit, letters[1:4])
  expect_probabilities(predict(fit, type = "prob"), labels(fit))
  expect_probabilities(quietly(predict(fit, x + 0.3, "prob")), quietly(predict(fit, x + 0.3)))
  expect_identical(colnames(predict(fit, type = "prob")), letters[1:4])
})

test_that("a sketch gives them for all samples, and one cluster gives 1", {
  local_function("sketch_size", 90L)
  sketched <- quietly(deeplrr(set$x, 3))
  expect_probabilities(predict(sketched, type = "prob"), labels(sketched))
  expect_equal(c(predict(quietly(recluster(fit, 1)), set$x[1:2, ], "prob")), c(1, 1))
})
