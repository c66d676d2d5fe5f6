test_that("a matrix of images is drawn as images, on one grey scale", {
  x <- toy_scene(20)$moving * rep(c(1, 0.3), 10)
  drawn <- record(robust_pca(x, rank = 2), samples = 1:2)
  tiles <- drawn[names(drawn) == "C_raster"]
  expect_length(tiles, 6)
  inputs <- tiles[c(1, 4)]
  brightest <- vapply(inputs, function(tile) max(grDevices::col2rgb(c(tile[[1]]))), double(1))
  expect_lt(brightest[2], 0.5 * brightest[1])
})

test_that("parts that are the same picture are left out, and a wide figure gets more samples", {
  x <- toy_images(2)
  parts <- function(salient) {
    types <- c("input", "principal", "salient")
    array(c(x, x / 2, salient), c(2, 400, 1, 3), list(NULL, NULL, NULL, types))
  }
  expect_identical(dimnames(without_twins(parts(x / 3)))[[4]], "input")
  expect_identical(without_twins(parts(x[2:1, ])), parts(x[2:1, ]))
  expect_equal(c(unshrunk_parts(parts(x / 3), x)), rep(c(x), 3))
  withr::local_pdf(NULL, width = 12, height = 4)
  expect_gt(filling_count(1 / 3), 6)
})
