test_that("rows are taken as `[` takes them, in any order and with repeats", {
  dense <- gaussian_noise(150, 300)
  dense[abs(dense) < 1] <- 0
  dense[5, 7] <- NA
  named <- `dimnames<-`(dense, list(cell = paste0("c", 1:150), gene = paste0("g", 1:300)))
  choices <- list(c(5, 70, 149), 150:1, c(9L, 140L, 9L, 3L), c(2, 2, 3:150), 64L, integer())
  for (x in list(dense, named, as_sparse(dense), as_sparse(named), dense > 0)) {
    for (rows in choices) {
      expect_identical(rows_in_memory(x, rows, test_engine()), x[rows, , drop = FALSE])
    }
  }
  expect_error(rows_in_memory(dense, 151), "outside the data")
  expect_error(rows_in_memory(as_sparse(dense), 0), "outside the data")
})
