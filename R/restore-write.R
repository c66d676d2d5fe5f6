# The one path from a form to its restored values.

# Returns the form's `values` restored, with their `damage` codes, and the `shares` of the damage
# and the `noise` that it has reported.
restore_form <- function(form, examples, shape, occlusions, engine, arg) {
  x <- cell_values(form)
  table <- is.null(restore_grid(shape, ncol(x)))
  variables <- if (is_ordered(shape)) form$channels %||% 1L else ncol(x)
  x <- codes_as_gaps(x, examples, variables)
  check_restorable(x, arg)
  found <- restore_observed(x, examples, shape, table, occlusions, engine, arg)
  if (variables > 1) {
    found <- with_flags_kept(found, x, examples %||% x, variables)
  }
  if (any(form$leeway > 0)) {
    found <- keep_cells(found, x, within_leeway(found$x, x, form))
  }
  used <- which(!is.na(form$at))
  cells <- form$at[used]
  if (all(found$x[cells] == x[cells], na.rm = TRUE)) {
    found$noise <- 0
  }
  shares <- damage_shares(found$damage[cells])
  report_damage(found, shares, shape)
  note_unfilled(sum(is.na(found$x[cells])), arg)
  list(
    values = replace(form$values, used, found$x[cells]),
    damage = replace(raw(length(form$values)), used, found$damage[cells]), shares = shares,
    noise = found$noise
  )
}

# Empty rows, and the empty columns of a table, give nothing to go by and stay empty. The others
# reach the model in an order that follows from their values, so the given order plays no part.
restore_observed <- function(x, examples, shape, table, occlusions, engine, arg) {
  seen <- !is.na(x)
  columns <- seq_len(ncol(x))
  if (!is_ordered(shape) && is.null(examples)) {
    columns <- order(signif(colSums(x, na.rm = TRUE), 10), signif(colSums(x^2, na.rm = TRUE), 10))
    columns <- columns[colSums(seen)[columns] > 0]
  }
  rows <- fixed_order(x[, columns, drop = FALSE])
  rows <- rows[rowSums(seen)[rows] > 0]
  if (table && is.null(examples)) {
    check_table_restorable(length(rows), length(columns), arg)
  }
  found <- with_engine(engine, function(engine) {
    restore_rows(x[rows, columns, drop = FALSE], examples, shape, occlusions, engine)
  })
  damage <- array(as.raw(!seen), dim(x))
  damage[rows, columns] <- found$damage
  x[rows, columns] <- found$x
  replace(found, c("x", "damage"), list(x, damage))
}

keep_cells <- function(found, x, cells) {
  found$x[cells] <- x[cells]
  found$damage[cells] <- as.raw(0)
  found
}

# A column for each variable, which is a column of a table or a channel of series.
by_variable <- function(x, variables) matrix(x, ncol = variables)

# Flags and numbered levels help to predict the rest, and are not changed. A gap among them gets the
# nearest level. Where most variables are whole numbers, as among counts, only flags have levels.
with_flags_kept <- function(found, x, known, variables) {
  known <- by_variable(known, variables)
  whole <- colSums(known != round(known), na.rm = TRUE) == 0
  most <- pmin(ifelse(whole & mean(whole) < 0.5, 10, 2), nrow(known) / 2)
  size <- length(x) / variables
  for (j in seq_len(variables)) {
    levels <- unique(known[!is.na(known[, j]), j])
    if (length(levels) >= 2 && length(levels) <= most[j]) {
      cells <- (j - 1) * size + seq_len(size)
      levels <- sort(levels)
      gap <- is.na(x[cells])
      nearest <- 1 + findInterval(found$x[cells], levels[-1] - diff(levels) / 2)
      found$x[cells] <- ifelse(gap, levels[nearest], x[cells])
      found$damage[cells] <- as.raw(gap)
    }
  }
  found
}

# Codes for missing values are found as in a fit, for each variable.
codes_as_gaps <- function(x, examples, variables) {
  if (is_checking()) {
    fitted <- if (!is.null(examples)) list(x = by_variable(examples, variables))
    x[] <- without_codes(list(x = by_variable(x, variables)), fitted = fitted)$x
  }
  x
}

note_unfilled <- function(count, arg) {
  if (count > 0) {
    inform(
      "empty", "Samples or columns of `", arg, "` that have no value at all stay empty: ",
      counted(count, "value"), " in all."
    )
  }
}
