data <- simulated(size = c(15, 30, 20), noise = 0.05)
rownames(data$x) <- paste0("s", 1:65)

test_that("a user's coefficients are cut as a fit's are, in any form and at any scale", {
  fit <- lrr(data$x, 3, 1, preset = "paper")
  z <- coef(fit)
  graph <- affinity(fit)
  for (form in list(z, -1e200 * z, 1e-200 * z, graph, Matrix::Matrix(graph, sparse = TRUE))) {
    expect_identical(cluster_affinity(form, 3), labels(fit))
  }
  expect_message(found <- cluster_affinity(z), "Estimated k = 3")
  expect_identical(found, labels(fit))
  expect_identical(unname(cluster_affinity(z, 1)), rep(1L, 65))
  expect_same_partition(cluster_affinity(outer(data$labels, data$labels, "=="), 3), data$labels)
})

test_that("a matrix that is no graph is refused", {
  expect_refusal(cluster_affinity(data$x, 3), "argument", "must be square.*65 x 40")
  expect_refusal(cluster_affinity(iris, 3), "argument", "numeric matrix")
  expect_refusal(cluster_affinity(replace(diag(5) + 1, 2, NA), 2), "argument", "missing")
  expect_refusal(cluster_affinity(diag(5), 2), "argument", "ties no sample")
  expect_refusal(cluster_affinity(diag(5) + 1, 6), "argument", "5 samples, too few")
  expect_refusal(cluster_affinity(diag(3) + 1), "argument", "to estimate")
})
