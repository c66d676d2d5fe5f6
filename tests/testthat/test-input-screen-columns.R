table <- as.data.frame(round(simulated(size = 12, dimension = 2, features = 8)$x, 3))
expected <- labels(deeplrr(table, 3))

screen <- function(x, ...) screen_table(samples_of(x, ..., keep = TRUE))

sparse <- function(x) Matrix::Matrix(as.matrix(x), sparse = TRUE)

test_that("a column of row numbers is left out, in predict() too", {
  for (numbered in list(cbind(X = 1:36, table), unname(cbind(as.matrix(table), 36:1)))) {
    expect_note(fit <- deeplrr(numbered, 3), "left_out", "column (`X`|9) \\(")
    expect_equal(labels(fit), expected)
    expect_equal(predict(fit, numbered), expected)
  }
  withr::local_options(deeplrr.checks = FALSE)
  expect_equal(ncol(expect_silent(screen(numbered))$x), 9)
})

test_that("identifiers and labels are left out wherever they stand", {
  columns <- list(
    id = 1:36, anything = c(19:36, 1:18), patient = 3 * 101:136, PatientID = 7 * 36:1,
    sample_no = 3 * 1:36, Subject.Number = rep(1:9, 4), `record id` = c(NA, 5 * 1:35),
    Id = 1e12 + (1:36)^2, key = (1:36)^2, label = rep(0:2, 12), Class = rep(c(-1, 1), 18),
    y = rep(1:3, 12), cell_type = rep(1:4, 9), target = rep(c(TRUE, FALSE), 18), none = rep(NA, 36)
  )
  for (name in names(columns)) {
    for (after in c(3, 8)) {
      x <- data.frame(append(table, columns[name], after), check.names = FALSE)
      for (form in list(x, sparse(x))) {
        expect_note(kept <- screen(form), "left_out", ticked(name))
        expect_identical(colnames(kept$x), names(table))
      }
    }
  }
  expect_note(deeplrr(cbind(label = rep(1:3, 12), table), 3), "left_out", "~ . \\+ label")
  expect_note(screen(~ ., data = cbind(table, id = 1:36)), "left_out", "`id`")
  expect_equal(ncol(expect_silent(screen(~ . + id, data = cbind(id = 1:36, table)))$x), 9)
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
  expect_message(screen(cbind(words, doc_id = 3 * 1:60)), "column `doc_id`")
})

test_that("a row of totals is ignored, wherever it stands and however rounded", {
  x <- unname(as.matrix(iris[1:4]))
  totals <- rbind(x, colSums(x))
  expect_note(fit <- deeplrr(totals, 3), "totals", "row 151")
  expect_identical(labels(fit), c(labels(deeplrr(x, 3)), NA))
  expect_stopped(robust_pca(totals), "x\\[-151, \\]")
  ignores <- function(x, row) {
    expect_equal(unname(which(Matrix::rowSums(!is.na(quietly(screen(x))$x)) == 0)), row)
  }
  ignores(sparse(totals), 151)
  ignores(totals[c(1:9, 151, 10:150), ], 10)
  ignores(rbind(round(colSums(x)), x), 1)
  ignores(rbind(table, colSums(table)), 37)
  holes <- hide(x, 0.05)
  ignores(rbind(holes, colSums(holes, na.rm = TRUE)), 151)
  ignores(rbind(mtcars, Mean = colMeans(mtcars)), 33)
  long <- x[rep(1:150, 1000), ]
  ignores(rbind(long, colSums(long)), 150001)
  ward <- patients()$x[1:3]
  summed <- rbind(ward, data.frame(t(colSums(ward[1:2])), ward = NA))
  found <- function(x) unname(labels(quietly(deeplrr(x, 3))))
  expect_identical(found(summed), c(found(ward), NA))
})

test_that("totals, unassigned reads and the NaN of a scaled constant are no features", {
  x <- as.matrix(iris[1:4])
  expect_identical(quietly(screen(cbind(x, all = rowSums(x))))$x, x)
  expect_identical(colnames(quietly(screen(scale(cbind(x, flat = 2))))$x), colnames(x))
  counts <- `colnames<-`(cell_counts(depth = 2000)$x, paste0("G", 1:300))
  for (name in c("__no_feature", "X__ambiguous", "N_unmapped", "N_noFeature", "UNMAPPED")) {
    more <- `colnames<-`(cbind(counts, 300 + counts[, 1]), c(colnames(counts), name))
    expect_note(kept <- screen(sparse(more)), "left_out", name)
    expect_identical(kept$x, sparse(counts))
  }
  skip_if_not_installed("SummarizedExperiment")
  object <- SummarizedExperiment::SummarizedExperiment(t(more))
  expect_identical(quietly(screen(object))$x, counts)
})

test_that("a million sparse rows are screened without being made dense", {
  x <- Matrix::sparseMatrix(
    c(1:1e6, 1:3), c(rep(7, 1e6), 1:3), x = c(1:1e6, 1:3), dims = c(1e6, 1e5)
  )
  expect_note(kept <- screen(x), "left_out", "column 7")
  expect_identical(kept$x, x[, -7])
})

test_that("a count under the name of a number is a feature, and a number is none", {
  withr::local_seed(1)
  set <- blobs(4 * diag(3), 40)
  x <- as.data.frame(set$x[sample(120), ])
  counts <- list(rpois(120, 20), round(1e6 * (9 + x[[1]]) + runif(120, 0, 1e6)))
  for (name in c("cell_number", "CaseNo", "y")) {
    for (count in counts) {
      expect_identical(ncol(expect_silent(screen(`[<-`(x, name, value = count)))$x), 4L)
    }
  }
  for (number in list(sample(1e5, 120), sample(rep(1:30, 4)), sort(counts[[1]]))) {
    expect_note(screen(cbind(x, cell_number = number)), "left_out", "`cell_number`")
  }
})

test_that("several rows of summaries are all ignored", {
  x <- `rownames<-`(iris[1:4], paste0("s", 1:150))
  blank <- function(x) unname(which(is.na(quietly(screen(x))$x[, 1])))
  expect_equal(blank(rbind(x, Total = colSums(x), Mean = colMeans(x))), 151:152)
  expect_equal(blank(rbind(x, colSums(x), Mean = colMeans(x), SD = sapply(x, sd))), 151:153)
  expect_length(blank(rbind(x, SD = x[1, ], Max = x[2, ])), 0)
})
