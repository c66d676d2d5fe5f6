test_that("factors, text and logical columns are used, and the fit says how", {
  set <- patients()
  expect_message(
    fit <- deeplrr(set$x, 3),
    "`weight` and `pulse` standardised; `smoker` as yes or no; `pain` by rank; `ward` and `diet` by"
  )
  expect_identical(fit$prepare, "mixed")
  expect_output(print(fit), "Columns: `weight`")
  expect_gt(accuracy(labels(fit), set$labels), 0.95)
  expect_whole_fit(fit, set$x[1:10, 6:1])
  expect_lt(mean(abs(fitted(fit)[, "weight"] - set$x$weight)), 4)
  markers <- cluster_markers(fit, Inf)
  east <- markers[markers$feature == "ward=east" & markers$score > 0, ]
  expect_identical(as.integer(east$cluster), labels(fit)[[1]])
  expect_equal(east$mean_in, mean(set$x$ward[labels(fit) == east$cluster] == "east"))
})

test_that("the unit of a number and the order of rows and levels do not matter", {
  x <- patients()$x
  other <- transform(x, weight = 1000 * weight - 5, ward = factor(ward, rev(levels(ward))))
  expect_same_partition(
    labels(quietly(deeplrr(other[90:1, ], 3)))[90:1], labels(quietly(deeplrr(x, 3)))
  )
})

test_that("missing entries, ties and repeated rows do not break the graph", {
  set <- patients(100)
  x <- set$x[3:6]
  x[cbind(1:60 * 5, 1:4)] <- NA
  fit <- quietly(deeplrr(x, 3))
  expect_gt(accuracy(labels(fit), set$labels), 0.9)
  expect_true(all(tapply(labels(fit), do.call(paste, x), function(same) all(same == same[1]))))
  expect_false(anyNA(fitted(fit)))
  alike <- data.frame(a = rep("u", 9), b = TRUE)
  expect_refusal(quietly(deeplrr(alike, 2)), "input", "all alike")
})

test_that("a formula chooses and computes columns of a mixed table", {
  set <- patients()
  fit <- quietly(deeplrr(~ log(weight) + I(pulse > 85) + ward + diet, 3, data = set$x))
  expect_gt(accuracy(labels(fit), set$labels), 0.9)
  expect_identical(predict(fit, set$x[1:5, ]), labels(fit)[1:5], ignore_attr = TRUE)
})

test_that("numbers can be taken as a mixed table, and other arguments must suit it", {
  x <- patients()$x
  expect_identical(quietly(deeplrr(as.matrix(x[1:2]), 3, prepare = "mixed"))$prepare, "mixed")
  refuse <- function(pattern, ...) expect_refusal(deeplrr(...), "argument", pattern)
  refuse("needs a data frame", sparse_copy(as.matrix(x[1:2])), 3, prepare = "mixed")
  refuse("columns `ward`, `diet` and `pain`", x, 3, preset = "paper")
  said <- capture_messages(fit <- deeplrr(x, 3, prepare = "counts", shape = 6))
  expect_length(grep("`shape` gave no .* mixed types. prepare = \"counts\" was not used", said), 1)
  expect_identical(fit$confidence, quietly(deeplrr(x, 3))$confidence)
})

test_that("levels that mark their clusters perfectly leave the other markers visible", {
  set <- patients()
  fit <- quietly(deeplrr(cbind(set$x[1:2], room = letters[set$labels]), 3))
  expect_equal(max(cluster_markers(fit)$score), 100)
  expect_lt(marker_data(fit, NULL, NULL)$limits[2], 20)
})

test_that("a factor that is independent of all else gets no weight", {
  withr::local_seed(1)
  set <- patients()
  random <- data.frame(flag = runif(90) < 0.5, region = sample(letters[1:4], 90, TRUE))
  fit <- quietly(deeplrr(cbind(set$x, random), 3))
  map <- with(fit$data$steps$mixed, map[narrow$into, ])
  expect_equal(rowSums(map^2) == 0, grepl("^(flag|region)", colnames(fitted(fit))))
  expect_gt(accuracy(fit, set$labels), 0.95)
})

test_that("a number keeps its groups if no columns share anything", {
  withr::local_seed(1)
  group <- rep(1:2, 100)
  x <- data.frame(size = rnorm(200, 10 * group), region = sample(letters[1:4], 200, TRUE))
  expect_same_partition(quietly(deeplrr(x, 2)), group)
})

test_that("random factors beside measurements leave the clusters as good as they were", {
  for (seed in 1:3) {
    withr::local_seed(seed)
    x <- cbind(iris[1:4], flag = runif(150) < 0.5, region = sample(letters[1:4], 150, TRUE))
    expect_gt(accuracy(quietly(deeplrr(x, 3)), iris$Species), 0.95)
  }
})
