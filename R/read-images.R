#' Read a folder of images
#'
#' Reads every image in a folder and its subfolders, in natural order: `2.png` comes before
#' `10.png`. Each is turned upright by its EXIF orientation, laid on white where it is transparent,
#' resized by averaging over areas and scaled to \[0, 1\]. A white drawing on a transparent ground
#' is laid on black. Each page of a TIFF is an image. Other files are skipped, with a message.
#'
#' A subfolder is a class. Folders that name a split, such as `train`, `test`, `val` or `fold1`, do
#' not count, so `train/cat` and `test/cat` are both `cat`.
#'
#' Yale B and ORL come with a subfolder per class. AR and COIL come as one folder with the class in
#' the file name: use `label_pattern = "^([mw]-[0-9]+)"` or `"^obj([0-9]+)"`. Yale B also has an
#' unlit image of each person: `exclude = "Ambient"`.
#'
#' @section Formats and limits:
#' | Format | Extensions | Suggested package |
#' | --- | --- | --- |
#' | PNG | `png` | png |
#' | JPEG, also CMYK | `jpg`, `jpeg`, `jpe`, `jfif` | jpeg |
#' | TIFF of up to 16 bits or floating-point, BMP | `tif`, `tiff`, `bmp` | magick |
#' | PBM, PGM and PPM, up to 16 bits | `pbm`, `pgm`, `ppm`, `pnm` | none |
#'
#' A TIFF of 32-bit integers gives its top 16 bits, and is refused if those hardly vary.
#' Without magick, TIFF and BMP files are skipped with a warning, if the folder has other images.
#' Colour profiles are ignored. A file is refused before it is decoded if it is over 1 GB, or if its
#' header gives over 100 million pixels or over 65,535 a side. JPEG has no checksum, so damage is
#' noticed only if it breaks the decoding.
#'
#' Signed integers are scaled from their lowest to their highest possible value. Floating-point
#' values are not scaled, and are read to within 1/30,000 of their file's range. Those that are
#' `NaN`, or beyond \eqn{10^{12}}, become `NA`.
#'
#' @param path The folder, a string.
#' @param shape The size to resize to: `c(height, width)`, or `c(height, width, 3)` for colour.
#'   `NULL` means the most common size.
#' @param label_pattern A regular expression whose first group finds the class in a file's name, or
#'   `NULL` to take the name of the subfolder.
#' @param exclude A regular expression for paths to leave out, or `NULL`.
#' @param colour `TRUE` keeps red, green and blue, one after another. `FALSE` gives luminance.
#' @param skip_bad `TRUE` leaves out the files that cannot be read, with a warning. `FALSE` stops at
#'   the first.
#' @return A list that any method takes as its data, and that prints as a summary:
#'
#' * `x`: a matrix with a row per image, named by its path in the folder, as in `stack.tif[2]` for a
#'   page. `array(x[i, ], shape)` is image `i`, upright.
#' * `labels`: a factor of classes, or `NULL` if there are none.
#' * `shape`: `c(height, width)` or `c(height, width, 3)`.
#' * `skipped`, if `skip_bad` left files out: the reasons, named by file.
#' @seealso [deeplrr-input]
#' @examplesIf requireNamespace("png", quietly = TRUE)
#' folder <- tempfile()
#' for (i in 1:20) {
#'   class <- file.path(folder, optdigits$labels[i])
#'   dir.create(class, showWarnings = FALSE, recursive = TRUE)
#'   png::writePNG(matrix(optdigits$x[i, ], 8), file.path(class, paste0(i, ".png")))
#' }
#' read_images(folder)
#' unlink(folder, recursive = TRUE)
#' @export
read_images <- function(path, shape = NULL, label_pattern = NULL, exclude = NULL,
                        colour = length(shape) == 3, skip_bad = FALSE) {
  check_string(path, "path")
  shape <- check_shape(shape)
  label_pattern <- check_pattern(label_pattern, "label_pattern")
  check_flag(colour, "colour")
  check_flag(skip_bad, "skip_bad")
  if (length(shape) == 3 && !colour) {
    abort("argument", "`shape` has three channels, but `colour` is FALSE.")
  }
  read_image_folder(path, shape, label_pattern, check_pattern(exclude, "exclude"), colour, skip_bad)
}

