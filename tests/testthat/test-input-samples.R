data <- simulated()
whole <- round(20 * (data$x - min(data$x)))
expected <- labels(deeplrr(whole, 3))

test_that("ordinary forms of the same data give the same partition", {
  images <- array(t(whole), c(8, 5, 60))
  forms <- list(
    array(as.integer(whole), dim(whole)), array(as.raw(whole), dim(whole)), as.data.frame(whole),
    Matrix::Matrix(whole), Matrix::Matrix(whole, sparse = TRUE), images,
    lapply(1:60, function(i) images[, , i]), list(x = whole, labels = 60:1), I(whole)
  )
  for (form in forms) {
    expect_equal(unname(labels(deeplrr(form, 3))), expected)
  }
  expect_equal(deeplrr(images, 3)$data$shape, c(8, 5))
  expect_identical(labels(deeplrr(data$x > 0, 3)), labels(deeplrr((data$x > 0) * 1, 3)))
  skip_if_not_installed("tibble")
  expect_equal(labels(deeplrr(tibble::as_tibble(as.data.frame(whole)), 3)), expected)
})

test_that("a mixed table or series in a data set are fitted and predicted as they are alone", {
  curves <- peaked_curves(10, 40)$x
  for (x in list(patients()$x, lapply(1:30, function(i) curves[i, seq_len(40 - i %% 3)]))) {
    set <- list(x = x, labels = "unused")
    fit <- quietly(deeplrr(set, 3))
    expect_identical(labels(fit), labels(quietly(deeplrr(x, 3))))
    expect_identical(predict(fit, set, "scores"), predict(fit, x, "scores"))
  }
})

test_that("names carry through, and the caller's data is untouched", {
  x <- data$x
  dimnames(x) <- list(paste0("s", 1:60), paste0("g", 1:40))
  before <- x + 0
  fit <- deeplrr(x, 3)
  expect_named(labels(fit), rownames(x))
  expect_named(fit$confidence, rownames(x))
  expect_named(predict(fit, x), rownames(x))
  for (result in list(features(fit), fitted(fit), residuals(fit), predict(fit, x, "salient"))) {
    expect_identical(dimnames(result), dimnames(x))
  }
  expect_identical(colnames(coef(fit)), rownames(x))
  expect_identical(rownames(affinity(fit)), rownames(x))
  expect_identical(rownames(projection(fit)), colnames(x))
  expect_identical(rownames(augment(fit)), rownames(x))
  expect_identical(x, before)
})

test_that("missing values are unobserved and get filled in", {
  clean <- simulated(k = 4, size = 40, features = 80, noise = 0)
  for (share in c(0.05, 0.3)) {
    x <- hide(clean$x, share)
    expect_message(fit <- deeplrr(x, 4), "missing")
    expect_gte(accuracy(fit, clean$labels), 0.97)
    expect_gte(accuracy(predict(fit, hide(clean$x, share, seed = 3)), clean$labels), 0.97)
    expect_lt(relative_error(is.na(x) * fitted(fit), is.na(x) * clean$x), 0.05)
    expect_identical(is.na(residuals(fit)), is.na(x))
    expect_identical(is.na(features(fit, "error", 1)), is.na(x))
  }
  x <- hide(data$x, 0.05)
  expect_identical(
    labels(quietly(deeplrr(x, 3))), labels(quietly(deeplrr(replace(x, is.na(x), NaN), 3)))
  )
  for (name in names(clustering_methods)) {
    if (grepl("bdr|lrae|ssc|ensc|party", name)) {
      expect_refusal(
        clustering_methods[[name]](x, 3, preset = "paper"), "unsupported", "missing values"
      )
    }
    expect_gte(accuracy(quietly(clustering_methods[[name]](x, 3)), data$labels), 0.97)
  }
})

test_that("a missing value costs nothing in the objective", {
  x <- hide(data$x, 0.1)
  fit <- quietly(fllrr(x, 3, 0.1, "paper"))
  errors <- sum(abs(x - features(fit, "principal") - features(fit, "salient")), na.rm = TRUE)
  expect_equal(layers(fit)$objective, sum(coef(fit)^2, projection(fit)^2) / 2 + 0.1 * errors)
})

test_that("odd but possible data is clustered", {
  expect_same_partition(deeplrr(cbind(0, data$x, 0.1), 3), data$labels)
  expect_same_partition(deeplrr(data$x[rep(1:60, 9), ], 3), rep(data$labels, 9))
  expect_equal(labels(deeplrr(data$x, 1)), rep(1L, 60))
  expect_setequal(labels(deeplrr(data$x, 60)), 1:60)
  lines <- simulated(k = 2, dimension = 1, features = 2, noise = 0)
  expect_same_partition(too_few(deeplrr(lines$x, 2)), lines$labels)
  unequal <- simulated(size = c(200, 30, 8))
  expect_gte(accuracy(deeplrr(unequal$x, 3), unequal$labels), 0.98)
  expect_refusal(fllrr(lines$x, 4), "argument", "only 2 distinct")
  expect_refusal(deeplrr(data$x[rep(1:3, 9), ], 4), "argument", "only 3 distinct")
})

