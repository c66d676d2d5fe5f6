table <- as.data.frame(round(subspaces(size = 12, dimension = 2, features = 8)$x, 3))
expected <- labels(deeplrr(table, 3))

screen <- function(x, ...) screen_table(samples_of(x, ..., keep = TRUE))

sparse <- function(x) Matrix::Matrix(as.matrix(x), sparse = TRUE)

test_that("a column of row numbers is dropped, in predict() too", {
  numbered <- cbind(X = 1:36, table)
  expect_warning(fit <- deeplrr(numbered, 3), "dropped", class = "deeplrr_warning_row_numbers")
  expect_equal(labels(fit), expected)
  expect_equal(predict(fit, numbered), expected)
  expect_warning(too_few(deeplrr(cbind(time = 1:36, table), 3)), "used as a feature")
})

test_that("identifiers and labels are named wherever they stand", {
  columns <- list(
    id = 1:36, anything = c(19:36, 1:18), patient = rep(101:118, 2), PatientID = 7 * 36:1,
    sample_no = 3 * 1:36, Subject.Number = rep(1:9, 4), `record id` = c(NA, 5 * 1:35),
    Id = 1e12 + (1:36)^2, key = (1:36)^2, label = rep(0:2, 12), Class = rep(c(-1, 1), 18),
    y = rep(1:3, 12), cell_type = rep(1:4, 9), target = rep(c(TRUE, FALSE), 18)
  )
  for (name in names(columns)) {
    for (after in c(3, 8)) {
      x <- data.frame(append(table, columns[name], after), check.names = FALSE)
      for (form in list(x, sparse(x))) {
        expect_warning(kept <- screen(form), ticked(name), class = "deeplrr_warning_identifier")
        expect_equal(ncol(kept$x), 9)
      }
    }
  }
  expect_warning(deeplrr(cbind(label = rep(1:3, 12), table), 3), "~ . - label", fixed = TRUE)
  expect_warning(screen(unname(cbind(as.matrix(table), 1:36))), "column 9")
  expect_warning(screen(~ ., data = cbind(table, id = 1:36)), "`id`")
  expect_silent(screen(~ . + id, data = cbind(id = 1:36, table)))
})

test_that("measurements are not taken for identifiers or totals", {
  withr::local_seed(1)
  terms <- outer(letters, letters, paste0)[1:60]
  words <- matrix(rpois(3600, 0.5), 60, dimnames = list(NULL, terms))
  colnames(words)[1:4] <- c("patient", "class", "group", "number")
  innocent <- list(
    mtcars, iris[1:4], USArrests, swiss, quakes, optdigits$x, scale(iris[1:4]), words,
    sparse(words),
    apply(table, 2, rank, ties.method = "first"), matrix(1, 30, 6), rbind(scale(table), 0),
    cbind(table, ID1 = rpois(36, 3), lipid = rpois(36, 3), index = runif(36), group = rnorm(36)),
    cbind(table, x = rep(1:6, 6), y = rep(1:6, each = 6))
  )
  for (x in innocent) {
    expect_silent(screen(x))
  }
  expect_warning(screen(cbind(words, doc_id = 3 * 1:60)), "column `doc_id`")
})

test_that("totals are named, wherever they stand and however rounded", {
  x <- unname(as.matrix(iris[1:4]))
  totals <- rbind(x, colSums(x))
  expect_warning(deeplrr(totals, 3), "row 151", class = "deeplrr_warning_totals")
  expect_warning(screen(sparse(totals)), "row 151")
  expect_warning(screen(totals[c(1:9, 151, 10:150), ]), "row 10")
  expect_warning(screen(rbind(round(colSums(x)), x)), "row 1,")
  expect_warning(screen(rbind(table, colSums(table))), "row 37")
  holes <- hide(x, 0.05)
  expect_warning(screen(rbind(holes, colSums(holes, na.rm = TRUE))), "row 151")
  expect_warning(screen(rbind(mtcars, Mean = colMeans(mtcars))), "row `Mean`")
  expect_warning(screen(cbind(iris[1:4], all = rowSums(x))), "column `all`")
  long <- x[rep(1:150, 1000), ]
  expect_warning(screen(rbind(long, colSums(long))), "row 150,?001")
  expect_warning(screen(cbind(long, rowSums(long))), "column 5")
})

test_that("the NaN from scaling a constant is explained", {
  scaled <- scale(cbind(table, flat = 2))
  for (form in list(scaled, as.data.frame(scaled))) {
    expect_refusal(deeplrr(form, 3), "input", "column `flat`.*constant column")
  }
  expect_refusal(deeplrr(t(scaled), 3), "input", "row `flat`.*constant row")
})

test_that("a million sparse rows are screened without being made dense", {
  x <- Matrix::sparseMatrix(
    c(1:1e6, 1:3), c(rep(7, 1e6), 1:3), x = c(1:1e6, 1:3), dims = c(1e6, 1e5)
  )
  expect_warning(kept <- screen(x), "column 7")
  expect_identical(kept$x, x)
})

test_that("a column that would dominate the fit is named", {
  times <- 1.7e9 + 977 * (1:300)^2
  pixels <- optdigits$x[1:300, ]
  expect_slip(screened(cbind(pixels, at = times)), "dominant", "column `at`")
  expect_slip(screened(cbind(pixels, a = times, b = 2 * rev(times))), "dominant", "`b` and `a`")
  expect_slip(screened(cbind(pixels, year = 2001:2003)), "dominant", "`year`")
  expect_slip(screened(cbind(mixed_units(300), times)), "dominant", "`times`")
  expect_slip(screened(cbind(pixels, id = times)), "identifier", "`id`")
  expect_silent(screened(cbind(pixels, times), prepare = "standardise"))
  expect_silent(screened(~ . + at, data = data.frame(pixels, at = times)))
  counts <- cell_counts(depth = 2000)$x
  expect_silent(screened(cbind(counts, bloom = c(1e5, 0, 3))))
  expect_slip(screened(cbind(counts, at = times[1:90])), "dominant", "`at`")
  for (name in c("__no_feature", "X__ambiguous", "N_unmapped", "N_noFeature", "UNMAPPED")) {
    x <- cbind(counts, 300 + counts[, 1])
    colnames(x) <- c(paste0("G", 1:300), name)
    expect_slip(screened(sparse(x)), "dominant", name)
  }
})
