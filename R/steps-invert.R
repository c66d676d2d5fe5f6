# From the solvers' features, order and scale back to the rows, columns and unit of the data.

# `values` has a row for each of `rows` that is not all zero.
with_zero_rows <- function(data, values, rows, columns = colnames(data$x)) {
  embedded <- rows %in% data$rows
  if (!all(embedded)) {
    values <- `[<-`(matrix(0, length(rows), ncol(values)), embedded, , values)
    values[rows %in% data[["empty"]], ] <- NA
  }
  names <- list(rownames(data$x)[rows], columns)
  structure(values, dimnames = if (length(unlist(names)) > 0) names)
}

# Takes `columns` back through the steps, from the solvers' features to those of the prepared data.
to_features <- function(data, columns) {
  for (kind in rev(names(data$steps))) {
    columns <- find_step(kind)$invert(data$steps[[kind]], data, columns)
  }
  columns
}

# For a step that loses some of the features: each is predicted from the PCA scores.
invert_by_regression <- function(step, data, columns) {
  at <- evenly(which(data$scales > 0), solve_limit)
  block <- with_offset(data, prepared_rows(data, data$rows[at], quiet_engine()), -1)
  gaps <- if (anyNA(stored_values(block))) is.na(block)
  block <- with_values(block, replace(stored_values(block), is.na(stored_values(block)), 0))
  pcs <- thin_svd(cpp_unpack(data$pcs[, at, drop = FALSE]))
  loadings <- cross_product(pcs$v / data$scales[at], block)
  if (!is.null(gaps)) {
    loadings <- observed_loadings(loadings, pcs$v, gaps)
  }
  multiply(loadings, multiply(pcs$u, columns, flip_left = TRUE) / pcs$s, flip_left = TRUE)
}

# `loadings` regress each column on the orthonormal `pcs`, with its `gaps` taken as zeros. This
# fills the gaps in from the leading PCs first, since the later ones would fit the zeros.
observed_loadings <- function(loadings, pcs, gaps) {
  open <- which(Matrix::colSums(gaps) > 0)
  gaps <- as_dense(gaps[, open, drop = FALSE])
  lead <- seq_len(min(ncol(pcs), 20, ceiling(nrow(pcs) / 20)))
  leading <- pcs[, lead, drop = FALSE]
  observed <- loadings[lead, open, drop = FALSE]
  filled <- 0 * gaps
  for (step in 1:10) {
    filled <- gaps * multiply(leading, observed + multiply(leading, filled, flip_left = TRUE))
  }
  loadings[, open] <- loadings[, open] + multiply(pcs, filled, flip_left = TRUE)
  loadings
}

# The directions in the prepared features along which samples have these coordinates. They are zero
# in the features that a reduction left out.
along_features <- function(data, columns) {
  if (!is_reduced(data)) {
    return(columns)
  }
  step <- data$steps[["reduce"]]
  if (is.null(step)) {
    basis <- thin_svd(to_features(data, diag(nrow(columns))))
    return(multiply(basis$u, multiply(basis$v, columns, flip_left = TRUE) / basis$s))
  }
  kept <- multiply(reduction_directions(step), columns)
  `[<-`(matrix(0, ncol(data$x), ncol(kept)), step[["columns"]] %||% TRUE, , kept)
}

# A model of the prepared samples, given as the solvers' columns, as rows in the unit of the data.
# Of parts that add up, only one may get the `offset` back.
to_unit <- function(data, columns, scales, totals, offset = TRUE) {
  prepared <- with_offset(data, t(to_features(data, columns)) * scales, offset)
  apply_recipe(prepared, data$recipe, totals, quiet_engine(), undo = TRUE)
}

# A logarithm does not keep sums. So that the parts still add up, each entry of a part is multiplied
# by the factor by which undoing the preparation changes that entry of the whole model.
part_to_unit <- function(data, part, model, scales, totals, offset = TRUE) {
  if (!isTRUE(data$recipe[["log"]]) && data$recipe$name != "blocks") {
    return(to_unit(data, part, scales, totals, offset))
  }
  both <- t(to_features(data, cbind(part, model))) * c(scales, scales)
  first <- seq_along(scales)
  model <- both[-first, , drop = FALSE]
  model[model == 0] <- 1e-100
  both[first, , drop = FALSE] *
    (apply_recipe(model, data$recipe, totals, quiet_engine(), undo = TRUE) / model)
}

# `part` and `model` have a column for each of `rows` that is not all zero.
restore_part <- function(data, part, model, rows, offset = TRUE) {
  at <- stats::na.omit(match(rows, data$rows))
  values <- part_to_unit(data, part, model, data$scales[at], data$totals[data$rows[at]], offset)
  with_zero_rows(data, values, rows)
}

# `columns` holds all samples, in the solvers' order.
restore_model <- function(data, columns) {
  at <- order(data$rows)
  values <- to_unit(data, columns[, at, drop = FALSE], data$scales[at], data$totals[data$rows[at]])
  with_zero_rows(data, values, seq_len(nrow(data$x)))
}
