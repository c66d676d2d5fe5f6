counts <- named_counts()
fit <- deeplrr(t(counts), 3)
shuffled <- c(31:60, 1:30)
scores <- features(fit, "scores")

expect_results <- function(object, stored_scores, rows = shuffled) {
  expect_equal(as.integer(object$.cluster), unname(labels(fit)[rows]))
  expect_equal(unname(object$.confidence), unname(predict(fit, type = "confidence")[rows]))
  expect_equal(unname(object$.outlier), unname(predict(fit, type = "outlier")[rows]))
  expect_equal(stored_scores, scores[rows, ], ignore_attr = TRUE)
}

test_that("experiments get the results by name", {
  skip_if_not_installed("SingleCellExperiment")
  assays <- list(counts = counts[, shuffled])
  plain <- augment(fit, SummarizedExperiment::SummarizedExperiment(assays))
  expect_results(plain, plain$.scores)
  cells <- augment(fit, SingleCellExperiment::SingleCellExperiment(assays))
  expect_results(cells, SingleCellExperiment::reducedDim(cells, "deeplrr"))
  expect_identical(SingleCellExperiment::colLabels(cells), cells$.cluster)
  expect_equal(nlevels(augment(recluster(fit, 2), cells)$label), 2)
  cells$label <- "mine"
  expect_identical(augment(fit, cells)$label, cells$label)
  part <- augment(fit, plain[, 1:9])
  expect_results(part, part$.scores, shuffled[1:9])
  expect_s3_class(augment(fit, newdata = cells), "data.frame")
})

test_that("samples that were not fitted get NA, or are predicted from an assay", {
  skip_if_not_installed("SummarizedExperiment")
  as_object <- function(x) SummarizedExperiment::SummarizedExperiment(list(counts = x))
  more <- as_object(cbind(new = counts[, 7], counts))
  expect_message(partly <- augment(fit, more), "1 of the 61", class = "deeplrr_message_unfitted")
  expect_results(partly, partly$.scores, c(NA, 1:60))
  placed <- expect_silent(augment(fit, more, assay = "counts"))
  expect_equal(as.integer(placed$.cluster), unname(c(predict(fit, counts[, 7]), labels(fit))))
  expect_equal(placed$.scores[1, ], scores[7, ], tolerance = 1e-4)
  expect_refusal(augment(fit, more[, 1]), "input", "none of its samples")
  expect_refusal(augment(fit, more[, c(2, 2)]), "input", "`c1` repeats")
  unnamed <- augment(fit, as_object(unname(counts)))
  expect_results(unnamed, unnamed$.scores, 1:60)
  expect_refusal(augment(fit, unnamed[, 1:5]), "input", "5 samples and the fit has 60")
  expect_refusal(augment(fit, iris, assay = "counts"), "argument", "`assay`")
})

test_that("a Seurat object gets identities and a reduction, and keeps the old identities", {
  skip_if_not_installed("SeuratObject")
  cells <- seurat_cells(counts[, shuffled])
  SeuratObject::Idents(cells) <- rep(c("a", "b"), 30)
  cells <- expect_silent(augment(fit, cells))
  expect_results(cells, SeuratObject::Embeddings(cells, "deeplrr"))
  expect_identical(SeuratObject::Idents(cells), cells$.cluster)
  again <- expect_silent(augment(recluster(fit, 2), cells))
  expect_equal(nlevels(SeuratObject::Idents(again)), 2)
  expect_equal(as.character(again$old.ident), rep(c("a", "b"), 30))
  SeuratObject::Idents(again) <- "mine"
  again <- augment(fit, again)
  expect_identical(again$old.ident, cells$old.ident)
  expect_equal(levels(again$old.ident.1), "mine")
  more <- seurat_cells(cbind(new = counts[, 7], counts))
  expect_note(more <- augment(fit, more), "unfitted", "1 cells")
  expect_equal(colnames(subset(more, idents = "unfitted")), "new")
  expect_false(anyNA(SeuratObject::Embeddings(more, "deeplrr")))
  expect_equal(as.integer(more$.cluster), unname(c(NA, labels(fit))))
  expect_equal(SeuratObject::Embeddings(more, "deeplrr")["c9", ], scores[9, ], ignore_attr = TRUE)
})

test_that("DimPlot() draws the result", {
  skip_on_cran()
  skip_if_not_installed("Seurat")
  drawn <- Seurat::DimPlot(augment(fit, seurat_cells()), reduction = "deeplrr")[[1]]$data
  expect_equal(as.integer(drawn$ident), unname(labels(fit)[rownames(drawn)]))
  expect_equal(drawn$deeplrr_1, unname(scores[rownames(drawn), 1]))
})
