set <- two_blocks()
ids <- rownames(set$protein)
table_of <- function(x, ...) data.frame(..., as.matrix(x), row.names = NULL)
first <- set$protein
second <- set$protein + gaussian_noise(80, 2, 5) / 2

test_that("a column of identifiers matches the rows", {
  expected <- labels(deeplrr(feature_blocks(first, second), 4))
  forms <- list(
    list(table_of(first, id = ids), table_of(second, id = ids)[80:1, ]),
    list(table_of(first, id = 1:80), table_of(second, patient_id = 1:80 + 0)[80:1, ]),
    list(first, table_of(second, who = ids)[80:1, ])
  )
  for (form in forms) {
    expect_message(blocks <- feature_blocks(form), class = "deeplrr_message_paired")
    expect_equal(labels(expect_silent(deeplrr(blocks, 4))), expected, ignore_attr = TRUE)
  }
})

test_that("names that disagree with the rows' positions are shown", {
  twice <- table_of(first, id = rep(1:40, 2))
  expect_refusal(feature_blocks(twice, twice[80:1, ]), "input", "`id`.*row 1 is `1` and `40`")
  blocks <- feature_blocks(first, second[80:1, ], unname(first))
  expect_refusal(deeplrr(blocks, 4), "input", "row 1 is `c1` and `c80`")
})

test_that("names match through make.names(), and others that nearly match are refused", {
  rownames(first) <- replace(ids, 1:9, paste0("B-", 1:9))
  rownames(second) <- make.names(rownames(first))
  expect_named(labels(deeplrr(feature_blocks(first, second[80:1, ]), 4)), rownames(first))
  rownames(second) <- tolower(rownames(first))
  expect_stopped(deeplrr(feature_blocks(first, second), 4), "9 names.*`B-1` nearly matches `b-1`")
})

test_that("documents are taken from a tm matrix, whichever way it lies", {
  counts <- Matrix::t(documents()$x)
  entries <- Matrix::summary(counts)
  terms <- structure(
    list(i = entries$i, j = entries$j, v = entries$x, nrow = 400L, ncol = 90L, dimnames = NULL),
    class = c("TermDocumentMatrix", "simple_triplet_matrix")
  )
  expect_equal(feature_blocks(terms)[1:5, ][[1]], Matrix::t(counts)[1:5, ])
  noise <- gaussian_noise(90, 2)
  expect_identical(
    labels(deeplrr(feature_blocks(terms, noise), 3)),
    labels(deeplrr(feature_blocks(Matrix::t(counts), noise), 3))
  )
})

test_that("a column that holds the same numbers in both blocks pairs them, under any name", {
  set <- blobs(3 * gaussian_noise(3, 8, 4), 20)
  keys <- 7 * (60:1) + 1000
  one <- data.frame(SEQN = keys, set$x[, 1:4])
  other <- data.frame(set$x[, 5:8], SEQN = keys)[c(31:60, 1:30), ]
  rownames(other) <- NULL
  expect_message(fit <- deeplrr(feature_blocks(one, other), 3), "by `SEQN`")
  expect_same_partition(labels(fit), set$labels)
  ranks <- as.data.frame(apply(set$x, 2, rank))
  expect_null(linking_column(list(ranks, ranks[60:1, ])))
})
