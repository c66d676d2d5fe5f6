test_that("the scores agree with scikit-learn and SciPy", {
  stored <- read.csv(
    test_path("fixtures", "scores.csv"), colClasses = rep(c("character", NA), c(2, 4))
  )
  for (i in seq_len(nrow(stored))) {
    digits <- strsplit(c(stored$labels[i], stored$truth[i]), "")
    expect_equal(
      cluster_scores(digits[[1]], digits[[2]]), unlist(stored[i, -(1:2)]), tolerance = 1e-9
    )
  }
})

test_that("identical groupings score 1, however they are named", {
  perfect <- c(acc = 1, nmi = 1, f_score = 1, ari = 1)
  expect_equal(cluster_scores(c(2, 2, 1), factor(c("a", "a", "z"))), perfect)
  expect_equal(cluster_scores(1:4, 4:1), perfect)
  expect_equal(cluster_scores(rep(1, 4), rep("a", 4)), perfect)
  expect_equal(cluster_scores(rep(1:2, 5e4), rep(2:1, 5e4)), perfect)
})

test_that("bad labels are refused", {
  expect_refusal(cluster_scores(1:3, 1:4), "argument", "4 labels for 3")
  expect_refusal(cluster_scores(c(1, NA), 1:2), "argument", "position 2")
  expect_refusal(cluster_scores(list(1), 1), "argument", "`labels`")
})

test_that("named vectors are paired by name", {
  labels <- c(a = 1, b = 1, c = 2, d = 2, e = 2)
  expect_equal(accuracy(labels, labels[c(3, 1, 4, 2, 5)]), 1)
  expect_equal(accuracy(labels, factor(c(z = NA, rev(labels)))), 1)
  expect_equal(accuracy(labels, unname(labels[c(3, 1, 4, 2, 5)])), 0.6)
  expect_equal(accuracy(labels, c(x = "p", y = "q")[labels]), 1)
  expect_refusal(cluster_scores(labels, c(labels[-1], z = 1)), "argument", "no sample `a`")
  expect_refusal(cluster_scores(labels, c(labels, a = 2)), "argument", "names repeat")
})
