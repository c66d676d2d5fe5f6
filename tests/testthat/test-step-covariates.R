# Three classes in 20 columns, and a gradient that is several times as long as they are apart.
graded <- function(age = withr::with_seed(3, runif(120, 20, 80))) {
  set <- batched_blobs(list(1:3), size = 40, shift = 0)
  slopes <- withr::with_seed(2, rnorm(20, sd = 0.4))
  c(set[-1], list(clean = set$x, x = set$x + outer(age - mean(age), slopes), age = age))
}

test_that("a gradient is taken out, and is among the residuals", {
  set <- graded()
  fit <- expect_silent(deeplrr(set$x, 3, covariates = set$age))
  expect_same_partition(labels(fit), set$labels)
  expect_lt(max(abs(cor(fitted(fit), set$age))), 0.3)
  expect_gt(max(abs(cor(residuals(fit), set$age))), 0.95)
  expect_output(print(fit), "effect of `covariates` taken out")
  expect_whole_fit(fit, set$x[1:10, ], covariates = set$age[1:10])
})

test_that("the slopes are right, in any unit, with gaps and with related covariates", {
  set <- graded()
  slopes <- function(x, covariates) quietly(deeplrr(x, 3, covariates = covariates))$data$steps
  true <- withr::with_seed(2, rnorm(20, sd = 0.4))
  expect_equal(c(slopes(set$x, set$age)$covariates$slopes), true, tolerance = 0.03)
  expect_equal(c(slopes(hide(set$x, 0.2), set$age)$covariates$slopes), true, tolerance = 0.04)
  twice <- slopes(set$x, data.frame(years = set$age, days = 365 * set$age))$covariates$slopes
  expect_equal(c(c(1, 365) %*% twice), true, tolerance = 0.03)
})

test_that("a covariate that follows the classes gets a warning, and the classes stay", {
  set <- graded(rep(c(30, 50, 70), each = 40) + withr::with_seed(4, rnorm(120, sd = 4)))
  expect_mistake(fit <- deeplrr(set$clean, 3, covariates = set$age), "confounded", "`covariates`")
  expect_same_partition(labels(fit), set$labels)
  expect_lt(max(abs(fit$data$steps$covariates$slopes)), 0.1)
  expect_warning(
    too_few(deeplrr(set$clean, 3, covariates = set$labels)), class = "deeplrr_warning_confounded"
  )
})

test_that("counts stay sparse, and lose the gradient in their coordinates", {
  cells <- cell_counts(size = 40, depth = 2000)
  withr::local_seed(1)
  day <- rnorm(120)
  x <- sparse_copy(round(cells$x * exp(outer(day, rnorm(300, sd = 0.4)))))
  follows <- function(fit) max(abs(cor(features(fit, "scores")[, 1:4], day)))
  fit <- deeplrr(x, 3, covariates = day)
  expect_s4_class(fit$data$x, "dgCMatrix")
  expect_same_partition(labels(fit), cells$labels)
  expect_gt(follows(deeplrr(x, 3)), 0.8)
  expect_lt(follows(fit), 0.25)
})

test_that("covariates come from columns or by name, for new samples too", {
  set <- graded()
  table <- data.frame(set$x, age = set$age)
  fit <- deeplrr(table, 3, covariates = "age")
  expect_equal(ncol(fit$data$x), 20)
  expect_identical(expect_silent(predict(fit, table[120:1, ])), rev(labels(fit)))
  named <- rev(stats::setNames(set$age, rownames(set$x)))
  expect_identical(labels(deeplrr(set$x, 3, covariates = named)), labels(fit))
  dates <- as.Date("2020-01-01") + set$age
  expect_same_partition(labels(deeplrr(set$x, 3, covariates = dates)), set$labels)
  expect_message(predict(fit, set$clean), class = "deeplrr_message_no_covariates")
})

