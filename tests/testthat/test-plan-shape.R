test_that("a shape is NULL, NA, a length or the size of an image", {
  expect_null(check_data_shape(NULL, 12))
  expect_identical(check_data_shape(NA, 12), NA_integer_)
  expect_identical(check_data_shape(12, 12), 12L)
  expect_identical(check_data_shape(c(3, 4), 12), 3:4)
  expect_identical(check_data_shape(c(3, 4, 1), 12), 3:4)
  expect_identical(check_data_shape(c(3, 2, 2), 12), c(3L, 2L, 2L))
})

test_that("a shape that is malformed or does not fit is refused", {
  for (shape in list("12", TRUE, c(3, NA), c(NA, NA), 0, c(1.5, 8), 1:4, double(), list(3, 4))) {
    expect_refusal(check_data_shape(shape, 12), "argument", "`shape` must be")
  }
  expect_refusal(check_data_shape(c(3, 3), 12), "argument", "9 pixels, but the data has 12")
  expect_refusal(check_data_shape(6, 12), "argument", "time x channel x sample")
  expect_refusal(check_data_shape(5, 12), "argument", "`shape` is 5")
})

test_that("the size of images is found", {
  expect_identical(detect_shape(optdigits$x[1:300, ]), c(8L, 8L))
  for (shape in list(c(12L, 30L), c(30L, 12L), c(17L, 17L), c(64L, 48L))) {
    expect_identical(detect_shape(smooth_images(60, shape)), shape)
  }
})

test_that("images are found by rows, framed, corrupted, sparse and with missing pixels", {
  x <- smooth_images(200, c(16, 24))
  pixels <- matrix(seq_len(16 * 24), 16)
  expect_identical(detect_shape(x[, t(pixels)]), c(24L, 16L))
  framed <- x
  framed[, -pixels[4:13, 4:21]] <- 0.1
  hit <- which(is.na(hide(x, 0.4)))
  corrupted <- replace(x, hit, withr::with_seed(1, runif(length(hit), min(x), max(x))))
  for (training in list(framed, corrupted, sparse_copy(pmax(x, 0)), hide(x, 0.2))) {
    expect_identical(detect_shape(training), c(16L, 24L))
  }
})

test_that("planes of colour are found, and alternating colours pass for height", {
  grey <- smooth_images(100, c(12, 16))
  tints <- lapply(2:4, function(seed) smooth_images(100, c(12, 16), seed = seed))
  colour <- cbind(grey, grey, grey) + do.call(cbind, tints) / 2
  expect_identical(detect_shape(colour), c(12L, 16L, 3L))
  expect_identical(detect_shape(colour[, t(matrix(1:576, 192))]), c(36L, 16L))
})

test_that("series are found, even noisy or seasonal ones", {
  expect_identical(detect_shape(random_walks(100, 144)), 144L)
  expect_identical(detect_shape(random_walks(30, 50000)), 50000L)
  expect_identical(detect_shape(peaked_curves(50, 128)$x + 0.2 * gaussian_noise(150, 128)), 128L)
  seasons <- gaussian_noise(100, 2) %*% rbind(sinpi(1:168 / 12), cospi(1:168 / 12))
  expect_identical(detect_shape(seasons + 0.1 * random_walks(100, 168)), 168L)
})

test_that("shuffled columns, genes, words, sorted blocks and tables have no order", {
  cells <- cell_counts(size = 100, genes = 900, depth = 3000)$x
  blocks <- gaussian_noise(200, 8)[, rep(1:8, each = 8)] + gaussian_noise(200, 64, 2)
  blocks <- list(
    optdigits$x[1:300, withr::with_seed(1, sample(64))], cells, cells[, order(-colSums(cells))],
    documents()$x, simulated(features = 400)$x, gaussian_noise(200, 784), blocks,
    as.matrix(mtcars), matrix(1, 50, 100), random_walks(2, 100), matrix(NA_real_, 50, 100)
  )
  expect_identical(lapply(blocks, detect_shape), rep(list(NA_integer_), length(blocks)))
})
