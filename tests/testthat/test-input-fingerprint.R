counts <- named_counts()
another <- `dimnames<-`(counts[, c(41:60, 1:40)] + (counts[, 60:1] > 9), dimnames(counts))

test_that("a file that was rewritten is named, and one that was only touched is read", {
  skip_if_not_installed("HDF5Array")
  file <- withr::local_tempfile()
  write <- function(x) {
    unlink(file)
    HDF5Array::writeHDF5Array(x, file, "x")
  }
  x <- simulated()$x
  fit <- deeplrr(write(x), 3)
  expected <- residuals(fit)
  write(x)
  expect_identical(residuals(fit), expected)
  for (other in list(x[60:1, ], x[, 40:1], replace(x, 77, 0), x[1:9, ])) {
    write(other)
    expect_refusal(residuals(fit), "file", "has changed since the fit")
    expect_refusal(cluster_markers(fit), "file", "has changed")
  }
  write(x[60:1, ])
  expect_refusal(refit_rows(fit, 1:40, 3), "file", "has changed")
  expect_identical(predict(fit, x), labels(fit))
})

test_that("other cells under the fitted names are predicted as new", {
  skip_if_not_installed("SummarizedExperiment")
  as_object <- function(x) SummarizedExperiment::SummarizedExperiment(list(counts = x))
  clusters <- function(object) as.integer(object$.cluster)
  for (fit in list(deeplrr(as_object(counts), 3), deeplrr(t(counts), 3))) {
    expected <- unname(predict(fit, t(another)))
    for (x in list(another, unname(another))) {
      expect_message(placed <- augment(fit, as_object(x)), class = "deeplrr_message_other_samples")
      expect_identical(clusters(placed), expected)
    }
    expect_message(augment(fit, as_object(cbind(another[, 1:5], counts[, -(1:5)]))), "5 of the 60")
    for (same in list(counts[1:20, ], log1p(t(t(counts) / colSums(counts))))) {
      expect_identical(clusters(expect_silent(augment(fit, as_object(same)))), unname(labels(fit)))
    }
  }
})

test_that("a table of other samples is not taken for the fitted one", {
  fit <- deeplrr(scale(iris[1:4]), 3)
  expect_silent(augment(fit, iris))
  other <- `rownames<-`(iris[c(51:150, 1:50), ], NULL)
  expect_stopped(augment(fit, other), "newdata = ")
  odd <- `rownames<-`(iris[c(TRUE, FALSE), ], NULL)
  even <- `rownames<-`(iris[c(FALSE, TRUE), ], NULL)
  expect_stopped(augment(deeplrr(odd[1:4], 2), even), "newdata = ")
  bare <- function(table) unname(as.matrix(table[1:4]))
  expect_stopped(augment(deeplrr(bare(odd), 2), bare(even)), "newdata = ")
})

test_that("another object's reduction is refused, and the fitted one keeps its assay", {
  skip_if_not_installed("SeuratObject")
  reduced <- function(x, loadings = TRUE) {
    pca <- prcomp(log1p(t(x)), rank. = 8)
    colnames(pca$x) <- colnames(pca$rotation) <- paste0("PC_", 1:8)
    cells <- seurat_cells(x)
    cells[["pca"]] <- SeuratObject::CreateDimReducObject(
      pca$x, if (loadings) pca$rotation else methods::new("matrix"), assay = "RNA", key = "PC_"
    )
    cells
  }
  cells <- reduced(counts)
  quietly(cells[["ADT"]] <- SeuratObject::CreateAssayObject(counts[1:5, ]))
  SeuratObject::DefaultAssay(cells) <- "ADT"
  fit <- deeplrr(cells, 3, assay = "pca")
  expect_identical(predict(fit, cells[, 1:9]), labels(fit)[1:9])
  expect_identical(SeuratObject::DefaultAssay(augment(fit, cells)[["deeplrr"]]), "RNA")
  for (other in list(reduced(another), reduced(another, FALSE))) {
    expect_refusal(predict(fit, other), "input", "computed apart")
    expect_refusal(suppressMessages(augment(fit, other)), "input", "computed apart")
  }
  renamed <- reduced(`colnames<-`(another, paste0("n", 1:60)), FALSE)
  expect_stopped(predict(fit, renamed), "no loadings or cells")
})