test_that("covariates that cannot be used say why", {
  set <- graded()
  refuse <- function(covariates, pattern, ...) {
    expect_refusal(deeplrr(set$x, 3, covariates = covariates, ...), "argument", pattern)
  }
  refuse(set$age[-1], "has length 119")
  refuse(replace(set$age, 2, NA), "NA or infinite for sample `s2`")
  refuse(factor(set$labels), "Give groups, such as donors, as `batch`")
  refuse("height", "names column `height`")
  refuse(set$age, "`covariates` needs preset", preset = "paper")
  expect_message(
    fit <- deeplrr(set$clean, 3, covariates = rep(1, 120)), "does not vary",
    class = "deeplrr_message_unmet"
  )
  plain <- deeplrr(set$clean, 3)
  expect_identical(fit$confidence, plain$confidence)
  expect_refusal(predict(plain, set$x, covariates = set$age), "argument", "was given one")
  expect_refusal(predict(plain, covariates = set$age), "argument", "which is missing")
})

test_that("equal rows with different covariates are different samples", {
  set <- graded()
  set$x[2, ] <- set$x[1, ]
  scores <- features(deeplrr(set$x, 3, covariates = replace(set$age, 1:2, c(20, 80))), "scores")
  expect_gt(max(abs(scores[1, ] - scores[2, ])), 0.1)
  expect_equal(max(deeplrr(set$x, 3, covariates = set$age)$data$node), 120)
})

test_that("overlapping classes stay if a covariate without effect follows them", {
  set <- blobs(0.8 * gaussian_noise(4, 25, 8), 70)
  age <- 8 * set$labels + c(3 * gaussian_noise(280, 1, 9))
  alone <- accuracy(deeplrr(set$x, 4), set$labels)
  expect_gt(accuracy(quietly(deeplrr(set$x, 4, covariates = age)), set$labels), alone - 0.03)
})

test_that("a covariate of two values that follows the classes gets its own slope", {
  set <- batched_blobs(list(1:3), size = 60, shift = 0)
  sex <- withr::with_seed(1, runif(180) < c(0.2, 0.5, 0.8)[set$labels])
  slopes <- quietly(deeplrr(set$x + 2 * sex, 3, covariates = sex))$data$steps$covariates$slopes
  expect_lt(max(abs(slopes - 2)), 0.5)
})

test_that("a wrong value of a covariate, or a wild entry, leaves the other samples right", {
  set <- graded()
  cases <- list(
    list(set$x, replace(set$age, 7, 9999)), list(set$x, replace(set$age, 7, 190)),
    list(replace(set$x, 7, 1e5), set$age)
  )
  for (case in cases) {
    fit <- quietly(deeplrr(case[[1]], 3, covariates = case[[2]]))
    expect_same_partition(labels(fit)[-7], set$labels[-7])
  }
})

test_that("new covariates must be the fitted ones, in a unit that can be converted", {
  set <- graded()
  day <- as.Date("2020-01-01") + set$age
  fit <- deeplrr(set$x, 3, covariates = day)
  expect_identical(predict(fit, set$x, covariates = as.POSIXct(day)), labels(fit))
  expect_refusal(predict(fit, set$x, covariates = set$age), "input", "must hold dates")
  table <- data.frame(set$x, age = set$age)
  fit <- deeplrr(table, 3, covariates = table$age)
  expect_identical(expect_silent(predict(fit, table)), labels(fit))
  expect_refusal(predict(fit, table, covariates = "f1"), "argument", "`age`, and has `f1`")
  for (unit in c(12, 1 / 12)) {
    expect_stopped(predict(fit, set$x, covariates = unit * set$age), "same unit")
  }
  twice <- deeplrr(set$x, 3, covariates = cbind(age = set$age, age = set$age^2))
  expect_named(twice$data$covariates$table, c("age", "age.1"))
  expect_no_match(methods_text(quietly(deeplrr(set$x, 3, covariates = rep(1, 120)))), "regressed")
})
