test_that("clusters follow the classes and not the batch", {
  set <- batched_blobs()
  expect_same_partition(quietly(deeplrr(set$x)), paste(set$labels, set$batch))
  fit <- expect_no_warning(deeplrr(set$x, 3, batch = set$batch))
  expect_same_partition(labels(fit), set$labels)
  expect_identical(quietly(recluster(fit))$k, 3L)
  expect_whole_fit(fit, set$x[1:70, ], batch = set$batch[1:70])
  gap <- function(x) sqrt(sum(diff(rowsum(x, set$batch) / 60)^2))
  expect_lt(gap(features(fit, "scores")), 0.1)
  expect_lt(gap(fitted(fit)), 0.1 * gap(set$x))
  expect_equal(colMeans(fitted(fit)), colMeans(set$x), tolerance = 0.1)
})

test_that("the order of the samples and the names of the batches do not matter", {
  set <- batched_blobs(list(1:3, 1:3, 1:3), size = 12)
  fit <- deeplrr(set$x, 3, batch = set$batch)
  other <- deeplrr(set$x[108:1, ], 3, batch = chartr("abc", "zyx", rev(set$batch)), threads = 1)
  expect_identical(features(other, "scores")[108:1, ], features(fit, "scores"))
})

test_that("counts are corrected alike when dense, sparse or on disk", {
  set <- batched_counts()
  expect_same_partition(quietly(deeplrr(set$x)), paste(set$labels, set$batch))
  fit <- deeplrr(sparse_copy(set$x), 3, batch = set$batch)
  expect_same_partition(labels(fit), set$labels)
  expect_s4_class(fit$data$x, "dgCMatrix")
  expect_identical(labels(deeplrr(set$x, 3, batch = set$batch)), labels(fit))
  skip_if_not_installed("DelayedArray")
  delayed <- DelayedArray::DelayedArray(set$x)
  expect_identical(labels(deeplrr(delayed, 3, batch = set$batch)), labels(fit))
  expect_identical(predict(fit, delayed, batch = set$batch), predict(fit, set$x, batch = set$batch))
})

test_that("classes that one batch has alone survive", {
  for (classes in list(list(1:3, 1:4), list(1:4, c(1:3, 5)))) {
    set <- batched_blobs(classes)
    expect_same_partition(labels(deeplrr(set$x, max(set$labels), batch = set$batch)), set$labels)
  }
})

test_that("a random batch changes nothing", {
  x <- optdigits$x[1:150, ]
  batch <- withr::with_seed(1, sample(3, 150, TRUE))
  expect_message(fit <- deeplrr(x, 10, batch = batch), class = "deeplrr_message_mixed_batches")
  expect_identical(features(fit, "scores"), features(deeplrr(x, 10), "scores"))
  expect_output(print(fit), "3 in `batch`, not corrected")
  expect_identical(expect_silent(predict(fit, x[1:5, ])), predict(fit, x[1:5, ], batch = 1:5))
})

test_that("confounded batches are named, and their clusters stay", {
  for (classes in list(list(1, 2, 3), list(1:2, 3:4))) {
    set <- batched_blobs(classes, size = 30, shift = 0)
    k <- max(set$labels)
    expect_mistake(fit <- deeplrr(set$x, k, batch = set$batch), "confounded", "`batch`")
    expect_same_partition(labels(fit), set$labels)
  }
  expect_mistake(deeplrr(iris[1:4], 3, batch = iris$Species), "confounded", "not corrected")
})

test_that("a batch that shares nothing stays, and the others are corrected", {
  set <- batched_blobs(list(1:3, 1:3, 4))
  expect_message(fit <- deeplrr(set$x, 4, batch = set$batch), "\"c\" of `batch`")
  expect_same_partition(labels(fit), set$labels)
})

test_that("crossed and nested variables, and many batches, are corrected", {
  set <- batched_blobs(rep(list(1:3), 12), size = 10, shift = 6)
  site <- set$batch %in% letters[1:6]
  run <- rep(1:2, 180)
  x <- set$x + outer(site, rep(c(3, -3), 10)) + outer(run, rep(c(3, 3, -3, -3), 5))
  fit <- quietly(deeplrr(x, 3, batch = data.frame(donor = set$batch, site, run)))
  expect_same_partition(labels(fit), set$labels)
  expect_setequal(corrected_variables(fit$data), c("donor", "site", "run"))
  expect_refusal(predict(fit, x, batch = site), "argument", "`donor`, `site` and `run`")
  new <- data.frame(run, site, donor = set$batch)
  expect_same_partition(predict(fit, x, batch = new), set$labels)
})

