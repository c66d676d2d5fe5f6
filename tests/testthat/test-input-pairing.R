test_that("names pair by value, whatever their type or encoding", {
  expect_identical(pair_names(c("a", "b", "z"), c("b", "c", "a"), "x"), c(3L, 1L, NA))
  expect_null(pair_names(NULL, "a", "x"))
  expect_identical(pair_names(1e15 + 3:1, 1e15 + 1:3, "x"), 3:1)
  expect_identical(pair_names(c(100000L, 0L), factor(c(-0, 1e5)), "x"), 2:1)
  cafe <- "caf\u00e9"
  undeclared <- rawToChar(charToRaw(cafe))
  expect_identical(pair_names(iconv(cafe, "UTF-8", "latin1"), c("a", undeclared), "x"), 2L)
  expect_identical(as_utf8(c("caf\xe9", NA, undeclared)), c("caf<e9>", NA, cafe))
})

test_that("repeats pair in turn, unless that could be wrong", {
  expect_identical(pair_names(c("a", "b", "a", "z"), c("y", "a", "b", "a"), "x"), c(2:4, NA))
  expect_refusal(pair_names(c("a", "b", "a"), c("a", "a", "b"), "x"), "input", "`a` repeats")
  expect_refusal(pair_names(c("a", "a"), c("a", "b"), "x"), "input", "`a` repeats")
  expect_identical(pair_names(c("a", "a"), c("b", "a"), "x", reuse = TRUE), c(2L, 2L))
})

test_that("a pair of names that nearly match is shown", {
  pairs <- list(
    c("B.1", "B-1"), c("X12", "12"), c("s_007", "S7"), c("a ", "A"),
    c("AAACCTGAGC-1", "AAACCTGAGC"), c("ENSG00000141510.16", "ENSG00000141510")
  )
  for (pair in pairs) {
    shown <- near_miss(c("same", pair[1]), c(pair[2], "same"))
    expect_identical(shown, paste0(" `", pair[1], "` nearly matches `", pair[2], "`."))
  }
  expect_null(near_miss(c("s1", "1-11", "cell_1"), c("s2", "11-1", "cell_2")))
})

test_that("names in an undeclared encoding are escaped in messages and plots", {
  set <- batched_blobs()
  x <- set$x
  dimnames(x) <- list(paste0("s\xe9", seq_len(nrow(x))), c(NA, paste0("caf\xe9", letters[2:20])))
  batch <- paste0("\xfc", set$batch)
  fit <- deeplrr(x, 3, batch = batch)
  expect_named(labels(fit), rownames(x))
  expect_error(deeplrr(replace(x, cbind(1, 2), Inf)), "row `s<e9>1`, column `caf<e9>b`")
  withr::local_pdf(NULL)
  for (type in c("images", "clusters", "heatmap", "batches")) {
    expect_silent(plot(fit, type, main = "\xe9"))
  }
  expect_silent(plot(fit, "map", colour = batch))
})

test_that("an accent pairs in either of its Unicode forms", {
  forms <- c("caf\u00e9", "cafe\u0301")
  table <- data.frame(iris[1:4], drink = c(forms[1], "tea", "milk")[iris$Species])
  names(table)[1] <- forms[1]
  saved <- replace(table, "drink", sub(forms[1], forms[2], table$drink))
  names(saved)[1] <- forms[2]
  fit <- quietly(deeplrr(table, 3))
  expect_identical(expect_silent(predict(fit, saved, "scores")), predict(fit, table, "scores"))

  both <- c(rep(forms, 25), table$drink[-(1:50)])
  expect_identical(labels(quietly(deeplrr(replace(table, "drink", both), 3))), labels(fit))
  expect_length(quietly(deeplrr(iris[1:4], 3, known = reveal(both, c(1:2, 51, 101))))$classes, 3)
  batch <- rep(c(forms, "b", "b"), length.out = 150)
  expect_equal(max(summary(quietly(deeplrr(iris[1:4], 3, batch = batch)))$batches$batches), 2)
})
