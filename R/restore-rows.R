# Restoring a matrix with samples in rows: its unit, and the call to the core.

# Returns `x` restored, the codes of its `damage`, the `noise` in the unit of `x`, and the model
# that won. That is learnt from `x` and any `examples`.
restore_rows <- function(x, examples, shape, occlusions, engine) {
  grid <- restore_grid(shape, ncol(x))
  known <- if (is.null(examples)) x else rbind(examples, x)
  settings <- c(
    value_limits(known, is.null(grid)),
    list(grid = grid, occlusions = occlusions),
    list(units = if (is.null(grid)) table_units(known) else list(ordered_unit(known, grid)))
  )
  cpp_restore(x, examples, settings, engine)
}

# Height, width and channels, or NULL for a table. Data with over 32 channels is restored as a
# table, since a window would hold too few times to be of use.
restore_grid <- function(shape, columns) {
  if (is_ordered(shape) && columns <= 32 * prod(utils::head(shape, 2))) {
    sides <- c(shape, 1)[1:2]
    if (prod(sides) >= 4) c(sides, columns / prod(sides))
  }
}

# The centre and the spread of some values, which a few outliers do not move.
centre_and_spread <- function(values) {
  values <- values[!is.na(values)]
  if (length(values) == 0) {
    return(c(0, 0))
  }
  limits <- stats::quantile(values, c(0.02, 0.5, 0.98), names = FALSE, type = 1)
  if (limits[1] < limits[3]) {
    values <- pmin(pmax(values, limits[1]), limits[3])
  }
  size <- max(abs(values - limits[2]))
  c(limits[2], if (size > 0) size * stats::sd((values - limits[2]) / size) else 0)
}

# Features share a scale unless their spreads say that they are in different units.
shared_scales <- function(spreads) {
  live <- spreads[spreads > 0]
  if (length(live) == 0) {
    return(rep(1, length(spreads)))
  }
  bounds <- stats::quantile(live, c(0.1, 0.5, 0.9, 1), names = FALSE, type = 1)
  alike <- bounds[3] < 6 * bounds[1] && bounds[4] < 10 * bounds[2]
  ifelse(alike | spreads == 0, bounds[2], spreads)
}

table_unit <- function(known, logarithmic) {
  found <- apply(if (logarithmic) log(known) else known, 2, centre_and_spread)
  list(
    logarithmic = logarithmic, centres = found[1, ], scales = shared_scales(found[2, ]),
    handicap = if (logarithmic) 0.15 else 0
  )
}

# The units that compete for a table. Columns that differ in spread may yet share their noise, as
# the peaks and the baseline of spectra do. A positive table may be simpler in its logarithms.
table_units <- function(known) {
  own <- table_unit(known, FALSE)
  common <- rep(stats::median(own$scales), ncol(known))
  Filter(Negate(is.null), list(
    if (any(own$scales != common)) replace(own, c("scales", "handicap"), list(common, 0.005)),
    own, if (min(known, na.rm = TRUE) > 0) table_unit(known, TRUE)
  ))
}

# Colours share their unit, so that an impulse has one value in all.
ordered_unit <- function(known, grid) {
  some <- known[evenly(seq_len(nrow(known)), max(50, 4e5 %/% ncol(known))), , drop = FALSE]
  parts <- if (grid[2] == 1) grid[3] else 1
  width <- ncol(some) / parts
  found <- vapply(seq_len(parts), function(part) {
    centre_and_spread(some[, (part - 1) * width + spread_indices(width, 2e4)])
  }, double(2))
  scales <- shared_scales(found[2, ])
  apart <- diff(range(found[1, ])) > 3 * min(scales) || any(scales != scales[1])
  centres <- if (apart) found[1, ] else rep(found[1, 1], parts)
  list(
    logarithmic = FALSE, centres = rep(centres, each = width), scales = rep(scales, each = width),
    handicap = 0
  )
}

# Pixels stay within the range that they came in, and no table gains a negative value.
value_limits <- function(x, table) {
  lowest <- min(x, na.rm = TRUE)
  if (table) {
    return(list(lowest = if (lowest >= 0) 0 else -Inf, highest = Inf))
  }
  list(lowest = lowest, highest = max(x, na.rm = TRUE))
}
