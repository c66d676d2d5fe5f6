data <- blobs(12 * diag(10)[1:3, ], size = 30)
fit <- deeplrr(data$x, 3)

test_that("true clusters come back, and the halves of one cloud do not", {
  withr::local_seed(1)
  before <- .Random.seed
  firm <- cluster_stability(quietly(recluster(fit)), 5)
  expect_identical(.Random.seed, before)
  expect_identical(firm$k, rep(3L, 5))
  expect_identical(firm$clusters$jaccard, rep(1, 3))
  expect_identical(firm$samples, rep(1, 90))
  more <- recluster(fit, 4)
  loose <- cluster_stability(more, 5)
  halves <- loose$clusters$size < 30
  expect_lt(max(loose$clusters$jaccard[halves]), min(loose$clusters$jaccard[!halves]))
  expect_lt(mean(loose$samples[halves[labels(more)]]), 0.9)
  expect_output(print(loose), "5 refits.*5 with k = 4")
  expect_true("Stability of each cluster" %in% drawn_text(loose))
})

test_that("the Jaccard index is the overlap over the union", {
  expect_equal(jaccard_table(c(1, 1, 1, 2), c(1, 1, 2, 2), 3), rbind(c(2 / 3, 1 / 4), c(0, 0.5), 0))
})

test_that("edits and known classes are repeated", {
  merged <- merge_clusters(fit, 1:2)
  expect_identical(cluster_stability(merged, 2)$clusters$jaccard, c(1, 1))
  again <- cluster_stability(name_clusters(split_cluster(merged, 1, 2), letters[1:3]), 2)
  expect_identical(again$jaccard, matrix(1, 2, 3, dimnames = list(NULL, letters[1:3])))
  guided <- suppressMessages(recluster(fit, 2, known = rep(c("odd", "even"), 45)))
  expect_identical(cluster_stability(guided, 2)$clusters$jaccard, c(1, 1))
  expect_refusal(cluster_stability(fit, 0), "argument", "`times`")
  expect_refusal(cluster_stability(fit, 1e8), "argument", "at most 10,000")
})

test_that("workers give the same result", {
  skip_on_cran()
  skip_if_not_installed("future")
  more <- recluster(fit, 4)
  alone <- cluster_stability(more, 2)
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  expect_identical(cluster_stability(more, 2), alone)
})
