grey <- matrix(toy_images(1, 32)[1, ], 32)[, 1:24]
clean <- round(255 * array(c(grey, grey^2, 1 - grey), c(32, 24, 3))) / 255
noisy <- round(255 * pmin(pmax(with_noise(clean, 0.05), 0), 1)) / 255
alpha <- ifelse(row(grey) + col(grey) < 20, 0.4, 1)
rgba <- array(c(noisy, alpha), c(32, 24, 4))

test_that("alpha passes through, and four frames are no picture with alpha", {
  wanted <- array(c(restored(noisy), alpha), dim(rgba))
  expect_identical(restored(rgba), wanted)
  expect_identical(restored(rgba, dim(rgba)), wanted)
  expect_identical(restored(list(rgba))[[1]], wanted)
  expect_identical(c(restored(rgba[, , c(1, 4)])), c(restored(noisy[, , 1], c(32, 24)), alpha))
  frames <- with_noise(array(grey, dim(rgba)), 0.05)
  expect_lt(rmse(restored(frames)[, , 4], grey), 0.03)
})

test_that("grey that is stored as colour is restored as grey", {
  wanted <- restored(noisy[, , 1], c(32, 24))
  expect_identical(restored(noisy[, , c(1, 1, 1)]), array(wanted, dim(noisy)))
})

test_that("native rasters and folders keep their colours", {
  skip_if_not_installed("png")
  wanted <- restored(rgba)
  native <- png::readPNG(png::writePNG(rgba), native = TRUE)
  found <- restored(native)
  expect_identical(attributes(found), attributes(native))
  expect_equal(png::readPNG(png::writePNG(found)), round(255 * wanted) / 255)

  folder <- withr::local_tempdir()
  png::writePNG(noisy, file.path(folder, "1.png"))
  expect_equal(c(restored(folder)$x), c(wanted[, , 1:3]))
  png::writePNG(noisy[, , c(1, 1, 1)], file.path(folder, "1.png"))
  expect_equal(restored(folder)$shape, c(32, 24))
})

test_that("magick's images and bitmaps come back as such", {
  skip_if_not_installed("magick")
  skip_if_not_installed("png")
  for (pixels in list(noisy, rgba, noisy[, , 1, drop = FALSE], rgba[, , c(1, 4)])) {
    image <- magick::image_read(png::writePNG(pixels))
    found <- restored(image)
    expect_identical(magick::image_info(found)[1:5], magick::image_info(image)[1:5])
    wanted <- restored(pixels, dim(pixels))
    expect_equal(magick_frames(found), list(wanted), tolerance = 1e-3)
  }
  image <- magick::image_read(png::writePNG(rgba))
  bitmap <- magick::image_data(image)
  found <- restored(bitmap, details = TRUE)
  expect_mapequal(attributes(found$x), attributes(bitmap))
  expect_equal(as.double(found$x), round(255 * restored(rgba)) / 255)
  expect_identical(dim(found$mask), dim(rgba))
  both <- restored(list(one = bitmap, two = c(image, image)))
  expect_identical(lengths(both), c(one = length(bitmap), two = 2L))
  expect_refusal(denoise(c(image, magick::image_scale(image, "50%"))), "input", "differ in size")
})