read_image_folder <- function(path, shape = NULL, label_pattern = NULL, exclude = NULL,
                              colour = FALSE, skip_bad = FALSE) {
  files <- list_images(path, exclude)
  labels <- if (is.null(label_pattern)) folder_labels(files) else name_labels(files, label_pattern)
  set <- read_image_files(file.path(path, files), files, shape[1:2], colour, skip_bad)
  new_samples(set$x, if (!is.null(labels)) droplevels(labels[set$file]), set$shape, set$skipped)
}

check_pattern <- function(pattern, name) {
  if (!is.null(check_string(pattern, name, optional = TRUE))) {
    refuse <- function(condition) refuse_argument(pattern, name, "a valid regular expression")
    tryCatch(grepl(pattern, ""), warning = refuse, error = refuse)
  }
  pattern
}

# `size` is c(height, width), or NULL for the most common one. `colour` may be NA, for colour if any
# image has it. Each page is a row of `x`, and `file` says which of the `paths` it came from.
read_image_files <- function(paths, names, size, colour, skip_bad = FALSE) {
  check_room <- function(values) {
    check_memory(2 * values, paste("Reading", length(paths), "images"), "Give a smaller `shape`.")
  }
  check_room(length(paths) * prod(size, if (isTRUE(colour)) 3))
  files <- stats::setNames(vector("list", length(paths)), names)
  held <- 0
  for (i in seq_along(paths)) {
    pages <- tryCatch(read_pages(paths[i]), deeplrr_error_file = function(error) {
      if (skip_bad) conditionMessage(error) else abort("file", conditionMessage(error), skip_hint)
    })
    if (is.list(pages)) {
      pages <- lapply(pages, conform_page, size, colour)
      held <- held + sum(lengths(pages))
      # The first file stands for the others, so that a large folder is refused at once.
      check_room(if (i == 1) length(pages[[1]]) * length(paths) else held)
    }
    files[[i]] <- pages
  }
  bad <- vapply(files, is.character, logical(1))
  skipped <- unlist(files[bad])
  report_skipped(skipped, all(bad))
  counts <- lengths(files) * !bad
  file <- rep(seq_along(paths), counts)
  images <- do.call(c, unname(files[!bad]))
  shape <- c(size %||% common_size(images), if (any(lengths(lapply(images, dim)) == 3)) 3L)
  check_room(length(images) * prod(shape))
  names <- paste0(names[file], ifelse(counts[file] > 1, paste0("[", sequence(counts), "]"), ""))
  x <- matrix(0, length(images), prod(shape), dimnames = list(names, NULL))
  for (i in seq_along(images)) {
    x[i, ] <- conform_page(images[[i]], shape[1:2], length(shape) == 3)
  }
  list(x = x, shape = shape, skipped = skipped, file = file)
}

conform_page <- function(page, size, colour) {
  if (is.na(colour)) {
    colour <- any(page != page[seq_len(nrow(page) * ncol(page))], na.rm = TRUE)
  }
  # Rounding can take an average past the largest value.
  largest <- max(1, page, na.rm = TRUE)
  pmin(conform_image(page, c(size %||% dim(page)[1:2], if (colour) 3L)), largest)
}

skip_hint <- "\nread_images(skip_bad = TRUE) leaves such files out."

report_skipped <- function(skipped, all) {
  if (all) {
    abort("file", "No image could be read. ", skipped[1])
  }
  if (length(skipped) > 0) {
    warn(
      "skipped", "Skipped what cannot be read: ", enumerate(quoted(names(skipped))),
      ". The result's `skipped` has the reasons."
    )
  }
}

common_size <- function(images) {
  sizes <- vapply(images, function(image) show_shape(dim(image)[1:2]), "")
  common <- which.max(tabulate(match(sizes, sizes)))
  if (any(sizes != sizes[common])) {
    inform(
      "resized", "Resized ", sum(sizes != sizes[common]), " of ", length(sizes),
      " images to the most common size, ", sizes[common], "."
    )
  }
  dim(images[[common]])[1:2]
}
