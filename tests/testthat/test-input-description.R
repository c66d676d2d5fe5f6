test_that("new data in another unit or transformation is refused", {
  flowers <- as.matrix(iris[1:4])
  counts <- cell_counts(depth = 600)$x
  pairs <- list(
    list(scale(flowers), flowers), list(flowers, scale(flowers)), list(log1p(counts), counts),
    list(counts, log1p(counts)), list(scale(mixed_units()), mixed_units())
  )
  for (pair in pairs) {
    fit <- quietly(deeplrr(pair[[1]], 3))
    expect_stopped(predict(fit, pair[[2]]), "unlike the fitted")
    expect_mistake(predict(fit, pair[[2]][1, ]), "unlike", "unlike the fitted")
    expect_silent(predict(fit, pair[[2]], reject = TRUE))
    expect_silent(predict(fit, pair[[1]]))
    expect_silent(predict(fit, pair[[2]], "outlier"))
  }
  fit <- quietly(deeplrr(mixed_units(), 3))
  expect_mistake(predict(fit, mixed_units()[, c(2, 1, 3:13)]), "unlike", "column 2")
  expect_stopped(augment(fit, newdata = 10 * mixed_units()), "larger")
  expect_stopped(predict(robust_pca(flowers), 10 * flowers), "larger")
})

test_that("other samples, one class, a few outliers and another depth pass", {
  fit <- quietly(deeplrr(scale(iris[1:4])[c(TRUE, FALSE), ], 3))
  for (rows in list(1:150, 1:50, 101:150, 132)) {
    expect_silent(predict(fit, scale(iris[1:4])[rows, ]))
  }
  expect_silent(predict(fit, rbind(scale(iris[1:4]), 50, 60)))
  fit <- deeplrr(cell_counts()$x, 3)
  expect_silent(predict(fit, cell_counts(depth = 800)$x))
})

test_that("a new class is labelled, with a warning", {
  fit <- deeplrr(iris[1:50, 1:4], 1)
  expect_mistake(expect_length(predict(fit, iris[101:150, 1:4]), 50), "unlike", "Petal.Length")
})

test_that("names match as make.names() leaves them, either way", {
  x <- `colnames<-`(as.matrix(iris[1:4]), c("HLA-A", "2b", "if", "plain"))
  for (pair in list(list(x, data.frame(x, id = "a")[5:1]), list(data.frame(x), x[, 4:1]))) {
    fit <- deeplrr(pair[[1]], 3)
    expect_identical(expect_silent(predict(fit, pair[[2]], "scores")), predict(fit, x, "scores"))
  }
  expect_identical(pair_names(c("CD4+", "CD4-"), c("CD4.", "CD4-"), "x"), 1:2)
  expect_identical(pair_names(c("CD4+", "CD4-"), "CD4.", "x"), c(NA_integer_, NA))
  expect_identical(pair_names("CD4+", "CD4-", "x"), NA_integer_)
})

test_that("automatic names that have moved are refused", {
  table <- as.data.frame(unname(cbind(0.5, as.matrix(iris[1:4]))))
  fit <- deeplrr(table[-1], 3)
  expect_stopped(predict(fit, stats::setNames(table[-1], paste0("V", 1:4))), "`V1` to `V4`")
  expect_identical(predict(fit, unname(table[-1])), predict(fit, table))
})

test_that("levels that read.csv() has retyped are still the fitted ones", {
  x <- transform(patients()$x, sex = ifelse(smoker, "F", "M"), room = c("01", "02", "7a"))
  fit <- quietly(deeplrr(x, 3))
  some <- `rownames<-`(x[x$sex == "F" & x$room != "7a", ], NULL)
  read <- utils::type.convert(some, as.is = TRUE)
  expect_identical(vapply(read[7:8], class, ""), c(sex = "logical", room = "integer"))
  expect_identical(expect_silent(predict(fit, read, "scores")), predict(fit, some, "scores"))
  expect_identical(levels(batch_factor(FALSE, "`batch`", x, c("F", "M"))), "F")
})

test_that("durations and dates come in the fitted unit", {
  x <- transform(patients()$x, stay = as.difftime(pulse, units = "days"))
  fit <- quietly(deeplrr(x, 3))
  hours <- transform(x, stay = as.difftime(24 * pulse, units = "hours"))
  expect_equal(predict(fit, hours, "scores"), predict(fit, x, "scores"))
  expect_refusal(predict(fit, transform(x, stay = pulse)), "input", "`stay`.*durations")
})

test_that("a covariate with codes, or one that was centred on one side only, is refused", {
  age <- withr::with_seed(1, runif(120, 20, 80))
  x <- blobs(6 * diag(8)[1:3, ])$x + age / 5
  expect_stopped(deeplrr(x, 3, covariates = replace(age, 1:8, -999)), "-999 far from")
  fit <- quietly(deeplrr(x, 3, covariates = age))
  expect_stopped(predict(fit, x, covariates = age - 55), "same unit")
})

test_that("the description alone reads new samples as the whole fit does", {
  table <- cbind(patients()$x, site = c("a", "b"), age = withr::with_seed(1, runif(90, 20, 80)))
  fit <- quietly(deeplrr(table, 3, batch = "site", covariates = "age"))
  described <- list(data = fitted_description(fit$data), shape = fit$shape)
  new <- table[9:1, 8:1]
  expect_identical(
    study_newdata(described, new, "labels", NULL), study_newdata(fit, new, "labels", NULL)
  )
  expect_identical(nrow(described$data$x) + nrow(described$data$batch$table), 0L)
})
