# Counts of 40 genes, in rows, in 60 named cells.
named_counts <- function() {
  cells <- cell_counts(size = 20, genes = 40, depth = 1000)
  `dimnames<-`(t(cells$x), list(paste0("g", 1:40), paste0("c", 1:60)))
}

# `object` holds named_counts() as its default, and their logarithms under the name `other`.
expect_container <- function(object, other) {
  counts <- named_counts()
  logged <- log1p(counts)
  fit <- deeplrr(object, 3)
  expect_identical(labels(fit), labels(deeplrr(t(counts), 3)))
  expect_named(labels(fit), colnames(counts))
  # Some classes keep their own order of the cells, whatever order is asked for.
  reversed <- object[, 60:1]
  expect_identical(predict(fit, reversed), predict(fit, t(counts))[colnames(reversed)])
  # Sparse and dense rows have their own kernels, which some compilers round differently.
  stored <- if (is_sparse(samples_of(object, keep = TRUE)$x)) as_sparse(t(counts)) else t(counts)
  expect_identical(predict(fit, object[, 1:7], "scores"), predict(fit, stored[1:7, ], "scores"))
  fit <- lrr(object, 3, assay = other)
  expect_identical(coef(fit), coef(lrr(t(logged), 3)))
  expect_identical(as_newdata(fit, object[40:1, 1:5], "labels"), t(logged)[1:5, ])
  expect_identical(predict(fit, object), predict(fit, t(logged)))
  expect_refusal(deeplrr(object, 3, assay = "absent"), "input", "no assay \"absent\". It has")
}

# An S4 class that lasts until the calling test ends. Returns its constructor.
local_class <- function(name, ..., frame = parent.frame()) {
  withr::defer(methods::removeClass(name, where = globalenv()), frame)
  methods::setClass(name, ..., where = globalenv())
}

# Version 5 writes notes as it loads and builds.
seurat_cells <- function(counts = named_counts()) {
  quietly(SeuratObject::CreateSeuratObject(sparse_copy(counts)))
}

# Stands in for a BPCells matrix in `folder`, with only those of its methods that may be called.
# `reads$rows` collects the size of each block that was read.
local_iterable <- function(x, folder, reads = new.env(), frame = parent.frame()) {
  make <- local_class(
    "IterableMatrix", slots = c(mat = "ANY", dir = "character", dim = "numeric"), frame = frame
  )
  wrap <- function(mat) make(mat = mat, dir = folder, dim = as.double(dim(mat)))
  methods <- list(
    dim = function(x) x@dim, dimnames = function(x) x@mat@Dimnames,
    t = function(x) wrap(Matrix::t(x@mat)),
    `[` = function(x, i, j, ..., drop) wrap(x@mat[i, , drop = FALSE])
  )
  for (name in names(methods)) {
    generic <- methods::getGeneric(name, where = asNamespace("Matrix"))
    methods::setMethod(generic, "IterableMatrix", methods[[name]], where = globalenv())
  }
  methods::setAs("IterableMatrix", "dgCMatrix", where = globalenv(), function(from) {
    reads$rows <- c(reads$rows, nrow(from))
    from@mat
  })
  wrap(sparse_copy(x))
}
