# Where each value of the data lies among the samples. A form is what open_values() gives, and:
#
# * `cells`, a matrix with samples in rows that holds indices into `values`, and NA where a series
#   has no such time;
# * `at`, for each value the cell that restores it, or NA if it is to stay as it is;
# * `shape`, if the form says what it is;
# * `image_size`, the height, width and planes of images as they were given;
# * `channels` and `leeway` for series; see lay_series().
#
# restore_form() then treats all forms alike.

# With `colour`, an image keeps its three planes even if they are equal.
open_form <- function(x, shape, assay, arg, colour = FALSE) {
  form <- c(open_values(x, assay, arg), colour = colour)
  check_restore_memory(length(form$values), arg)
  if (length(form$values) == 0) {
    abort(
      "input", "`", arg, "` ", if (is.data.frame(form$x) && nrow(form$x) > 0) {
        "has no numeric columns to restore."
      } else {
        "cannot be restored: it is empty, or holds no numbers."
      }
    )
  }
  if (holds_series(form, shape)) {
    series_form(form, shape, arg)
  } else if (is.list(form$index)) {
    image_form(form, listed_images(form$index, arg))
  } else {
    array_form(form, shape, arg)
  }
}

with_cells <- function(form, cells, shape = form$shape) {
  at <- rep(NA_integer_, length(form$values))
  held <- which(!is.na(cells))
  at[cells[held]] <- held
  form[c("cells", "at", "shape")] <- list(cells, at, shape)
  form
}

cell_values <- function(form) `attributes<-`(form$values[c(form$cells)], attributes(form$cells))

array_form <- function(form, shape, arg) {
  index <- form$index
  size <- unname(dim(index)) %||% length(index)
  if (length(size) == 1) {
    return(with_cells(form, t(index)))
  }
  if (!is.data.frame(form$x) && is_one_image_array(form, size, shape)) {
    return(image_form(form, array(index, c(size, 1))))
  }
  if (length(size) > 4) {
    sample_dims(index, arg)
  }
  if (length(size) == 2) table_form(form, shape %||% form$shape) else image_form(form, index)
}

# Readers of image files give one image as three planes, or as one or three and alpha.
is_one_image_array <- function(form, size, shape) {
  identical(size, shape) ||
    (is.null(shape) && length(size) == 3 && (size[3] == 3 || ends_in_alpha(form$values, size)))
}

# Alpha is drawn, not measured. So most of its pixels equal a neighbour, and more than in any other
# plane. `size` is height, width and planes; `values` may hold several images.
ends_in_alpha <- function(values, size) {
  if (!size[3] %in% c(2, 4)) {
    return(FALSE)
  }
  pixels <- array(values, c(size, length(values) / prod(size)))
  same <- pixels[-1, -1, , , drop = FALSE] == pixels[-nrow(pixels), -1, , , drop = FALSE] |
    pixels[-1, -1, , , drop = FALSE] == pixels[-1, -ncol(pixels), , , drop = FALSE]
  flat <- rowMeans(colMeans(same, na.rm = TRUE, dims = 2), na.rm = TRUE)
  isTRUE(flat[size[3]] > 0.5 && flat[size[3]] == max(flat))
}

# Identifiers say nothing about the other columns, so they stay out of the model.
table_form <- function(form, shape) {
  cells <- form$index
  if (!is_ordered(shape) || prod(shape) != ncol(cells)) {
    x <- cell_values(list(values = form$values, cells = cells))
    cells <- cells[, setdiff(seq_len(ncol(x)), identifier_indices(x)), drop = FALSE]
  }
  with_cells(form, cells)
}

identifier_indices <- function(x) {
  c(if (!is.null(colnames(x))) named_identifiers(x), counting_columns(x))
}

listed_images <- function(images, arg) {
  sizes <- lapply(images, dim)
  usable <- lengths(sizes) %in% 2:3
  if (!all(usable)) {
    abort(
      "input", "A list as `", arg, "` must hold series, or numeric images of height x width or ",
      "height x width x channels. Check ", locate("element", which(!usable), names(images)), "."
    )
  }
  other <- which(!vapply(sizes, identical, logical(1), sizes[[1]]))
  if (length(other) > 0) {
    abort(
      "input", "The images in `", arg, "` differ in size: the first is ", show_shape(sizes[[1]]),
      ", unlike ", locate("element", other, names(images)), ". Restore each size by itself."
    )
  }
  size <- c(sizes[[1]], length(images))
  array(unlist(images), size, c(vector("list", length(size) - 1), list(names(images))))
}

# The last dimension of `index` counts the images, which lie in `values` one after another.
image_form <- function(form, index) {
  last <- length(dim(index))
  size <- c(unname(dim(index))[-last], 1L)[1:3]
  alpha <- size[3] %in% c(2, 4) && (isTRUE(form$alpha) || ends_in_alpha(form$values, size))
  cells <- t(matrix(index, prod(size)))
  rownames(cells) <- dimnames(index)[[last]]
  plane <- function(i) cells[, (i - 1) * size[1] * size[2] + seq_len(size[1] * size[2])]
  repeats_first <- function(i) identical(form$values[plane(i)], form$values[plane(1)])
  # The three equal planes of a grey image would predict one another's damage, so only one is used.
  grey <- !form$colour && size[3] - alpha == 3 && repeats_first(2) && repeats_first(3)
  shape <- check_data_shape(c(size[1:2], if (grey) 1L else size[3] - alpha))
  form <- with_cells(form, cells[, seq_len(prod(shape)), drop = FALSE], shape)
  if (grey) {
    form$at[c(plane(2), plane(3))] <- form$at[c(plane(1), plane(1))]
  }
  form$image_size <- size
  form
}
