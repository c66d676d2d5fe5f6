x <- simulated()$x

test_that("update() runs the call again with the changes", {
  fit <- deeplrr(x[, 1:30], 3, layers = 2)
  expect_identical(fit$call, "deeplrr(x = x[, 1:30], k = 3, layers = 2)")
  expect_identical(coef(update(fit, layers = 1)), coef(deeplrr(x[, 1:30], 3, layers = 1)))
  expect_identical(
    update(fit, layers = NULL, k = 4, tol = 0.1, evaluate = FALSE),
    quote(deeplrr(x = x[, 1:30], k = 4, tol = 0.1))
  )
  expect_equal(layers(update(robust_pca(x), lambda = 0.2))$lambda, 0.2)
  expect_refusal(update(fit, 4), "argument", "Name the arguments")
  expect_refusal(update(fit, lamda = 4), "argument", "Did you mean `lambda`")
})

test_that("a formula is updated against the old one", {
  fit <- deeplrr(~ . - Species, data = iris, k = 3)
  expect_identical(coef(update(fit, ~ . - Sepal.Width)), coef(deeplrr(iris[c(1, 3, 4)], 3)))
  expect_identical(coef(update(fit, . ~ . - Sepal.Width)), coef(update(fit, ~ . - Sepal.Width)))
  plain <- do.call(deeplrr, list(iris[1:4], 3))
  expect_identical(coef(update(plain, . ~ . - Sepal.Width)), coef(update(fit, ~ . - Sepal.Width)))
  expect_match(do.call(deeplrr, list(~ . - Species, 3, data = iris))$call, "x = ~. - Species,")
})

test_that("a call holds no data, however the method was reached", {
  fits <- list(
    do.call(lrr, list(x, 3)), eval(bquote(lrr(2 * .(x), 3))), (function(...) lrr(..., k = 3))(x)
  )
  for (fit in fits) {
    expect_lt(length(serialize(fit$call, NULL)), 400)
    expect_same_partition(update(fit, k = 2), labels(lrr(x, 2)))
    expect_same_partition(update(fit, x = x, k = 2), labels(lrr(x, 2)))
  }
})

test_that("a fit without a call says so", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  expect_refusal(update(saved$cases[[1]]$fit, k = 3), "unsupported", "no call")
})

test_that("update() takes the values that the fit had, whatever its variables hold now", {
  set <- batched_blobs()
  data <- set$x
  site <- set$batch
  seen <- reveal(letters[set$labels], c(1, 21))
  day <- as.Date("2020-01-01") + withr::with_seed(1, sample(120))
  k <- 3
  fit <- deeplrr(data, k, batch = site, known = seen, covariates = day)
  expected <- deeplrr(data, k, 1, batch = site, known = seen, covariates = day)
  whole <- data
  data <- site <- seen <- day <- k <- 2
  for (again in list(update(fit, layers = 1), update(fit, x = whole, layers = 1))) {
    expect_equal(again$confidence, expected$confidence, tolerance = 1e-4)
    expect_identical(labels(again, named = TRUE), labels(fit, named = TRUE))
  }
  expect_match(update(fit, layers = 1)$call, "x = data, k = 3, layers = 1, known = seen")
  expect_setequal(update(merge_clusters(fit, 1:3))$classes, c("a", "b", NA))
  expect_refusal(update(fit, prepare = "standardise"), "argument", "does not hold `x`")
})

test_that("every form of data can be fitted again", {
  two <- two_blocks()
  waves <- lapply(rep(c(0.3, 1.2), 15), function(speed) sin(speed * 1:30 + runif(1)))
  images <- array(t(optdigits$x[1:60, ]), c(8, 8, 60))
  for (data in list(patients()$x, feature_blocks(two$rna, two$protein), waves, images)) {
    fit <- quietly(deeplrr(data, 2))
    kept <- c("cluster", "confidence", "shape", "call")
    expect_identical(quietly(update(fit))[kept], fit[kept])
    expect_identical(quietly(update(fit, prepare = "auto"))$confidence, fit$confidence)
  }
})

test_that("clusters that recur keep their numbers and names", {
  set <- blobs(9 * diag(6)[1:4, ], 60)
  first <- c(1:50, 61:100, 121:150)
  fit <- name_clusters(deeplrr(set$x[first, ], 3), c("a", "b", "c"))
  more <- c(first, 101:120, 151:240)
  again <- update(fit, x = set$x[more, ], k = 4)
  expect_identical(labels(again), set$labels[more])
  expect_identical(levels(labels(again, named = TRUE)), c("a", "b", "c", "4"))
  expect_identical(predict(again, set$x), set$labels)
  plain <- deeplrr(set$x[more, ], 4)
  own <- labels(plain)[match(1:4, labels(again))]
  expect_identical(tidy(again)$support, tidy(plain)$support[own])
  fewer <- update(fit, x = set$x[61:180, ], k = 2)
  expect_identical(as.character(labels(fewer, named = TRUE)), rep(c("b", "c"), each = 60))
})