test_that("a batch of one sample is left as it is", {
  set <- batched_blobs()
  batch <- replace(set$batch, 1, "lone")
  expect_message(fit <- deeplrr(set$x, 3, batch = batch), "\"lone\" of `batch` cannot")
  expect_same_partition(labels(fit)[-1], set$labels[-1])
  expect_message(predict(fit, set$x[2, ], batch = "new"), "new batch \"new\"")
  expect_identical(labels(deeplrr(set$x, 3, batch = rep(1, 120))), labels(deeplrr(set$x, 3)))
})

test_that("predict() takes a new batch, or none", {
  set <- batched_blobs(list(1:3, 1:3, 1:3), shift = 25)
  old <- set$batch != "c"
  fit <- deeplrr(set$x[old, ], 3, batch = set$batch[old])
  placed <- predict(fit, set$x[!old, ], batch = set$batch[!old])
  expect_identical(unname(placed), unname(labels(fit)[1:60]))
  expect_lt(median(predict(fit, set$x[!old, ], "outlier", batch = set$batch[!old])), 3)
  expect_message(guessed <- predict(fit, set$x[old, ]), class = "deeplrr_message_no_batch")
  expect_identical(guessed, labels(fit))
  expect_refusal(predict(fit, batch = "a"), "argument", "`newdata`, which is missing")
  expect_refusal(predict(deeplrr(set$x, 3), set$x, batch = set$batch), "argument", "was given one")
})

test_that("zero rows, gaps, known classes, a given lambda and a shape work with batches", {
  set <- batched_blobs()
  x <- replace(hide(set$x, 0.02), cbind(1, 1:20), 0)
  known <- reveal(set$labels, c(2, 22, 42))
  fit <- quietly(deeplrr(x, 3, batch = set$batch, known = known, shape = c(4, 5)))
  expect_equal(fit$classes[labels(fit)][-1], set$labels[-1])
  expect_equal(c(labels(fit)[[1]], fit$confidence[[1]]), c(fit$zero_cluster, 0))
  expect_false(anyNA(fitted(fit)))
  expect_true("local" %in% summary(fit)$graphs$features)
  fixed <- deeplrr(set$x, 3, lambda = 0.05, batch = set$batch)
  expect_same_partition(labels(fixed), set$labels)
  expect_equal(layers(fixed)$lambda[1], 0.05)
  expect_match(summary(fixed)$plan, "`lambda` applied to those", all = FALSE)
  expect_warning(
    deeplrr(set$x, 3, lambda = 10, batch = set$batch), class = "deeplrr_warning_trivial"
  )
  expect_refusal(
    deeplrr(set$x, 3, preset = "paper", batch = set$batch), "argument", "`batch` needs"
  )
})

test_that("many small batches are aligned through few links", {
  set <- blobs(2 * gaussian_noise(3, 10, 4), 450)
  batch <- rep(1:45, 30)
  fit <- deeplrr(set$x + 2 * gaussian_noise(45, 10, 5)[batch, ], 3, batch = batch)
  expect_gt(accuracy(labels(fit), set$labels), 0.99)
})

test_that("a new batch is aligned though the fitted ones needed no correction", {
  for (apart in c(4, 9)) {
    set <- blobs(apart * diag(20)[1:3, ] / sqrt(2), 120)
    old <- rep(c(TRUE, TRUE, FALSE), 120)
    fit <- quietly(deeplrr(set$x[old, ], 3, batch = rep(1:2, 120)))
    expect_null(fit$data$steps[["batch"]])
    new <- set$x[!old, ] + rep(2 * gaussian_noise(1, 20, 7), each = 120)
    placed <- quietly(predict(fit, new, batch = rep(3, 120)))
    expect_gt(mean(placed == predict(fit, set$x[!old, ])), 0.9)
  }
  expect_note(predict(fit, new[1:40, ], "outlier", batch = rep(3, 40)), "unlinked_batch", "3")
})
