data <- simulated(size = 40, features = 30)
foreign <- withr::with_seed(3, matrix(rnorm(4 * 30, sd = sd(data$x)), 4))
outliers <- function(fit, newdata = NULL) predict(fit, newdata, "outlier")

for (name in names(clustering_methods)) {
  test_that(paste(name, "scores fitted and new samples on one scale"), {
    x <- data$x
    rownames(x) <- paste0("s", 1:120)
    for (preset in c("auto", "paper")) {
      method <- clustering_methods[[name]]
      fit <- quietly(if (preset == "auto") method(x, 3) else method(x, 3, preset = preset))
      expect_equal(outliers(fit, x), outliers(fit), tolerance = 1e-3)
      expect_gt(min(outliers(fit, foreign)), quantile(outliers(fit), 0.9))
      scores <- features(fit, "scores")
      expect_equal(predict(fit, x, "scores"), scores, tolerance = 1e-4)
      expect_identical(dimnames(scores), list(rownames(x), paste0("score", seq_len(ncol(scores)))))
    }
  })
}

test_that("scores have at most 50 columns", {
  x <- simulated(size = 30, dimension = 20, features = 80)$x
  expect_identical(dim(features(quietly(lrr(x, 3, lambda = 10)), "scores")), c(90L, 50L))
})

test_that("a tight clump inside the fit stands out, even beside a huge sample", {
  clump <- foreign[rep(1, 4), ] + 0.01 * foreign
  scores <- outliers(deeplrr(rbind(data$x, clump), 3))
  expect_setequal(order(-scores)[1:4], 121:124)
  scores <- outliers(quietly(deeplrr(rbind(data$x, clump, 1e8 * foreign[2, ]), 3)))
  expect_setequal(order(-scores)[1:5], 121:125)
})

test_that("a fitted clump that is only a little apart ranks high, also when given again", {
  x <- gaussian_noise(206, 12)
  x[201:206, ] <- 0.2 * x[201:206, ] + 1.6
  fit <- quietly(deeplrr(x, 2))
  expect_gt(min(outliers(fit)[201:206]), quantile(outliers(fit), 0.75))
  expect_equal(outliers(fit, x[201:206, ]), outliers(fit)[201:206], tolerance = 1e-3)
})

test_that("what lies outside the fitted directions counts", {
  fit <- deeplrr(cbind(data$x, 0), 3)
  expect_gt(outliers(fit, c(data$x[1, ], 100)), max(outliers(fit)))
  expect_gt(outliers(fit, c(1e50 * data$x[1, ], 0)), outliers(fit)[1])
})

test_that("zero rows, copies, missing values and few samples get their fitted scores again", {
  cases <- list(rbind(data$x, 0), data$x[c(rep(1, 100), 1:50), ], data$x[1:2, ], hide(data$x, 0.03))
  for (x in cases) {
    fit <- quietly(deeplrr(x, 2))
    expect_lt(mean(abs(outliers(fit, x) - outliers(fit))), 0.1)
  }
  fit <- quietly(deeplrr(cases[[1]], 3))
  expect_identical(which.max(outliers(fit)), 121L)
  expect_equal(predict(fit, cases[[1]], "scores"), features(fit, "scores"), tolerance = 1e-4)
})

test_that("more samples than the reference holds score alike, in any company", {
  x <- simulated(size = 800, features = 12)$x
  fit <- deeplrr(x, 3, layers = 1)
  expect_equal(outliers(fit, x[1:5, ]), outliers(fit)[1:5], tolerance = 1e-3)
})

test_that("counts are scored after their file has gone, reduced or not", {
  skip_if_not_installed("HDF5Array")
  counts <- withr::with_seed(1, {
    rates <- matrix(rexp(4 * 150)^3 / 5, 4)
    matrix(rpois(123 * 150, rates[c(rep(1:3, 40), 4, 4, 4), ]), 123)
  })
  file <- withr::local_tempfile()
  on_disk <- HDF5Array::writeHDF5Array(counts, file, "x")
  fits <- list(
    quietly(deeplrr(on_disk, 3, prepare = "counts")),
    quietly(deeplrr(on_disk, 3, prepare = "counts", preset = "paper"))
  )
  unlink(file)
  for (fit in fits) {
    expect_setequal(order(-outliers(fit))[1:3], 121:123)
    expect_equal(outliers(fit, counts), outliers(fit), tolerance = 1e-3)
  }
})

test_that("fits of format 1 are scored", {
  for (case in readRDS(test_path("fixtures", "format-1.rds"))$cases) {
    expect_lt(mean(abs(outliers(case$fit, case$fit$data$x) - outliers(case$fit))), 0.1)
  }
})

test_that("augment() gives the scores, and projects new samples once", {
  fit <- too_few(deeplrr(mtcars, 3))
  expect_identical(augment(fit, mtcars[32:1, ])$.outlier, unname(rev(outliers(fit))))
  calls <- 0
  place <- embed_new
  local_function("embed_new", function(...) {
    calls <<- calls + 1
    place(...)
  })
  augment(fit, newdata = mtcars)
  expect_identical(calls, 1)
})

cells <- cell_counts(k = 4, size = 150, depth = 400)
fitted <- cells$labels < 4 & seq_along(cells$labels) %% 2 == 0
fit <- quietly(deeplrr(cells$x[fitted, ], 3))
new <- cells$x[!fitted, ]
foreign <- cells$labels[!fitted] == 4

test_that("a class that the fit never saw is rejected, and few others are", {
  labels <- predict(fit, new, reject = TRUE)
  expect_gt(mean(is.na(labels[foreign])), 0.95)
  expect_lte(mean(is.na(labels[!foreign])), 0.05)
  expect_identical(labels[!is.na(labels)], predict(fit, new)[!is.na(labels)])
  expect_identical(predict(fit, new, "class", reject = TRUE), factor(labels, 1:3))
})

test_that("no score depends on the other new samples", {
  scores <- predict(fit, new, "outlier")
  expect_equal(predict(fit, new[foreign, ], "outlier"), scores[foreign], tolerance = 1e-3)
  expect_gt(min(scores[foreign]), quantile(scores[!foreign], 0.95))
})

test_that("`reject` is refused where it has no meaning", {
  expect_refusal(predict(fit, reject = TRUE), "argument", "`newdata`, which is missing")
  expect_refusal(predict(fit, new, "scores", reject = TRUE), "argument", "applies only")
  expect_refusal(predict(fit, new, reject = "yes"), "argument", "TRUE or FALSE")
})

test_that("few are rejected even where much of each sample lies outside the fitted directions", {
  sparse <- cell_counts(k = 3, size = 200, genes = 4000, depth = 150)
  half <- seq_along(sparse$labels) %% 2 == 0
  fit <- quietly(deeplrr(sparse$x[half, ], 3))
  expect_gt(median(fit$data$outside), 0.2)
  expect_lte(mean(is.na(predict(fit, sparse$x[!half, ], reject = TRUE))), 0.05)
})
