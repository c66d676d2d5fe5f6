#' Read a folder of images
#'
#' Reads every PGM, PPM, PNG and JPEG file in a folder and its subfolders. Colour becomes
#' luminance, transparency is ignored, and each image is resized by averaging over areas and scaled
#' to \[0, 1\]. Other files are skipped, with a message. The formats need the suggested packages
#' pixmap, png and jpeg.
#'
#' Yale B and ORL come with a subfolder per class, which gives the labels. AR and COIL come as one
#' folder with the class in the file name: use `label_pattern = "^([mw]-[0-9]+)"` or
#' `"^obj([0-9]+)"`. Yale B also has an unlit image of each person: `exclude = "Ambient"`.
#'
#' @param path The folder, a string.
#' @param shape The size to resize to, `c(height, width)`. `NULL` means the most common size.
#' @param label_pattern A regular expression whose first group finds the class in a file's name, or
#'   `NULL` to take the name of the subfolder.
#' @param exclude A regular expression for paths to leave out, or `NULL`.
#' @return A list that any method takes as its data:
#'
#' * `x`: a matrix with a row per image, named by its path in the folder.
#'   `matrix(x[i, ], shape[1])` is image `i`, upright.
#' * `labels`: a factor of classes, or `NULL` if there are none.
#' * `shape`: `c(height, width)`.
#' @seealso [deeplrr-input]
#' @examplesIf requireNamespace("png", quietly = TRUE)
#' folder <- tempfile()
#' for (i in 1:20) {
#'   class <- file.path(folder, optdigits$labels[i])
#'   dir.create(class, showWarnings = FALSE, recursive = TRUE)
#'   png::writePNG(matrix(optdigits$x[i, ], 8), file.path(class, paste0(i, ".png")))
#' }
#' str(read_images(folder))
#' unlink(folder, recursive = TRUE)
#' @export
read_images <- function(path, shape = NULL, label_pattern = NULL, exclude = NULL) {
  check_string(path, "path")
  shape <- check_shape(shape)
  label_pattern <- check_pattern(label_pattern, "label_pattern")
  files <- list_images(path, check_pattern(exclude, "exclude"))
  labels <- image_labels(files, label_pattern)
  images <- vector("list", length(files))
  for (i in seq_along(files)) {
    images[[i]] <- read_image(file.path(path, files[i]))
    if (i == 1) {
      check_memory(
        2 * length(files) * prod(shape %||% dim(images[[1]])),
        paste("Reading", length(files), "images"), "Give a smaller `shape`."
      )
    }
    if (!is.null(shape)) {
      images[[i]] <- resize_image(images[[i]], shape)
    }
  }
  shape <- shape %||% common_shape(images)
  x <- matrix(0, length(files), prod(shape), dimnames = list(files, NULL))
  for (i in seq_along(files)) {
    x[i, ] <- resize_image(images[[i]], shape)
  }
  list(x = x, labels = labels, shape = shape)
}

check_pattern <- function(pattern, name) {
  if (!is.null(check_string(pattern, name, optional = TRUE))) {
    refuse <- function(condition) refuse_argument(pattern, name, "a valid regular expression")
    tryCatch(grepl(pattern, ""), warning = refuse, error = refuse)
  }
  pattern
}

# Paths within the folder, in an order that does not depend on the locale.
list_images <- function(path, exclude) {
  if (!dir.exists(path)) {
    abort("file", "There is no folder ", quoted(path), ".")
  }
  files <- list.files(path, recursive = TRUE)
  files <- files[order(iconv(files, "", "UTF-8", sub = "byte"), method = "radix")]
  if (!is.null(exclude)) {
    files <- files[!grepl(exclude, files, useBytes = TRUE)]
  }
  image <- grepl("\\.(p[gpn]m|png|jpe?g)$", files, ignore.case = TRUE, useBytes = TRUE)
  if (!any(image)) {
    abort(
      "file", "There is no PGM, PPM, PNG or JPEG file in ", quoted(path),
      if (length(files) > 0) paste0(", only ", enumerate(quoted(files), 3)), "."
    )
  }
  if (!all(image)) {
    inform(
      "skipped", "Skipped what is not PGM, PPM, PNG or JPEG: ", enumerate(quoted(files[!image])),
      "."
    )
  }
  files[image]
}

image_labels <- function(files, pattern) {
  if (!is.null(pattern)) {
    groups <- regmatches(basename(files), regexec(pattern, basename(files)))
    labels <- vapply(groups, function(group) group[min(2, max(1, length(group)))], "")
    if (anyNA(labels)) {
      abort("file", "`label_pattern` does not match ", enumerate(quoted(files[is.na(labels)])), ".")
    }
    return(factor(labels, unique(labels)))
  }
  folders <- dirname(files)
  loose <- folders == "."
  if (all(loose)) {
    return(NULL)
  }
  if (any(loose)) {
    inform("unlabelled", "No subfolder gives a label to ", enumerate(quoted(files[loose])), ".")
  }
  factor(folders, unique(folders[!loose]))
}

common_shape <- function(images) {
  sizes <- vapply(images, function(image) paste(dim(image), collapse = " x "), "")
  common <- which.max(tabulate(match(sizes, sizes)))
  if (any(sizes != sizes[common])) {
    inform(
      "resized", "Resized ", sum(sizes != sizes[common]), " of ", length(sizes),
      " images to the most common size, ", sizes[common], "."
    )
  }
  dim(images[[common]])
}

resize_image <- function(image, shape) {
  if (all(dim(image) == shape)) {
    return(image)
  }
  shorter <- area_weights(shape[1], nrow(image)) %*% image
  pmin(tcrossprod(shorter, area_weights(shape[2], ncol(image))), 1)
}

# The share of each new pixel that each old one covers.
area_weights <- function(new, old) {
  ends <- outer(seq_len(new), seq_len(old) * new / old, pmin)
  starts <- outer(seq_len(new) - 1, (seq_len(old) - 1) * new / old, pmax)
  pmax(ends - starts, 0)
}
