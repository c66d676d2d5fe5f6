data <- blobs(6 * diag(12)[1:4, ], size = 30)
x <- data$x
rownames(x) <- paste0("s", 1:120)
new <- blobs(6 * diag(12)[1:4, ], size = 25, sd = 2, seed = 2)$x
fit <- deeplrr(x, 4)
named <- name_clusters(fit, c(`1` = "a", `2` = "b", `4` = "d"))

test_that("names reach every result, and change nothing else", {
  titles <- c("a", "b", "3", "d")
  expect_identical(labels(named), labels(fit))
  expect_identical(named$confidence, fit$confidence)
  expect_identical(labels(named, named = TRUE), factor(labels(fit), 1:4, titles))
  expect_identical(predict(named, type = "class"), labels(named, named = TRUE))
  expect_identical(predict(named, new, "class"), factor(predict(fit, new), 1:4, titles))
  tables <- list(tidy(named), cluster_markers(named), as.data.frame(named), augment(named))
  for (table in tables) {
    expect_identical(levels(table[[1]]), titles)
  }
  expect_true("4: d" %in% drawn_text(named, "markers", clusters = c("a", "d")))
  expect_output(print(named), "Cluster names: a, b, 3 and d")
  renamed <- name_clusters(named, c(a = "z", `2` = NA))
  expect_identical(levels(labels(renamed, named = TRUE)), c("z", "2", "3", "d"))
  expect_identical(levels(tidy(name_clusters(fit, letters[4:1]))$cluster), letters[4:1])
})

test_that("known classes are names, and a number that is a name stays apart", {
  guided <- recluster(fit, 4, known = reveal(data$labels, c(1, 31, 61)))
  classes <- labels(guided, named = TRUE)
  expect_identical(as.character(classes[1:90]), as.character(data$labels[1:90]))
  expect_identical(nlevels(classes), 4L)
  expect_identical(predict(guided, x, "class"), classes)
  for (table in list(tidy(guided), cluster_markers(guided), as.data.frame(guided))) {
    expect_identical(levels(table$cluster), as.character(1:4))
    expect_identical(table$class, factor(table$cluster, 1:4, levels(classes)))
  }
  expect_identical(augment(guided)$.class, unname(classes))
  expect_identical(augment(guided, newdata = x)$.class, unname(classes))
  crossed <- name_clusters(fit, c("2", NA, NA, NA))
  expect_identical(levels(tidy(crossed)$cluster), c("2", "cluster 2", "3", "4"))
  expect_refusal(name_clusters(crossed, c(`2` = "x")), "argument", "number of one cluster and")
})

test_that("a merge moves only its own samples, fitted or new", {
  merged <- merge_clusters(named, c("b", "a"))
  map <- c(1L, 1L, 2L, 3L)
  expect_identical(unname(labels(merged)), map[labels(fit)])
  expect_identical(predict(merged, new), map[predict(fit, new)])
  expect_identical(levels(tidy(merged)$cluster), c("a + b", "2", "d"))
  expect_identical(as.list(tidy(merged)[2:3, -1]), as.list(tidy(fit)[3:4, -1]))
  expect_equal(predict(merged, x, "confidence"), merged$confidence, tolerance = 1e-3)
  expect_identical(with(cluster_levels(merged), k[chosen]), 3L)
  expect_output(print(summary(merged)), "2. Clusters 1 \\(\"a\"\\) and 2 \\(\"b\"\\) were merged")
  expect_identical(levels(tidy(merge_clusters(named, 3:4))$cluster), c("a", "b", "3 + d"))
  expect_identical(merge_clusters(merged, 1:3)$k, 1L)
  expect_message(again <- recluster(merged, 4), class = "deeplrr_message_edits")
  expect_identical(labels(again, named = TRUE), labels(fit, named = TRUE))
})

test_that("samples that lay between merged clusters gain confidence", {
  halves <- recluster(fit, 5)
  parts <- which(tabulate(labels(halves)) < 28)
  merged <- merge_clusters(halves, parts)
  torn <- labels(halves) %in% parts
  expect_gt(mean(merged$confidence[torn]), mean(halves$confidence[torn]) + 0.1)
  expect_gt(tidy(merged)$support[parts[1]], max(tidy(halves)$support[parts]))
})

test_that("a wrong cluster or name is refused with the valid ones", {
  refuses <- function(code, pattern) expect_refusal(code, "argument", pattern)
  refuses(merge_clusters(named, c(1, 7)), "no cluster 7.*1 \\(\"a\"\\), 2 .*, 3 and 4")
  refuses(merge_clusters(named, c("a", "B")), "no cluster \"B\"")
  refuses(merge_clusters(named, c(1, 1)), "two or more")
  refuses(merge_clusters(named, list(1, 2)), "by number or name")
  refuses(name_clusters(fit, c("a", "b")), "length 2, but there are 4")
  refuses(name_clusters(fit, 1:4), "must be text")
  refuses(name_clusters(named, c(`3` = "a")), "merge_clusters")
  refuses(name_clusters(named, c(`3` = "")), "empty text")
  refuses(name_clusters(named, c(a = "x", `1` = "y")), "more than once")
  refuses(labels(fit, named = NA), "TRUE or FALSE")
  expect_refusal(merge_clusters(robust_pca(x), 1:2), "unsupported", "does not cluster")
})
