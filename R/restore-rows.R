# Restoring a matrix with samples in rows: its unit, and the call to the core.

# The kinds of damage, in the order of the core's codes.
damage_kinds <- c("missing", "impulse", "scattered", "covered")

# Returns `x` restored, the codes of its `damage`, and the `noise` in the unit of `x`. The model is
# learnt from `examples`, or else from `x` itself.
restore_rows <- function(x, examples, shape, occlusions, engine) {
  grid <- restore_grid(shape, ncol(x))
  known <- examples %||% x
  some <- known[evenly(seq_len(nrow(known)), max(50, 4e5 %/% ncol(x))), , drop = FALSE]
  counts <- is.null(grid) && holds_counts(some) && min(x, known, na.rm = TRUE) >= 0
  # The noise of counts is even on the scale of their roots.
  forth <- if (counts) sqrt else identity
  settings <- c(
    if (is.null(grid)) table_unit(forth(known)) else ordered_unit(some, grid),
    value_limits(x, examples, is.null(grid)), list(grid = grid, occlusions = occlusions)
  )
  found <- cpp_restore(forth(x), if (!is.null(examples)) forth(examples), settings, engine)
  found$noise <- found$noise * stats::median(settings$scales)
  found$counts <- counts
  if (counts) {
    found$x <- from_roots(found, x)
  }
  found
}

# Height, width and channels. Beyond 32 channels a window would hold too few times to be of use.
restore_grid <- function(shape, columns) {
  if (is_ordered(shape) && columns <= 32 * prod(utils::head(shape, 2))) {
    sides <- c(shape, 1)[1:2]
    if (prod(sides) >= 4) c(sides, columns / prod(sides))
  }
}

holds_counts <- function(some) {
  values <- some[which(some != 0)]
  ncol(some) >= 20 && length(values) > 0 && all(values > 0, values == round(values)) &&
    isTRUE(are_counts(values, column_spreads(some)))
}

# A squared mean root falls short of the mean count, so each feature gets its total back.
from_roots <- function(found, x) {
  counts <- found$x^2
  sound <- found$damage == 0
  if (found$noise == 0) {
    counts[sound] <- x[sound]
    return(counts)
  }
  fitted <- colSums(counts * sound)
  totals <- colSums(x * sound, na.rm = TRUE)
  counts * rep(ifelse(fitted > 0, totals / fitted, 1), each = nrow(x))
}

# The centre and the spread of some values, which a few wild ones do not move.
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

table_unit <- function(known) {
  rows <- evenly(seq_len(nrow(known)), 2000)
  found <- vapply(seq_len(ncol(known)), function(j) {
    values <- known[rows, j]
    centre_and_spread(if (all(is.na(values))) known[, j] else values)
  }, double(2))
  list(centres = found[1, ], scales = shared_scales(found[2, ]))
}

# Colours share their unit, so that an impulse has one value in all.
ordered_unit <- function(some, grid) {
  parts <- if (grid[2] == 1) grid[3] else 1
  width <- ncol(some) / parts
  found <- vapply(seq_len(parts), function(part) {
    centre_and_spread(some[, (part - 1) * width + spread_places(width, 2e4)])
  }, double(2))
  scales <- shared_scales(found[2, ])
  apart <- diff(range(found[1, ])) > 3 * min(scales) || any(scales != scales[1])
  centres <- if (apart) found[1, ] else rep(found[1, 1], parts)
  list(centres = rep(centres, each = width), scales = rep(scales, each = width))
}

# Pixels stay within the range that they came in, and no table gains a negative value.
value_limits <- function(x, examples, table) {
  lowest <- min(x, examples, na.rm = TRUE)
  if (table) {
    return(list(lowest = if (lowest >= 0) 0 else -Inf, highest = Inf))
  }
  list(lowest = lowest, highest = max(x, examples, na.rm = TRUE))
}
