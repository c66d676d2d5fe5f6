x <- documents()$x
dimnames(x) <- list(paste0("d", 1:90), paste0("w", 1:400))
entries <- Matrix::mat2triplet(x)

kept <- function(x) samples_of(x, keep = TRUE)$x

# As dense data, this would take 10 GB.
wide <- Matrix::sparseMatrix(1:3000, 100 * 1:3000, x = 1, dims = c(3000, 4e5))

test_that("SparseArray's matrices stay sparse, alone or as an assay", {
  # From this version on, DelayedArray loads SparseArray.
  skip_if_not_installed("DelayedArray", "0.32.0")
  skip_if_not_installed("SummarizedExperiment")
  for (class in c("SVT_SparseMatrix", "COO_SparseMatrix")) {
    expect_identical(kept(methods::as(x, class)), x)
    expect_identical(kept(methods::as(x > 0, class)), sign(x))
    expect_identical(kept(methods::as(wide, class)), wide)
    assay <- methods::as(Matrix::t(x), class)
    expect_identical(kept(SummarizedExperiment::SummarizedExperiment(list(a = assay))), x)
  }
  text <- methods::as(matrix("a", 3, 3), "SVT_SparseMatrix")
  expect_refusal(deeplrr(text), "input", "type character")
})

test_that("triplets stay sparse, and term matrices are read by document", {
  skip_if_not_installed("slam")
  skip_if_not_installed("tm")
  triplets <- slam::as.simple_triplet_matrix(x)
  expect_identical(kept(triplets), x)
  expect_identical(kept(slam::as.simple_triplet_matrix(wide)), wide)
  by_row <- tm::as.DocumentTermMatrix(triplets, tm::weightTf)
  expected <- deeplrr(x, 3)
  for (form in list(by_row, t(by_row))) {
    expect_identical(labels(expect_silent(deeplrr(form, 3))), labels(expected))
    expect_identical(predict(expected, form), predict(expected, x))
  }
  expect_stopped(screen_table(samples_of(as.matrix(t(by_row)))), "t\\(x\\)")
})

test_that("the matrices of spam and SparseM stay sparse", {
  # The slots are those that the two packages document. Their pointers count from 1.
  stand_in <- function(name, ...) {
    slots <- list(..., dimension = dim(x))
    do.call(local_class(name, slots = sapply(slots, class), frame = parent.frame()), slots)
  }
  rows <- Matrix::t(x)
  forms <- list(
    stand_in("spam", entries = rows@x, colindices = rows@i + 1L, rowpointers = rows@p + 1L),
    stand_in("matrix.csr", ra = rows@x, ja = rows@i + 1L, ia = rows@p + 1L),
    stand_in("matrix.csc", ra = x@x, ja = x@i + 1L, ia = x@p + 1L),
    stand_in("matrix.coo", ra = entries$x, ja = entries$j, ia = entries$i)
  )
  for (form in forms) {
    expect_identical(kept(form), `dimnames<-`(x, list(NULL, NULL)))
  }
})
