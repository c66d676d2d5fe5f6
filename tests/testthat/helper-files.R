picture <- outer(0:3 * 40, 0:5 * 20, "+")

write_pgm <- function(file, header = "P5\n# a comment\n6 4\n255\n", pixels = as.raw(t(picture))) {
  writeBin(c(charToRaw(header), pixels), file)
}

pages_of <- function(bytes) {
  file <- withr::local_tempfile(fileext = ".img")
  writeBin(bytes, file)
  lapply(read_pages(file), drop)
}

read_bytes <- function(bytes) pages_of(bytes)[[1]]

int_bytes <- function(values, size = 4, endian = "little") {
  writeBin(as.integer(values), raw(), size = size, endian = endian)
}

# A TIFF header and a directory of one short value per tag, which ends at 14 + 12 tags.
tiff_bytes <- function(tags, endian = "little", following = 0) {
  int <- function(values, size) int_bytes(values, size, endian)
  entries <- Map(function(code, value) {
    c(int(c(code, 3), 2), int(1, 4), int(c(value, 0), 2))
  }, as.integer(names(tags)), tags)
  c(
    charToRaw(if (endian == "little") "II" else "MM"), int(42, 2), int(8, 4), int(length(tags), 2),
    unlist(entries), int(following, 4)
  )
}

# How a camera stores an upright image under each EXIF orientation, which names the sides that the
# first row and the first column show.
stored_as <- function(image, orientation) {
  up <- rev(seq_len(nrow(image)))
  back <- rev(seq_len(ncol(image)))
  list(
    top_left = image, top_right = image[, back], bottom_right = image[up, back],
    bottom_left = image[up, ], left_top = t(image), right_top = t(image[, back]),
    right_bottom = t(image[up, back]), left_bottom = t(image[up, ])
  )[[orientation]]
}

with_exif <- function(jpeg, block) {
  block <- c(charToRaw("Exif"), raw(2), block)
  append(jpeg, c(as.raw(c(0xff, 0xe1)), int_bytes(length(block) + 2, 2, "big"), block), 2)
}

# The sound file must be read. Each damaged copy must be read too, as `valid` checks, or refused
# with the package's own error, and some must be refused.
expect_survives_damage <- function(bytes, read, valid, times = 60, within = seq_along(bytes)) {
  expect_true(valid(suppressMessages(read(bytes))))
  outcomes <- withr::with_seed(1, vapply(seq_len(times), function(i) {
    at <- sample(within, 2)
    damaged <- switch(i %% 4 + 1,
      replace(bytes, at, as.raw(sample(0:255, 2))),
      replace(bytes, at[1], as.raw(sample(c(0, 10, 35, 127, 255), 1))),
      bytes[-at[1]],
      head(bytes, at[1])
    )
    tryCatch(
      if (valid(suppressMessages(read(damaged)))) "read" else "invalid",
      deeplrr_error = function(error) "refused", warning = conditionMessage
    )
  }, ""))
  expect_equal(setdiff(outcomes, "read"), "refused")
}

is_unit_range <- function(pixels) length(pixels) > 0 && all(pixels >= 0 & pixels <= 1)

# Cells are the compressed columns of such a file. Their genes need not be in order.
as_tenx <- function(x, file) {
  genes <- sparse_copy(t(x))
  falling <- order(rep(seq_len(ncol(genes)), diff(genes@p)), -genes@i)
  parts <- list(
    data = as.integer(genes@x[falling]), indices = genes@i[falling], indptr = genes@p,
    shape = dim(genes)
  )
  rhdf5::h5createFile(file)
  rhdf5::h5createGroup(file, "x")
  for (name in names(parts)) {
    rhdf5::h5write(parts[[name]], file, paste0("x/", name))
  }
  # Debian's rhdf5 can lose this setting, and TENxMatrix() then fails on any file.
  rhdf5::h5errorHandling()
  HDF5Array::TENxMatrix(file, "x")
}
