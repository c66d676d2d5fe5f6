test_that("near-copies of each sample do not hide the clusters", {
  withr::local_seed(1)
  truth <- rep(1:3, 25)
  originals <- diag(20)[truth, ] * 8 + rnorm(1500)
  copies <- rep(seq_along(truth), 35)
  fit <- deeplrr(originals[copies, ] + rnorm(20 * length(copies), sd = 0.01), 3)
  expect_same_partition(fit, truth[copies])
})

test_that("clusters that share no edge are joined by their distance", {
  withr::local_seed(1)
  # The two smallest clumps lie on different sides.
  clump <- rep(1:4, c(40, 90, 45, 80))
  fit <- deeplrr(cbind(c(0, 20, 200, 220)[clump], 100) + rnorm(2 * length(clump)), 2)
  expect_same_partition(fit, clump > 2)
})