test_that("a zero row leaves the others as they were", {
  expect_note(fit <- deeplrr(rbind(0, whole), 3), "zero_rows", "row 1")
  expect_equal(labels(fit)[-1], expected)
  expect_equal(coef(fit)[-1, -1], coef(deeplrr(whole, 3)))
  expect_equal(fit$confidence[1], 0)
  expect_equal(predict(fit, double(40)), labels(fit)[[1]])
})

test_that("impossible data is refused by name", {
  x <- data$x
  expect_refusal(robust_pca(iris), "input", "Species")
  expect_refusal(deeplrr(replace(x, 62, -Inf), 3), "input", "row 2, column 2")
  expect_refusal(deeplrr(0 * x, 3), "input", "all zero")
  expect_refusal(robust_pca(rbind(x, NA)), "input", "nothing observed in row 61")
  expect_refusal(deeplrr(x * NA, 3), "input", "no column to cluster by.*empty")
  expect_refusal(deeplrr(cbind(x, NA, 1), 3, shape = 6:7), "input", "observed in column 41")
  expect_refusal(deeplrr(x[0, ], 1), "input", "empty")
  expect_refusal(deeplrr(1:10, 2), "input", "samples in rows")
  expect_refusal(deeplrr(x + 1i, 2), "input", "complex")
  expect_refusal(deeplrr(array(1, rep(2, 4)), 2), "input", "4 dimensions")
  expect_refusal(deeplrr(list(diag(2), diag(3)), 2), "input", "element 2")
  expect_refusal(deeplrr(list(diag(2), "a"), 2), "input", "element 2")
  expect_refusal(deeplrr("data.csv", 2), "input", "read.csv")
  expect_refusal(deeplrr(1e150 * x, 3, preset = "paper"), "input", "range")
  expect_refusal(deeplrr(k = 2), "argument", "`x` is missing")
})

test_that("impossible arguments are refused by name", {
  bad <- list(
    k = 61, k = 2.5, k = 0, k = "3", k = NA, lambda = -1, lambda = NA, lambda = 0, rho = Inf,
    alpha = -1, layers = 0, tol = 1:2, max_iter = NULL, threads = 0, preset = "best"
  )
  for (i in seq_along(bad)) {
    expect_refusal(do.call(deeplrr, c(list(data$x), bad[i])), "argument", names(bad)[i])
  }
  for (method in list(deeplrr, latlrr, bdr, lrae, tune_deeplrr)) {
    expect_refusal(method(data$x, 3, lamda = 1), "argument", "`lamda`. Did you mean `lambda`")
  }
  fit <- deeplrr(data$x, 3)
  expect_refusal(coef(fit, 9), "argument", "`layer` is 9")
  expect_refusal(labels(fit, 1), "argument", "unnamed")
  expect_refusal(predict(fit, new_data = data$x), "argument", "newdata")
  expect_refusal(layers(list()), "argument", "a fit")
})

test_that("a job over the memory limit is refused before it allocates", {
  huge <- Matrix::sparseMatrix(1:2, 1:2, x = 1, dims = c(1e6, 1e5))
  expect_refusal(deeplrr(huge, 2, lambda = 1), "memory", "GB.*subsample.*deeplrr.memory_limit")
  withr::with_options(
    list(deeplrr.memory_limit = 1),
    expect_refusal(deeplrr(huge, 2), "memory", "GB.*subsample.*deeplrr.memory_limit")
  )
  expect_refusal(deeplrr(matrix(1, 1e5, 2), 2, preset = "paper"), "memory", "\"auto\"")
  expect_refusal(deeplrr(data$x, 3, layers = 1e9), "memory", "GB")
  fit <- deeplrr(data$x, 3)
  withr::local_options(deeplrr.memory_limit = 1e-6)
  expect_refusal(coef(fit), "memory", "60 x 60")
  expect_refusal(projection(fit), "memory", "40 x 40")
})

test_that("50,000 features need no square matrix", {
  skip_on_cran()
  wide <- simulated(size = 10, features = 50000, noise = 0.001)
  withr::local_options(deeplrr.memory_limit = 0.5)
  fit <- deeplrr(wide$x, 3)
  expect_same_partition(fit, wide$labels)
  expect_refusal(projection(fit), "memory", "40 GB")
})
