# New samples without their damage, by a model that is learnt from the samples of a fit.

# Enough fitted samples for every part of the model.
most_examples <- function(columns) max(500, 2e6 %/% columns)

# `options` are the arguments of predict() that serve its other types.
predict_cleaned <- function(fit, newdata, assay, options, engine) {
  unused <- names(Filter(Negate(is.null), options))
  if (length(unused) > 0) {
    inform("unused", "type = \"cleaned\" does not use ", enumerate(ticked(unused)), ".")
  }
  data <- fit$data
  read <- if (is_joined(data$x)) as_new_blocks else new_table
  source <- if (is.null(newdata)) data$x else read(fit, newdata, "cleaned", assay)
  check_restore_memory(dim(source), "newdata")
  x <- dense_rows(source, seq_len(nrow(source)))
  form <- if (!is.null(newdata)) form_of_newdata(fit, newdata, assay)
  rows <- evenly(seq_len(nrow(data$x)), most_examples(ncol(x)))
  examples <- if (!is.null(newdata)) dense_rows(data$x, rows)
  shape <- fitted_order(fit)
  layout <- attr(source, "layout") %||% if (is.null(newdata)) data[["series"]]$layout
  # Reading has filled the gaps of series, and stretching them has smeared their spikes.
  if (all(isTRUE(layout$stretched), layout$channels == 1, !is.null(form))) {
    x <- form$x
    shape <- ncol(x)
    examples <- at_width(examples, data$series$layout, rows, shape)
  } else if (is_series(shape) && holds_columns(form$x, x)) {
    x[is.na(form$x)] <- NA
  }
  check_restorable(x, "newdata")
  found <- with_engine(engine, function(engine) restore_rows(x, examples, shape, TRUE, engine))
  shares <- damage_shares(found$damage, form$padding)
  report_damage(found, shares, shape)
  warn_unlike_examples(shares)
  in_form(structure(found$x, dimnames = dimnames(x)), x, form, layout)
}

warn_unlike_examples <- function(shares) {
  if (shares[["scattered"]] > 2 / 3) {
    warn(
      "unlike", "Most values of `newdata` were replaced, because they are unlike the fitted ones. ",
      "Is it in another unit? denoise() restores it by itself."
    )
  }
}

# The fitted series of these `rows` at their own times, cut or padded to `width`.
at_width <- function(series, layout, rows, width) {
  series <- lay_out_series(series, layout, rows)
  unname(series[, replace(seq_len(width), seq_len(width) > ncol(series), NA), drop = FALSE])
}

fitted_order <- function(fit) {
  if (is_joined(fit$data$x)) NA else drawn_shape(fit) %||% unsought_shape(fit) %||% fit$shape
}

dense_rows <- function(source, rows) {
  values <- as_dense(read_rows(source, rows))
  names <- list(rownames(source)[rows], colnames(source))
  matrix(as.double(values), length(rows), dimnames = if (length(unlist(names)) > 0) names)
}

# NULL for a form that only a fit can read, such as blocks or the names of files.
form_of_newdata <- function(fit, newdata, assay) {
  if (is_joined(fit$data$x) || is.character(newdata)) {
    return(NULL)
  }
  shape <- if (is_ordered(fit$shape)) fit$shape
  assay <- assay %||% if (is_container(newdata)) fit$data[["assay"]]
  tryCatch(open_form(newdata, shape, assay, "newdata"), deeplrr_error = function(e) NULL)
}

# Whether `x` has the values of `given`, wherever that has any.
holds_columns <- function(given, x) identical(dim(given), dim(x)) && all(given == x, na.rm = TRUE)

# `restored` in the `form` that `x` was read from, if its columns can be found there.
in_form <- function(restored, x, form, layout) {
  given <- form$x
  if (holds_columns(given, x)) {
    return(form$close(restored, FALSE))
  }
  if (!is.null(layout)) {
    restored <- at_own_times(restored, layout)
    return(if (identical(dim(given), dim(restored))) form$close(restored, FALSE) else restored)
  }
  at <- match(colnames(given), colnames(x))
  own <- which(!is.na(at))
  if (length(own) == 0 || !holds_columns(given[, own, drop = FALSE], x[, at[own], drop = FALSE])) {
    return(restored)
  }
  given[, own] <- restored[, at[own]]
  form$close(given, FALSE)
}
