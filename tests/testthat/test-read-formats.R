skip_if_not_installed("png")

# `format` is 1 for unsigned integers, 2 for signed ones and 3 for floating point.
grey_tiff <- function(image, ..., bits = 16, format = 1, following = 0) {
  tags <- c(
    "256" = ncol(image), "257" = nrow(image), "258" = bits, "262" = 1, "273" = 200,
    "279" = bits / 8 * length(image), "339" = format, ...
  )
  header <- tiff_bytes(tags[order(names(tags))], following = following)
  values <- if (format == 3) as.double(t(image)) else as.integer(t(image))
  c(header, raw(200 - length(header)), writeBin(values, raw(), bits / 8, endian = "little"))
}

test_that("what is transparent lies on white", {
  ink <- picture / 255
  expect_equal(read_bytes(png::writePNG(array(c(0 * ink, ink), c(4, 6, 2)))), 1 - ink)
  red <- read_bytes(png::writePNG(array(c(rep(c(1, 0, 0), each = 24), ink), c(4, 6, 4))))
  expect_equal(red, array(c(rep(1, 24), 1 - ink, 1 - ink), c(4, 6, 3)))
  for (white in list(rep(1, 24), ink > 0)) {
    expect_equal(read_bytes(png::writePNG(array(c(white, ink), c(4, 6, 2)))), ink)
  }
})

test_that("a PNG is turned by its EXIF block, and survives damage", {
  block <- tiff_bytes(c("274" = 6))
  # libpng passes over an optional chunk with a wrong checksum.
  chunk <- c(int_bytes(length(block), 4, "big"), charToRaw("eXIf"), block, raw(4))
  bytes <- append(png::writePNG(stored_as(picture, 6) / 255), chunk, 33)
  expect_equal(read_bytes(bytes), picture / 255)
  expect_survives_damage(bytes, read_bytes, is_unit_range)
})

test_that("false sizes and unsupported TIFFs are refused before decoding", {
  huge <- replace(png::writePNG(picture / 255), 17:24, int_bytes(c(5e4, 5e4), 4, "big"))
  expect_refusal(read_bytes(huge), "file", "50000 x 50000")
  expect_refusal(read_bytes(tiff_bytes(c("256" = 3e4, "257" = 2e4))), "file", "20000 x 30000")
  bmp <- c(charToRaw("BM"), raw(12), int_bytes(c(40, 3e4, -2e4)))
  expect_refusal(read_bytes(bmp), "file", "20000 x 30000")
  expect_refusal(read_bytes(grey_tiff(picture, bits = 32)), "file", "over 16 bits")
  expect_refusal(read_bytes(grey_tiff(picture, following = 8)), "file", "loop")
  header <- function(bytes) reading("a.tif", tiff_pages(bytes))
  expect_survives_damage(grey_tiff(picture), header, is.matrix, within = 1:98)
})

test_that("a TIFF of wider integers is read if the picture fills their range", {
  skip_if_not_installed("magick")
  colours <- withr::with_seed(1, array(runif(90), c(5, 6, 3)))
  bytes <- magick::image_write(magick::image_read(colours), format = "tiff", depth = 32)
  expect_equal(tiff_pages(bytes)[[1, "bits"]], 32)
  expect_lt(max(abs(decode_tiff(bytes)[[1]] - colours)), 1 / 255)
})

test_that("TIFF keeps 16 bits, and comes upright", {
  skip_if_not_installed("magick")
  for (orientation in 1:8) {
    bytes <- grey_tiff(stored_as(picture, orientation), "274" = orientation)
    expect_equal(conform_image(read_bytes(bytes), c(4, 6)), picture / 65535)
  }
  expect_refusal(read_bytes(head(bytes, -10)), "file", "Cannot read")
})

test_that("colour TIFF and BMP are read", {
  skip_if_not_installed("magick")
  rgb <- array(c(picture, 255 - picture, picture %/% 2), c(4, 6, 3)) / 255
  image <- magick::image_read(png::writePNG(rgb))
  for (format in c("tiff", "bmp", "bmp2", "bmp3")) {
    bytes <- magick::image_write(image, format = format)
    expect_equal(read_bytes(bytes), rgb)
    expect_refusal(read_bytes(head(bytes, length(bytes) / 2)), "file", "Cannot read")
  }
  ink <- magick::image_read(png::writePNG(array(c(rep(0, 72), picture / 255), c(4, 6, 4))))
  read <- read_bytes(magick::image_write(ink, format = "tiff"))
  expect_equal(conform_image(read, c(4, 6)), 1 - picture / 255)
})

test_that("signed values keep their order, and floating-point ones their unit", {
  skip_if_not_installed("magick")
  signed <- picture - 110
  expect_equal(read_bytes(grey_tiff(signed, bits = 8, format = 2)), (signed + 128) / 255)
  expect_equal(read_bytes(grey_tiff(99 * signed, format = 2)), (99 * signed + 32768) / 65535)
  for (values in list(picture / 255, 1234.5 * signed, 1e-9 * signed, 5000 + picture)) {
    for (bits in c(32, 64)) {
      read <- read_bytes(grey_tiff(values, bits = bits, format = 3))
      expect_lt(max(abs(read - values)), diff(range(values)) / 30000)
    }
  }
  gapped <- replace(picture / 255, 2:4, c(NaN, -3e38, -9999))
  gapped <- read_bytes(grey_tiff(gapped, bits = 32, format = 3))
  expect_equal(gapped[2:4], c(NA, NA, -9999), tolerance = 1e-4)
  expect_lt(max(abs(gapped - picture / 255)[-(2:4)]), 1e-4)
})

test_that("each page of a TIFF is an image, with the label of its file", {
  skip_if_not_installed("magick")
  withr::local_dir(withr::local_tempdir())
  lapply(c("a", "b"), dir.create)
  pages <- lapply(1:3, function(i) (picture + i) / 255)
  stack <- magick::image_join(lapply(lapply(pages, png::writePNG), magick::image_read))
  magick::image_write(stack, "a/stack.tif", "tiff", compression = "LZW")
  write_pgm("b/one.pgm")
  set <- read_images(".")
  expect_equal(rownames(set$x), c(paste0("a/stack.tif[", 1:3, "]"), "b/one.pgm"))
  expect_equal(unname(set$x[1:3, ]), t(sapply(pages, c)))
  expect_equal(set$labels, factor(c("a", "a", "a", "b")))
  expect_equal(unname(samples_of("a/stack.tif")$x), t(sapply(pages, c)))
  expect_equal(pages_of(magick::image_write(stack, format = "tiff64")), pages)
})
