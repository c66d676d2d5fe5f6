kind_of <- function(x) detect_kind(x, survey_samples(x, quiet_engine()))[c("name", "count_like")]

test_that("counts, text and mixed units are told from their values", {
  cells <- cell_counts()$x
  expect_equal(kind_of(cells), list(name = "counts", count_like = TRUE))
  expect_equal(kind_of(sparse_copy(cells)), kind_of(cells))
  expect_equal(kind_of(documents()$x), list(name = "text", count_like = TRUE))
  units <- t(t(gaussian_noise(50, 5) + 10) * c(1000, 1, 1, 0.1, 2))
  expect_equal(kind_of(units), list(name = "standardise", count_like = FALSE))
})

test_that("images, spectra, subspaces and principal components are left alone", {
  peaks <- outer(seq(20, 280, 4), 1:300, function(at, x) round(1e4 * dnorm(x, at, 5)))
  components <- prcomp(iris[1:4])$x
  for (x in list(optdigits$x[1:200, ] + 0, peaks, simulated(features = 150)$x, components)) {
    expect_equal(kind_of(x), list(name = "none", count_like = FALSE))
  }
})
