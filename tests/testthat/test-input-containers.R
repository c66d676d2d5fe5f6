counts <- named_counts()
logged <- log1p(counts)

test_that("summarised and single-cell experiments are fitted by column", {
  skip_if_not_installed("SingleCellExperiment")
  assays <- list(logcounts = logged, counts = Matrix::Matrix(counts, sparse = TRUE))
  expect_container(SummarizedExperiment::SummarizedExperiment(assays), "logcounts")
  cells <- SingleCellExperiment::SingleCellExperiment(assays)
  expect_container(cells, "logcounts")
  for (method in c(clustering_methods, function(x, k, ...) robust_pca(x, ...))) {
    fit <- too_few(method(cells, 3, assay = "logcounts"))
    expect_identical(fitted(fit), fitted(too_few(method(t(logged), 3))))
  }
  expect_identical(samples_of(cells, keep = TRUE)$x, Matrix::t(assays$counts))
  unnamed <- SummarizedExperiment::SummarizedExperiment(list(counts))
  expect_identical(samples_of(unnamed)$x, t(counts))
  expect_refusal(predict(deeplrr(cells, 3), unnamed), "input", "`newdata` has no assay \"counts\"")
  expect_refusal(deeplrr(SummarizedExperiment::SummarizedExperiment(), 2), "input", "no assay")
})

test_that("a delayed assay is transposed without being read", {
  skip_if_not_installed("SummarizedExperiment")
  huge <- DelayedArray::ConstantArray(c(1e5, 1e6), 1)
  kept <- samples_of(SummarizedExperiment::SummarizedExperiment(list(a = huge)), keep = TRUE)$x
  expect_s4_class(kept, "DelayedMatrix")
  expect_equal(dim(kept), c(1e6, 1e5))
})

test_that("an ExpressionSet is fitted by column", {
  skip_if_not_installed("Biobase")
  values <- Biobase::assayDataNew(exprs = counts, adjusted = logged)
  expect_container(Biobase::ExpressionSet(values), "adjusted")
})

test_that("the lists of edgeR and limma are fitted by column", {
  skip_if_not_installed("edgeR")
  skip_if_not_installed("limma")
  genes <- edgeR::DGEList(counts)
  fit <- deeplrr(genes, 3)
  expect_identical(labels(fit), labels(deeplrr(t(counts), 3)))
  expect_identical(predict(fit, genes[, 1:5]), predict(fit, t(counts)[1:5, ]))
  voomed <- limma::voom(genes)
  expect_identical(samples_of(voomed)$x, t(voomed$E))
  expect_equal(samples_of(voomed, assay = "weights")$x, t(voomed$weights), ignore_attr = TRUE)
  expect_refusal(deeplrr(genes, 3, assay = "E"), "input", "It has \"counts\"")
})

test_that("phyloseq's tables are read the way they say", {
  # The slots are phyloseq's, which is too large to install for this.
  table <- local_class("otu_table", contains = "matrix", slots = c(taxa_are_rows = "logical"))
  whole <- local_class("phyloseq", slots = c(otu_table = "ANY"))
  forms <- list(table(counts, taxa_are_rows = TRUE), table(t(counts), taxa_are_rows = FALSE))
  for (form in c(forms, whole(otu_table = forms[[1]]))) {
    expect_identical(samples_of(form)$x, t(counts))
  }
})

test_that("a list of tables is told to choose one", {
  kinds <- list(`Gene Expression` = sparse_copy(counts), ADT = sparse_copy(counts[1:5, ]))
  expect_refusal(deeplrr(kinds), "input", "t\\(x\\[\\[\"Gene Expression\"\\]\\]\\)")
  expect_refusal(deeplrr(list(iris, iris)), "input", "x\\[\\[1\\]\\]")
  expect_refusal(deeplrr(list(a = "no", counts = counts)), "input", "element `counts`")
})

test_that("`assay` and unknown classes get clear errors", {
  expect_refusal(deeplrr(counts, 3, assay = "counts"), "argument", "only if `x` is a Bioconductor")
  expect_refusal(deeplrr(counts, 3, assay = 1), "argument", "`assay` must be a single string")
  foreign <- asS4(structure(list(), class = structure("Cells", package = "notInstalled")))
  expect_refusal(deeplrr(foreign, 3), "package", "notInstalled")
})
