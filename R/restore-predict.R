# New samples without their damage, by a model that is learnt from the samples of a fit.

# Enough fitted samples for every part of the model.
most_examples <- function(columns) max(500, 2e6 %/% columns)

# `options` are the arguments of predict() that serve its other types.
predict_cleaned <- function(fit, newdata, assay, options, engine, occlusions = FALSE) {
  unused <- names(Filter(Negate(is.null), options))
  if (length(unused) > 0) {
    inform("unused", "type = \"cleaned\" does not use ", enumerate(ticked(unused)), ".")
  }
  data <- fit$data
  layout <- data[["series"]]$layout
  fitted_rows <- function(rows, filled) {
    x <- dense_rows(data$x, rows)
    if (is.null(layout)) x else lay_out_series(x, layout, rows, filled)
  }
  if (is.null(newdata)) {
    check_restore_memory(dim(data$x), "newdata")
    form <- matrix_form(fitted_rows(seq_len(nrow(data$x)), FALSE), layout)
    examples <- NULL
  } else {
    form <- form_of_newdata(fit, without_scene(newdata, fit), assay)
    examples <- fitted_rows(evenly(seq_len(nrow(data$x)), most_examples(ncol(data$x))), TRUE)
    examples <- examples[rowSums(!is.na(examples)) > 0, , drop = FALSE]
  }
  shape <- if (is.null(form$channels)) fitted_order(fit) else form$shape
  found <- restore_form(form, examples, shape, occlusions, engine, "newdata")
  form$write(from_terms(found, form))
}

fitted_order <- function(fit) {
  if (is_joined(fit$data$x)) NA else drawn_shape(fit) %||% unsought_shape(fit) %||% fit$shape
}

dense_rows <- function(source, rows) {
  values <- as_dense(read_rows(source, rows))
  names <- list(rownames(source)[rows], colnames(source))
  matrix(as.double(values), length(rows), dimnames = if (length(unlist(names)) > 0) names)
}

# A matrix with the columns of fitted(). Series with a `layout` stay NA after their ends.
matrix_form <- function(x, layout = NULL) {
  form <- open_values(x, NULL, "newdata")
  if (is.null(layout)) {
    return(with_cells(form, form$index))
  }
  cells <- replace(form$index, (col(x) - 1) %% layout$width >= layout$lengths, NA)
  replace(with_cells(form, cells, layout$width), "channels", layout$channels)
}

# A form whose cells have the fitted columns. What only the fit can read, such as blocks, files or
# images of another size, is given back as the fit has read it.
form_of_newdata <- function(fit, newdata, assay) {
  data <- fit$data
  if (is_series(fit$shape) && needs_series_work(data, newdata)) {
    return(new_series_form(fit, newdata))
  }
  form <- own_form(fit, newdata, assay)
  if (is_ordered(form$shape) && identical(form$shape, drawn_shape(fit))) {
    return(form)
  }
  if (holds_pictures(newdata)) {
    abort(
      "input", "The images in `newdata` must be of the fitted size and colours",
      if (is_ordered(fit$shape)) paste0(", ", show_shape(fit$shape)), "."
    )
  }
  source <- (if (is_joined(data$x)) as_new_blocks else new_table)(fit, newdata, "cleaned", assay)
  check_restore_memory(dim(source), "newdata")
  x <- dense_rows(source, seq_len(nrow(source)))
  with_fitted_columns(form, x, data[["computed"]]) %||% matrix_form(x)
}

own_form <- function(fit, newdata, assay) {
  if (is_joined(fit$data$x) || is.character(newdata)) {
    return(NULL)
  }
  assay <- assay %||% if (is_container(newdata)) fit$data[["assay"]]
  shape <- drawn_shape(fit) %||% NA_integer_
  colour <- length(shape) == 3
  if (colour && length(dim(newdata)) == 3) {
    # One image, perhaps with alpha.
    shape <- dim(newdata)
  }
  tryCatch(
    open_form(newdata, shape, assay, "newdata", colour),
    deeplrr_error_input = function(e) NULL
  )
}

# `x` is what the fit has read from the form. Its columns that the form lacks, such as the levels of
# a factor and computed terms, are added to the values. NULL if the form's columns cannot be found.
with_fitted_columns <- function(form, x, computed) {
  given <- if (is.matrix(form$index) && nrow(form$index) == nrow(x)) form$index else form$cells
  if (!identical(nrow(given), nrow(x))) {
    return(NULL)
  }
  indices <- column_indices(array(form$values[c(given)], dim(given), dimnames(given)), x)
  own <- which(!is.na(indices))
  if (length(own) == 0 && is.null(computed)) {
    return(NULL)
  }
  count <- length(form$values)
  cells <- array(count + seq_along(x), dim(x), dimnames(x))
  cells[, own] <- given[, indices[own]]
  write <- form$write
  form$write <- function(values) write(values[seq_len(count)])
  form$values <- c(form$values, x)
  form$terms <- locate_terms(computed, cells, given)
  form <- with_cells(form, cells)
  # The added columns are not given back, so their gaps are no damage.
  form$at[setdiff(cells[cells > count], unlist(lapply(form$terms, `[[`, "cells")))] <- NA
  form
}

# The column of `given` that each of `x` was read from, by name or else by position. It is NA
# if there is none, or if their values differ.
column_indices <- function(given, x) {
  indices <- match(make.names(colnames(x)), make.names(colnames(given)))
  unnamed <- is.null(colnames(x)) || is.null(colnames(given))
  if (unnamed || identical(colnames(x), colnames(given))) {
    indices <- if (ncol(given) == ncol(x)) seq_len(ncol(x)) else rep(NA_integer_, ncol(x))
  }
  replace(indices, colSums(given[, indices, drop = FALSE] != x, na.rm = TRUE) > 0, NA)
}

new_series_form <- function(fit, newdata) {
  series <- fit$data[["series"]]
  recipe <- series$recipe %||% series_recipe_for(fit$shape)
  width <- series$layout$width %||% fit$shape
  if (has_series_column(newdata)) {
    form <- open_series_cells(newdata)
  } else if (is_one_series(newdata, recipe)) {
    form <- open_values(list(newdata), NULL, "newdata")
    write <- form$write
    form$write <- function(values) write(values)[[1]]
  } else {
    form <- open_values(newdata, NULL, "newdata")
  }
  if (is.matrix(form$index) && !is_time_series(newdata)) {
    form$index <- rows_as_series(form$index, series$layout$names, recipe$channels)
  }
  lay_series(form, locate_series(form, "newdata", recipe), width)
}

# A series in each row, one channel after another, as a time x channel x sample array.
rows_as_series <- function(index, names, channels) {
  if (!is.null(names)) {
    index <- match_columns(index, names)
  }
  if (ncol(index) %% channels != 0) {
    abort("input", "The fitted series have ", channels, " channels, and `newdata` does not.")
  }
  array(t(index), c(ncol(index) / channels, channels, nrow(index)))
}

# The list columns of a table, each of which is a channel.
open_series_cells <- function(table) {
  listed <- names(table)[vapply(table, is_series_column, logical(1))]
  form <- open_values(series_in_cells(table, "newdata"), NULL, "newdata")
  write <- form$write
  form$write <- function(values) {
    series <- write(values)
    for (name in listed) {
      table[[name]][] <- if (length(listed) == 1) series else lapply(series, table_column, name)
    }
    table
  }
  form
}
