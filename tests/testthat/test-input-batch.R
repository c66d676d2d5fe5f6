batches_of <- function(values, x) fitted_about(list(values = values), "batch", x)$table

test_that("batches are matched by name, and unused levels are dropped", {
  x <- matrix(0, 4, 2, dimnames = list(letters[1:4], NULL))
  batch <- factor(c(d = "u", c = "u", b = "v", a = "v", e = "w"), c("none", "u", "v", "w"))
  expected <- factor(c("v", "v", "u", "u"))
  expect_identical(batches_of(batch, x), data.frame(batch = expected))
  expect_identical(batches_of(data.frame(site = batch), x), data.frame(site = expected))
  expect_identical(batches_of(cbind(run = c(2, 2, 1, 1)), x)$run, factor(c(2, 2, 1, 1)))
  expect_refusal(batches_of(batch[-1], x), "argument", "no sample `d`")
})

test_that("a wrong batch is refused with its cause", {
  x <- matrix(0, 60, 2)
  refuse <- function(batch, pattern) {
    expect_refusal(batches_of(batch, x), "argument", pattern)
  }
  refuse(1:3, "length 3, but there are 60 samples")
  refuse("donor", "only a table or a container has columns")
  refuse(c(NA, rep(1, 59)), "NA or empty for sample 1")
  refuse(data.frame(site = "a", age = 1:60 / 2), "Column `age` of `batch` looks like a continuous")
  refuse(rep(21:45, length.out = 60), "continuous")
  refuse(paste0("s", 1:60), "names samples")
  refuse(as.list(1:60), "a vector, a data frame")
  refuse(data.frame(), "no columns")
})

test_that("columns of a table give the batches, and are no features", {
  set <- batched_blobs()
  table <- data.frame(set$x, donor = set$batch)
  expected <- labels(deeplrr(set$x, 3, batch = set$batch))
  fit <- expect_silent(deeplrr(table, 3, batch = "donor"))
  expect_identical(labels(fit), expected)
  expect_identical(labels(deeplrr(~., 3, data = table, batch = "donor")), expected)
  expect_identical(expect_silent(predict(fit, table)), expected)
  expect_identical(expect_silent(augment(fit, newdata = table))$.cluster, factor(unname(expected)))
  expect_identical(labels(expect_silent(deeplrr(table, 3, batch = table$donor))), expected)
  expect_identical(labels(expect_silent(deeplrr(table, 3, batch = table["donor"]))), expected)
  names(table)[21] <- "person"
  expect_identical(predict(fit, table, batch = "person"), expected)
  expect_refusal(deeplrr(table, 3, batch = "donor"), "argument", "column `donor`, which the data")
})

test_that("containers give the batches by name", {
  set <- batched_counts()
  expected <- labels(deeplrr(set$x, 3, batch = set$batch))
  about <- data.frame(run = set$batch, row.names = rownames(set$x))
  expect_batches <- function(object) {
    fit <- deeplrr(object, 3, batch = "run")
    expect_identical(labels(fit), expected)
    expect_identical(expect_silent(predict(fit, object)), expected)
  }
  skip_if_not_installed("SummarizedExperiment")
  expect_batches(SummarizedExperiment::SummarizedExperiment(t(set$x), colData = about))
  skip_if_not_installed("Biobase")
  expect_batches(Biobase::ExpressionSet(t(set$x), Biobase::AnnotatedDataFrame(about)))
  skip_if_not_installed("edgeR")
  expect_batches(edgeR::DGEList(t(set$x), samples = about))
  skip_if_not_installed("SeuratObject")
  cells <- seurat_cells(t(set$x))
  cells$run <- set$batch
  expect_batches(cells)
})

test_that("batches are told apart and matched by value", {
  x <- matrix(0, 6, 2)
  expect_equal(nlevels(batches_of(rep(1e15 + 1:3, 2), x)$batch), 3)
  set <- batched_blobs()
  number <- 100000L * as.integer(factor(set$batch))
  fit <- deeplrr(set$x, 3, batch = number)
  expected <- predict(fit, set$x[1:3, ], "scores", batch = number[1:3])
  for (same in list(as.double(number), factor(as.double(number)))) {
    expect_identical(predict(fit, set$x[1:3, ], "scores", batch = same[1:3]), expected)
  }
})

test_that("a container whose barcodes repeat gives its batches", {
  skip_if_not_installed("SummarizedExperiment")
  set <- batched_counts()
  expected <- unname(labels(deeplrr(set$x, 3, batch = set$batch)))
  rownames(set$x)[5:6] <- rownames(set$x)[1:2]
  object <- SummarizedExperiment::SummarizedExperiment(t(set$x))
  object$run <- set$batch
  for (batch in list("run", SummarizedExperiment::colData(object))) {
    expect_identical(unname(labels(deeplrr(object, 3, batch = batch))), expected)
  }
})
