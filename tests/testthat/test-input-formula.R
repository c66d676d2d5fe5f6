columns_of <- function(formula, data = iris) colnames(samples_of(formula, data = data)$x)

test_that("every method takes a formula, and predicts from the whole table", {
  data <- simulated()
  table <- data.frame(name = "a", data$x, label = data$labels, row.names = paste0("s", 1:60))
  for (method in clustering_methods) {
    expect_silent(fit <- method(~ . - name - label, data = table, k = 3))
    expect_identical(labels(fit), labels(method(table[2:41], 3)))
    expect_named(labels(fit), rownames(table))
    expect_identical(predict(fit, table), predict(fit, table[2:41]))
  }
  formula <- ~ . - name - label
  expect_identical(fitted(robust_pca(formula, data = table)), fitted(robust_pca(table[2:41])))
  expect_equal(nobs(too_few(tune_deeplrr(formula, 3, 0.5, layers = 1, data = table))$fit), 60)
})

test_that("the columns are those that terms() finds", {
  formulas <- list(
    ~ . - Species, ~ Petal.Width + Sepal.Length, ~ . - (Species + Petal.Width) - 1,
    ~ 0 + Petal.Width + . - Species, ~ log(Petal.Width) + I(Sepal.Length^2),
    ~ -Species + Sepal.Width, ~ . - Species - Sepal.Width + Sepal.Width
  )
  for (formula in formulas) {
    expect_identical(columns_of(formula), labels(terms(formula, data = iris)))
  }
})

test_that("wide, sparse and oddly named tables work", {
  wide <- matrix(1, 2, 30000, dimnames = list(NULL, paste0("g-", 1:30000)))
  expect_identical(columns_of(~ . - `g-2`, as.data.frame(wide)), colnames(wide)[-2])
  long_sum <- reformulate(ticked(colnames(wide)[1:1500]))
  expect_identical(columns_of(long_sum, wide), colnames(wide)[1:1500])
  sparse <- Matrix::Matrix(wide, sparse = TRUE)
  expect_identical(samples_of(~ . - `g-1`, data = sparse, keep = TRUE)$x, sparse[, -1])
})

test_that("new samples get the fitted transformation", {
  fit <- deeplrr(~ scale(Petal.Width) + log(Petal.Length) + poly(Sepal.Width, 2), 3, data = iris)
  expect_equal(as_newdata(fit, iris[1:3, ], "labels"), fit$data$x[1:3, ], ignore_attr = TRUE)
  expect_refusal(predict(fit, iris[-3]), "input", "lacks.*`Petal.Length`")
})

test_that("a formula that cannot be followed is refused", {
  run <- function(formula, data = iris) deeplrr(formula, data = data, k = 3)
  expect_refusal(run(Species ~ .), "argument", "~ . - Species")
  expect_refusal(run(~ . - species), "input", "lacks.*`species`")
  expect_note(run(~ .), "left_out", "`Species`")
  expect_refusal(run(~ Sepal.Length * Sepal.Width), "argument", "inside I")
  expect_refusal(run(~ Species - Species), "argument", "no column")
  expect_refusal(run(~ log(Species)), "input", "`log.Species.` failed")
  expect_refusal(run(~ mean(Sepal.Width)), "input", "each row")
  expect_refusal(run(~ ., cbind(iris[1:2], iris[1])), "input", "distinct.*`Sepal.Length`")
  expect_refusal(deeplrr(~ ., iris, 3), "argument", "`data = `")
  expect_refusal(run(iris[1:4]), "argument", "only if `x` is a formula")
})
