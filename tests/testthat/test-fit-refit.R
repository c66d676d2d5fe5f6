test_that("a refit of some rows is the fit of those rows", {
  cells <- batched_counts()
  two <- two_blocks()
  blocks <- feature_blocks(rna = two$rna, protein = two$protein)
  table <- patients()$x
  waves <- lapply(rep(c(0.3, 1.2), 30), function(speed) sin(speed * 1:30 + speed^2 * runif(1)))
  rows <- seq(2, 60, 1)[-seq(1, 59, 5)]
  same <- function(whole, part) {
    again <- quietly(refit_rows(quietly(whole), rows, 2))
    expect_identical(unname(labels(again)), unname(labels(quietly(part))))
    expect_equal(unname(fitted(again)), unname(fitted(quietly(part))))
  }
  same(
    deeplrr(cells$x, 3, batch = cells$batch), deeplrr(cells$x[rows, ], 2, batch = cells$batch[rows])
  )
  same(deeplrr(blocks, 4), deeplrr(blocks[rows, ], 2))
  same(lrr(table, 3), lrr(table[rows, ], 2))
  same(deeplrr(waves, 2), deeplrr(waves[rows], 2))
  same(deeplrr(cells$x, 3, lambda = 1), deeplrr(cells$x[rows, ], 2, lambda = 1))
})
