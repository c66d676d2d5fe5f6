skip_if_not_installed("SeuratObject")

counts <- named_counts()
logged <- log1p(counts)

test_that("a Seurat object is fitted by assay and layer", {
  cells <- SeuratObject::SetAssayData(seurat_cells(), "data", new.data = sparse_copy(logged))
  expect_container(cells, "data")
  quietly(cells[["ADT"]] <- SeuratObject::CreateAssayObject(data = sparse_copy(logged[1:9, ])))
  for (assay in c("ADT", "ADT/data")) {
    expect_identical(samples_of(cells, assay = assay)$x, t(logged[1:9, ]))
  }
  expect_refusal(deeplrr(cells, 3, assay = "ADT/counts"), "input", "It has \"ADT/data\"")
  expect_named(labels(deeplrr(SeuratObject::pbmc_small, 3)), colnames(SeuratObject::pbmc_small))
})

test_that("an assay or a reduction is fitted alone", {
  cells <- seurat_cells()
  fit <- deeplrr(cells, 3)
  expect_identical(labels(deeplrr(cells[["RNA"]], 3)), labels(fit))
  expect_identical(predict(fit, cells[["RNA"]]), predict(fit, cells))
  blood <- SeuratObject::pbmc_small
  expect_equal(samples_of(blood[["RNA"]], assay = "data")$x, samples_of(blood, assay = "data")$x)
  components <- SeuratObject::Embeddings(blood, "pca")
  expect_identical(samples_of(blood[["pca"]])$x, components)
  expect_identical(samples_of(blood, assay = "pca")$x, components)
})

test_that("predict() takes any assay, in the layer that was fitted", {
  cells <- SeuratObject::SetAssayData(seurat_cells(), "data", new.data = sparse_copy(logged))
  cells[["twice"]] <- SeuratObject::CreateAssayObject(sparse_copy(2 * counts))
  fit <- deeplrr(cells, 3, assay = "data")
  expect_identical(as_newdata(fit, cells, "labels", assay = "RNA"), t(logged))
  expect_identical(as_newdata(fit, cells, "labels", assay = "twice/counts"), t(2 * counts))
  expect_refusal(predict(fit, cells, assay = "absent"), "input", "`newdata` has no assay")
  expect_refusal(predict(fit, t(logged), assay = "RNA"), "argument", "only if `newdata`")
  expect_refusal(predict(fit, assay = "RNA"), "argument", "`newdata`")
})

test_that("split layers are joined, in the order of the cells", {
  skip_if_not_installed("SeuratObject", "5.0.0")
  cells <- seurat_cells()
  cells[["RNA"]] <- quietly(split(cells[["RNA"]], rep(c("b", "a", "c"), 20)))
  expect_identical(seurat_layers(cells[["RNA"]]), c("counts.b", "counts.a", "counts.c"))
  expect_identical(samples_of(cells)$x, t(counts))
  expect_identical(samples_of(cells[["RNA"]])$x, t(counts))
  expect_identical(samples_of(cells, assay = "counts.a")$x, t(counts)[seq(2, 60, 3), ])
  beside <- seurat_5("LayerData<-")(cells[["RNA"]], "counts_raw", value = sparse_copy(2 * counts))
  expect_identical(samples_of(beside)$x, t(counts))
  fit <- deeplrr(cells, 3)
  expect_identical(predict(fit, seurat_cells()), predict(fit, cells))
  layered <- function(...) seurat_5("CreateAssay5Object")(lapply(list(...), sparse_copy))
  expect_identical(samples_of(layered(`1` = counts))$x, t(counts))
  expect_refusal(deeplrr(layered(raw = counts, clean = counts)), "input", "share cells")
})

test_that("the fit of a sketch labels all cells", {
  skip_if_not_installed("SeuratObject", "5.0.0")
  cells <- seurat_cells()
  some <- seq(1, 60, 2)
  cells[["sketch"]] <- seurat_5("CreateAssay5Object")(sparse_copy(counts[, some]))
  fit <- deeplrr(cells, 3, assay = "sketch")
  expect_message(expect_length(predict(fit, cells), 30), "30 of the 60 cells.*`assay`")
  all <- predict(fit, cells, assay = "RNA")
  expect_identical(all, predict(fit, t(counts)))
  stored <- augment(fit, cells, assay = "RNA")
  expect_equal(as.integer(stored$.cluster), unname(replace(all, some, labels(fit))))
})

test_that("a BPCells layer stays on disk", {
  skip_if_not_installed("SeuratObject", "5.0.0")
  layer <- local_iterable(counts, withr::local_tempdir())
  local_function("seurat_layer", function(assay, name) layer)
  fit <- deeplrr(seurat_cells(), 3)
  expect_true(is_source(fit$data$x))
  expect_identical(labels(fit), labels(deeplrr(sparse_copy(t(counts)), 3)))
})
