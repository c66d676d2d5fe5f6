skip_if_not_installed("png")
skip_if_not_installed("jpeg")
skip_if_not_installed("pixmap")

picture <- outer(0:3 * 40, 0:5 * 20, "+")

write_pgm <- function(file, header = "P5\n# a comment\n6 4\n255\n", pixels = as.raw(t(picture))) {
  writeBin(c(charToRaw(header), pixels), file)
}

test_that("a folder of mixed files becomes upright rows with labels", {
  withr::local_dir(withr::local_tempdir())
  lapply(c("a", "b"), dir.create)
  write_pgm("a/1.PGM")
  write_pgm("a/2.pgm", "P2 6 4 510\n", charToRaw(paste(2 * t(picture), collapse = " ")))
  png::writePNG(array(picture / 255, c(4, 6, 3)), "a/3.png")
  png::writePNG(picture[rep(1:4, each = 2), rep(1:6, each = 3)] / 255, "b/large.png")
  png::writePNG(picture / 255, "b/misnamed.jpg")
  jpeg::writeJPEG(picture / 255, "b/photo.JPEG", quality = 1)
  writeLines("notes", "b/Thumbs.db")
  expect_message(expect_message(set <- read_images("."), "Thumbs.db"), "Resized 1 of 6")
  expect_equal(set$shape, c(4, 6))
  expect_equal(set$labels, factor(rep(c("a", "b"), each = 3)))
  expect_equal(unname(set$x[1:5, ]), matrix(picture / 255, 5, 24, byrow = TRUE))
  expect_lt(max(abs(set$x["b/photo.JPEG", ] - picture / 255)), 0.02)
  expect_equal(quietly(read_images(".", c(1, 1)))$x[[1]], mean(picture) / 255)
  expect_equal(quietly(deeplrr(".", 1))$data$shape, c(4, 6))
})

test_that("colour becomes luminance, and labels can come from file names", {
  withr::local_dir(withr::local_tempdir())
  write_pgm("obj1__0.ppm", "P6 1 2 255\n", as.raw(c(255, 0, 0, 0, 255, 0)))
  png::writePNG(array(c(1, 0, 0, 1, 0, 0, 1, 1), c(2, 1, 4)), "obj12__0.png")
  write_pgm("Ambient.pgm")
  set <- read_images(".", label_pattern = "^obj([0-9]+)", exclude = "Ambient")
  expect_equal(unname(set$x), matrix(c(0.299, 0.587), 2, 2, byrow = TRUE))
  expect_setequal(as.character(set$labels), c("1", "12"))
  expect_null(read_images(".", exclude = "Ambient")$labels)
  expect_refusal(read_images(".", label_pattern = "^obj([0-9]+)"), "file", "Ambient.pgm")
  expect_refusal(read_images(".", exclude = "("), "argument", "`exclude`")
})

test_that("a damaged file is named, not guessed at", {
  withr::local_dir(withr::local_tempdir())
  expect_refusal(read_images("."), "file", "no PGM")
  expect_refusal(read_images("absent"), "file", "no folder")
  damaged <- list(
    "ends before" = function(file) write_pgm(file, pixels = raw(20)),
    "ends before" = function(file) write_pgm(file, "P2 6 4 255\n", charToRaw("1 2 3")),
    "ends before" = function(file) writeBin(head(jpeg::writeJPEG(picture / 255), -5), file),
    "16 bits" = function(file) write_pgm(file, "P5 6 4 65535\n", raw(48)),
    "header" = function(file) write_pgm(file, "P5 six"),
    "libpng" = function(file) writeBin(head(png::writePNG(picture / 255), 40), file),
    "not a PGM" = file.create
  )
  for (i in seq_along(damaged)) {
    damaged[[i]]("bad.png")
    expect_refusal(read_images("."), "file", paste0("bad.png.*", names(damaged)[i]))
  }
})
