skip_if_not_installed("jpeg")

noise <- jpeg::writeJPEG(withr::with_seed(1, matrix(runif(4096), 64)))

test_that("all eight orientations come upright, in either byte order", {
  for (orientation in 1:8) {
    jpeg <- jpeg::writeJPEG(stored_as(picture, orientation) / 255, quality = 1)
    for (endian in c("little", "big")) {
      block <- tiff_bytes(c("256" = 9, "274" = orientation), endian)
      expect_lt(max(abs(read_bytes(with_exif(jpeg, block)) - picture / 255)), 0.02)
    }
  }
  expect_equal(read_bytes(with_exif(noise, charToRaw("II*"))), jpeg::readJPEG(noise))
})

test_that("a cut scan is refused, and harmless oddities are not", {
  scan <- grepRaw(as.raw(c(0xff, 0xda)), noise, fixed = TRUE)
  variants <- list(
    noise, c(noise, as.raw(c(0, 0xff, 0xda, 1))), append(noise, raw(3), 20),
    replace(noise, 12, as.raw(2)), replace(noise, scan + 8, as.raw(0))
  )
  for (bytes in variants) {
    expect_equal(read_bytes(bytes), jpeg::readJPEG(noise))
    expect_refusal(read_bytes(head(bytes, 1000)), "file", "\\.img.*cut short")
  }
  expect_refusal(read_bytes(noise[-(1001:1390)]), "file", "damaged")
})

test_that("a false size is refused", {
  frame <- grepRaw(as.raw(c(0xff, 0xc0)), noise, fixed = TRUE)
  claim <- function(side) replace(noise, frame + 5:8, int_bytes(c(side, side), 2, "big"))
  expect_refusal(read_bytes(claim(30000)), "file", "100 million")
  expect_refusal(read_bytes(claim(9000)), "file", "ends before")
})

test_that("CMYK becomes RGB", {
  skip_if_not_installed("magick")
  image <- magick::image_convert(magick::image_blank(8, 8, "#cc3366"), colorspace = "cmyk")
  bytes <- magick::image_write(image, format = "jpeg", quality = 100)
  expect_equal(dim(jpeg::readJPEG(bytes))[3], 4)
  expect_equal(read_bytes(bytes)[1, 1, ], c(0.8, 0.2, 0.4), tolerance = 0.02)
})

test_that("damaged headers are read or refused", {
  bytes <- with_exif(jpeg::writeJPEG(picture / 255), tiff_bytes(c("274" = 6)))
  expect_survives_damage(bytes, read_bytes, is_unit_range, 100)
  expect_survives_damage(bytes, read_bytes, is_unit_range, within = 3:40)
})

test_that("padding before the end marker is harmless, in a progressive file too", {
  skip_if_not_installed("magick")
  progressive <- magick::image_write(
    magick::image_convert(magick::image_read(noise), interlace = "Plane"), format = "jpeg"
  )
  expect_length(grepRaw(as.raw(c(0xff, 0xc2)), progressive, fixed = TRUE), 1)
  for (bytes in list(noise, progressive)) {
    padded <- append(bytes, raw(40), length(bytes) - 2)
    expect_equal(expect_silent(read_bytes(padded)), jpeg::readJPEG(bytes))
  }
})
