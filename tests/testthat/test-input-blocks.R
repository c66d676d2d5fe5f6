test_that("feature_blocks() names, prints and subsets its blocks", {
  a <- matrix(1:6, 3, dimnames = list(c("x", "y", "z"), NULL))
  blocks <- feature_blocks(a, b = a[3:2, ])
  expect_identical(feature_blocks(list(a, b = a[3:2, ])), blocks)
  expect_output(print(blocks), "block1  3 x 2")
  expect_named(blocks["b"], "b")
  expect_identical(blocks[, ], blocks)
  expect_identical(blocks[1:2, ], feature_blocks(a[1:2, ], b = a[2, , drop = FALSE]))
  expect_refusal(blocks["w", ], "argument", "lack some")
  expect_refusal(blocks[1, 1], "argument", "different columns")
  expect_refusal(feature_blocks(array(0, 2:4))[1, ], "argument", "matrices or data frames")
  expect_refusal(feature_blocks(), "argument", "at least one")
  expect_refusal(feature_blocks(a = a, a = a), "argument", "`a` repeats")
  expect_refusal(feature_blocks(a, b = 1:3), "argument", "`b` must be a matrix")
})

test_that("rows are matched by name, and what cannot be matched is refused", {
  set <- two_blocks()
  fit <- deeplrr(feature_blocks(rna = set$rna, protein = set$protein), 4)
  turned <- feature_blocks(rna = set$rna, protein = set$protein[80:1, ])
  expect_identical(features(deeplrr(turned, 4), "scores"), features(fit, "scores"))
  expect_identical(predict(fit, turned[2:1])[names(labels(fit))], labels(fit))
  refuse <- function(protein, pattern) {
    expect_refusal(deeplrr(feature_blocks(rna = set$rna, protein = protein), 4), "input", pattern)
  }
  refuse(`rownames<-`(set$protein, 1:80), "no name in common")
  refuse(unname(set$protein[-1, ]), "80 \\(`rna`\\) and 79")
  refuse(set$protein[c(1, 1:79), ], "`c1` repeats in `protein`")
  refuse(replace(set$protein, 1, Inf), "In block `protein`: .*infinite")
  expect_refusal(predict(fit, set$rna), "input", "fitted blocks, `rna` and `protein`")
  expect_refusal(predict(fit, feature_blocks(adt = set$protein)), "input", "It has `adt`")
  expect_stopped(
    predict(fit, feature_blocks(rna = set$rna, protein = 100 * set$protein)), "In block `protein`"
  )
})

test_that("arguments that do not suit blocks are refused", {
  blocks <- feature_blocks(a = iris[1:2], b = iris[3:4])
  refuse <- function(pattern, ...) expect_refusal(deeplrr(blocks, 3, ...), "argument", pattern)
  refuse("named among `a` and `b`", prepare = c(c = "none"))
  refuse("In block `a`: `prepare`", prepare = "other")
  refuse("`assay` applies", assay = "counts")
  refuse("`data` applies", data = iris)
  refuse("list of shapes named among `a` and `b`", shape = list(c = 4))
  expect_message(deeplrr(blocks, 3, shape = 4), "names no block", class = "deeplrr_message_unmet")
  refuse("several blocks", preset = "paper")
  expect_refusal(deeplrr(two_blocks()[1:2], 3), "input", "feature_blocks\\(\\) joins")
  expect_refusal(robust_pca(blocks), "input", "one block")
})

test_that("containers give blocks through `assay`", {
  set <- two_blocks()
  expected <- labels(deeplrr(feature_blocks(set$rna, set$protein), 4))
  expect_blocks <- function(object, assay) {
    fit <- deeplrr(object, 4, assay = assay)
    expect_identical(labels(fit), expected)
    expect_identical(summary(fit)$blocks$block, assay)
    expect_identical(predict(fit, object), expected)
    expect_equal(as.integer(augment(fit, object)$.cluster), unname(expected))
    expect_identical(augment(fit, object, assay = assay)$.cluster, augment(fit, object)$.cluster)
    expect_identical(labels(deeplrr(object, 4, assay = "ADT")), labels(deeplrr(set$protein, 4)))
    expect_refusal(deeplrr(object, 4, assay = assay[c(1, 1)]), "argument", "distinct names")
  }
  skip_if_not_installed("SingleCellExperiment")
  expect_blocks(SingleCellExperiment::SingleCellExperiment(
    list(counts = Matrix::t(set$rna)),
    altExps = list(ADT = SummarizedExperiment::SummarizedExperiment(t(set$protein)))
  ), c("counts", "ADT"))
  skip_if_not_installed("SeuratObject")
  cells <- seurat_cells(Matrix::t(set$rna))
  cells[["ADT"]] <- SeuratObject::CreateAssayObject(t(set$protein))
  expect_blocks(cells, c("RNA", "ADT"))
})
