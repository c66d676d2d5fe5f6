# Two far types. The first has two subtypes that differ in other features, which are quieter.
centres <- rbind(c(30, 0, 4, 0), c(30, 0, -4, 0), c(0, 30, 0, 0))
data <- blobs(centres, 30)
new <- blobs(centres, 30, seed = 2)
fit <- name_clusters(deeplrr(data$x, 2), c("T", "B"))
split <- split_cluster(fit, "T", 2)

test_that("a split finds the subtypes, and leaves the other clusters alone", {
  expect_same_partition(labels(split), data$labels)
  expect_identical(labels(split) == 2, labels(fit) == 2)
  expect_identical(levels(labels(split, named = TRUE)), c("T.1", "B", "T.2"))
  expect_identical(as.list(tidy(split)[2, -1]), as.list(tidy(fit)[2, -1]))
  expect_identical(with(cluster_levels(split), k[chosen]), 3L)
  expect_identical(predict(split, data$x), labels(split))
  expect_same_partition(predict(split, new$x), new$labels)
  expect_equal(predict(split, data$x, "confidence"), split$confidence, tolerance = 1e-3)
  expect_match(summary(split)$edits[2], "Cluster 1 \\(\"T\"\\) was fitted alone and split into 2")
  expect_true(all(rapply(unclass(split), is.atomic)))
  joined <- merge_clusters(split, c("T.1", "T.2"))
  expect_identical(predict(joined, new$x), predict(fit, new$x))
  for (type in c("embedding", "levels", "heatmap", "eigenvalues")) {
    expect_gt(draw(split, type), 3)
  }
})

test_that("features are chosen anew", {
  withr::local_seed(1)
  kind <- rep(1:3, c(40, 40, 80))
  rates <- cbind(outer(kind == 3, rep(20, 2100)), 30, outer(kind, rep(1:2, 10), `==`) * 3)
  x <- matrix(rpois(length(rates), rates), 160)
  whole <- quietly(deeplrr(x, 2, prepare = "counts", known = reveal(kind == 3, c(1, 41, 81))))
  parts <- split_cluster(whole, "FALSE", 2)
  expect_same_partition(labels(parts), kind)
  expect_same_partition(predict(parts, x), kind)
})

test_that("without k the cluster's data decides", {
  expect_identical(suppressMessages(split_cluster(fit, 1))$k, 3L)
  cloud <- quietly(deeplrr(gaussian_noise(100, 20), 1))
  expect_match(capture_messages(same <- split_cluster(cloud, 1)), "stays whole", all = FALSE)
  expect_identical(same, cloud)
})

test_that("every kind of fit can be split, and predicts its parts", {
  table <- data.frame(data$x, flag = data$labels == 3, only = ifelse(data$labels == 3, 1:90, NA))
  blocks <- feature_blocks(a = data$x[, 1:3], b = data$x[, 2:4])
  run <- rep(1:2, 45)
  cases <- list(
    list(x = table), list(x = blocks), list(x = data$x + 3 * run, batch = run),
    list(x = data$x, preset = "paper")
  )
  for (case in cases) {
    own <- quietly(split_cluster(do.call(deeplrr, c(case, k = 2)), 1, 2))
    expect_identical(own$k, 3L)
    expect_gt(mean(predict(own, case$x, batch = case$batch) == labels(own)), 0.95)
  }
  for (method in clustering_methods) {
    own <- quietly(split_cluster(method(data$x[c(TRUE, FALSE), ], 2), 1, 2))
    expect_gt(mean(predict(own, data$x[c(TRUE, FALSE), ]) == labels(own)), 0.95)
  }
})

test_that("saved fits of every format can be edited", {
  for (format in seq_len(fit_format)) {
    saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))
    for (case in saved$cases) {
      own <- quietly(split_cluster(name_clusters(case$fit, c("a", "b")), "a", 2))
      placed <- quietly(predict_case(case, case$newdata %||% saved$newdata, fit = own))
      expect_identical(placed == 2, case$predicted == 2)
      expect_identical(labels(merge_clusters(own, c(1, 3))), case$labels)
      expect_match(methods_text(own), "split into 2 parts")
      expect_identical(grepl("0.3.0 or earlier", methods_text(own)), is.null(case$fit$versions))
    }
  }
})

test_that("a wrong cluster or count is refused", {
  expect_refusal(split_cluster(fit, "NK"), "argument", "1 \\(\"T\"\\) and 2 \\(\"B\"\\)")
  expect_refusal(split_cluster(fit, 1:2), "argument", "one cluster")
  expect_refusal(split_cluster(fit, 2, 31), "argument", "from 2 to 30")
  expect_refusal(split_cluster(fit, 2, 1), "argument", "at least 2")
})

test_that("a split keeps the corrections, though a batch has few of the cluster's samples", {
  donor <- rep(1:15, 6)
  age <- withr::with_seed(1, runif(90, 20, 80))
  x <- blobs(cbind(centres, matrix(0, 3, 8)), 30)$x
  shifted <- x + 3 * gaussian_noise(15, 12, 5)[donor, ]
  cases <- list(
    list(x = rbind(shifted, shifted + 0.3 * gaussian_noise(90, 12, 6)), batch = rep(donor, 2)),
    list(x = x + age / 3, covariates = age)
  )
  for (case in cases) {
    own <- quietly(split_cluster(do.call(deeplrr, c(case, k = 2)), 1, 2))
    expect_gt(accuracy(own, rep_len(data$labels, nobs(own))), 0.95)
    expect_gt(mean(do.call(predict, c(list(own, case$x), case[-1])) == labels(own)), 0.97)
    expect_match(methods_text(own), "in corrected coordinates")
    expect_gt(min(cluster_stability(own, 1)$jaccard), 0.75)
  }
})
