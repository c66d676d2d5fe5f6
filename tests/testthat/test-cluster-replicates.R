test_that("replicates share a node, and other samples do not", {
  data <- blobs(8 * diag(10)[1:2, ])
  nodes <- function(x) with(deeplrr(x, 2)$data, node[order(rows)])
  expect_length(unique(nodes(data$x)), 80)
  copies <- rep(1:80, 3)
  expect_same_partition(nodes(data$x[copies, ] + 0.01 * gaussian_noise(240, 10, seed = 2)), copies)
})
