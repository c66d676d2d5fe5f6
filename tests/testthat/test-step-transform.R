cells <- cell_counts()
x <- cells$x[, colSums(cells$x) > 0]
choices <- c("none", "counts", "text", "standardise")

plain <- list(
  none = x,
  counts = log1p(x * median(rowSums(x)) / rowSums(x)),
  text = t(t(log1p(x)) * log((nrow(x) + 1) / colSums(x > 0))),
  standardise = t(t(x) / sqrt(colMeans(scale(x, scale = FALSE)^2)))
)

for (choice in choices) {
  test_that(paste("prepare =", choice, "is what plain R gives, dense or sparse"), {
    fits <- quietly(lapply(list(x, sparse_copy(x)), deeplrr, 3, prepare = choice))
    for (fit in fits) {
      expect_identical(fit$prepare, choice)
      expect_output(print(fit), paste("Preparation:", choice))
      prepared <- as_dense(prepared_rows(fit$data, seq_len(nrow(x)), quiet_engine()))
      expect_equal(prepared, plain[[choice]], ignore_attr = TRUE)
      undone <- apply_recipe(prepared, fit$data$recipe, rowSums(x), quiet_engine(), undo = TRUE)
      expect_equal(undone, x, ignore_attr = TRUE)
    }
    expect_identical(labels(fits[[1]]), labels(fits[[2]]))
    expect_equal(fitted(fits[[1]]), fitted(fits[[2]]), tolerance = 1e-3)
  })

  test_that(paste("predict() replays", choice, "as it was learnt, whatever the batch"), {
    for (lambda in list(NULL, 0.3)) {
      fit <- quietly(deeplrr(x, 3, layers = 2, lambda = lambda, prepare = choice))
      own <- function(type) features(fit, type, 1)[c(70, 2), ]
      for (new in list(x[c(70, 2), ], sparse_copy(x[c(70, 2), ]))) {
        expect_lt(relative_error(predict(fit, new, "scores"), own("scores")), 1e-3)
        # After a logarithm, a new sample's part is stretched as the sample is, not as its model.
        bound <- if (choice %in% c("counts", "text")) 0.3 else 1e-3
        expect_lt(relative_error(predict(fit, new, "salient", 1), own("salient")), bound)
      }
    }
  })

  test_that(paste("missing values work with", choice), {
    holed <- hide(x, 0.03)
    for (lambda in list(NULL, 0.3)) {
      fit <- quietly(deeplrr(holed, 3, layers = 2, lambda = lambda, prepare = choice))
      expect_gt(accuracy(fit, cells$labels), 0.9)
      expect_true(all(is.finite(fitted(fit))))
      expect_equal(is.na(residuals(fit)), is.na(holed))
      expect_gt(mean(predict(fit, holed) == labels(fit)), 0.9)
    }
  })
}

test_that("an impossible preparation names its cause", {
  signed <- replace(x, cbind(4, 7), -1)
  for (choice in c("counts", "text")) {
    expect_refusal(deeplrr(signed, 3, prepare = choice), "input", "negative.*row 4, column 7")
    fit <- quietly(deeplrr(x, 3, prepare = choice))
    expect_refusal(predict(fit, signed), "input", "`newdata` has negative.*row 4, column 7")
  }
  for (bad in list("log", TRUE, NA, c("text", "counts"))) {
    expect_refusal(deeplrr(x, 3, prepare = bad), "argument", "`prepare`")
  }
})

test_that("constant and empty columns can be standardised", {
  table <- cbind(as.matrix(iris[1:4]), 7, 0)
  fit <- deeplrr(table, 2, prepare = "standardise")
  expect_identical(labels(fit), labels(deeplrr(table[, 1:4], 2, prepare = "standardise")))
  # Once standardised, flower 42 lies about midway between its species and the next.
  expect_same_partition(labels(fit)[-42], iris$Species[-42] == "setosa")
  expect_equal(fit$data$recipe$weights[5], 1 / 7)
  expect_equal(fitted(fit)[, 6], double(150))
})
