test_that("permuting the rows permutes the result", {
  x <- optdigits$x[1:200, ]
  order <- withr::with_seed(1, sample(200))
  for (preset in c("auto", "paper")) {
    fit <- deeplrr(x, 10, layers = 2, lambda = 0.05, preset = preset)
    permuted <- deeplrr(x[order, ], 10, layers = 2, lambda = 0.05, preset = preset)
    expect_identical(labels(permuted), labels(fit)[order])
    expect_equal(coef(permuted), coef(fit)[order, order])
  }
})

test_that("rescaling changes nothing under the default", {
  x <- optdigits$x[1:200, ]
  fit <- deeplrr(x, 10)
  for (scale in c(1e-150, 255, 1e150)) {
    scaled <- deeplrr(scale * x, 10)
    expect_identical(labels(scaled), labels(fit))
    expect_equal(fitted(scaled) / scale, fitted(fit), tolerance = 1e-4)
    expect_warning(predicted <- predict(fit, scale * x), class = "deeplrr_warning_unlike")
    expect_identical(predicted, labels(fit))
  }
})

test_that("the error is the sparse variable of the plain solvers", {
  x <- reference_data("wide")
  lengths <- sqrt(rowSums(x^2))
  cases <- list(
    list(fit = fllrr(x, 3, 0.1, "paper"), error = t(oracle_layer(t(x), 0.1, 0)$e)),
    list(fit = latlrr(x, 3, 0.15, "paper"), error = t(plain_latlrr(t(x), 0.15)$e))
  )
  for (case in cases) {
    expect_lt(relative_error(features(case$fit, "error"), case$error), 1e-3)
  }
  # The automatic preset has no plain twin, but the solver reports what its own error costs.
  auto <- quietly(fllrr(x, 3, tol = 1e-7))
  cost <- layers(auto)$objective - sum(coef(auto)^2, projection(auto)^2) / 2
  left <- x - features(auto, "principal") - features(auto, "salient")
  expect_equal(layers(auto)$lambda * sum(abs(left / lengths)), cost)
  expect_lte(max(abs(features(auto, "error") - left) / lengths), layers(auto)$residual + 1e-12)
  for (fit in list(cases[[1]]$fit, cases[[2]]$fit, auto)) {
    expect_lt(layers(fit)$residual, 1e-5)
    expect_gt(mean(abs(features(fit, "error")) < 1e-5), 0.1)
  }
})

test_that("a fit leaves the random number generator alone", {
  x <- simulated()$x
  withr::local_seed(1)
  before <- .Random.seed
  deeplrr(x, 3)
  expect_identical(.Random.seed, before)
})

# The kind of refusal that the help pages promise for this data, if any.
due_refusal <- function(x, name) {
  seen <- !is.na(x)
  gapped <- anyNA(x[rowSums(seen) > 0, colSums(seen) > 0])
  if (!any(seen)) {
    "input"
  } else if (gapped && grepl("bdr|lrae|ssc|ensc|party", name)) {
    "unsupported"
  } else if (all(x[seen] == 0)) {
    "input"
  }
}

test_that("random shapes give a finite result, unless the data must be refused", {
  withr::local_seed(1)
  shapes <- rbind(
    expand.grid(1:3, 1:3), cbind(Var1 = sample(14, 57, TRUE), Var2 = sample(14, 57, TRUE))
  )
  fitted_count <- 0
  for (i in seq_len(nrow(shapes))) {
    size <- unlist(shapes[i, ])
    values <- list(
      rnorm(prod(size)), rbinom(prod(size), 1, 0.4), 1, hide(rnorm(prod(size)), 0.2, i)
    )
    x <- matrix(sample(values, 1)[[1]], size[1], size[2])
    held <- rowSums(!is.na(x)) > 0
    k <- min(sample(size[1], 1), max(1, sum(held)))
    methods <- clustering_methods[unique(c(1, i %% length(clustering_methods) + 1))]
    for (name in names(methods)) {
      preset <- sample(c("auto", "paper"), 1)
      run <- function(count = k) quietly(methods[[name]](x, count, preset = preset))
      refusal <- due_refusal(x, name)
      if (!is.null(refusal)) {
        expect_refusal(run(), refusal, "`x`")
        next
      }
      count <- k
      fit <- tryCatch(run(), deeplrr_error_argument = function(refusal) {
        count <<- as.integer(sub(".*only ([0-9]+) distinct.*", "\\1", conditionMessage(refusal)))
        run(count)
      })
      fitted_count <- fitted_count + 1
      placed <- rowSums(x != 0, na.rm = TRUE) > 0
      expect_setequal(labels(fit)[placed], seq_len(count))
      expect_true(all(is.na(labels(fit)[!held])))
      values <- c(fitted(fit)[held, ], as.vector(coef(fit)), fit$confidence, augment(fit)$.x)
      expect_true(all(is.finite(values)))
    }
  }
  expect_gt(fitted_count, 90)
})

test_that("attaching the package masks nothing", {
  ours <- setdiff(getNamespaceExports("deeplrr"), c("tidy", "glance", "augment"))
  others <- c("base", "stats", "utils", "graphics", "grDevices", "methods", "Matrix", "tibble")
  for (package in Filter(function(name) requireNamespace(name, quietly = TRUE), others)) {
    expect_length(intersect(ours, getNamespaceExports(package)), 0)
  }
  expect_identical(tidy, generics::tidy)
})
