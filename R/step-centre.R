# The step that takes a large offset away. Samples far from the origin all point the same way, and
# their PCs, in single precision, would keep nothing of their differences.

step_centre <- function() new_step(learn_centre, apply_centre, function(step) "offset removed")

# In standard deviations. Spectra and intensities lie well within this, and their origin has a
# meaning. At this distance the PCs still hold five digits of the differences.
large_offset <- 100

# The methods that see only directions need the origin, to tell a group from its opposite.
may_centre <- function(data, request) {
  find_method(request$method)$centred && !request$exact && !data$count_like
}

# Pixels and times keep their mean pattern, and lose only the level of each channel.
learn_centre <- function(chunk, data, seen, engine) {
  few <- rows_in_memory(chunk$x, evenly(seq_len(nrow(chunk$x)), 200))
  measure <- function(block) {
    spreads <- robust_spreads(block)
    if (is_ordered(data$order)) pool_channels(spreads, channel_count(data)) else spreads
  }
  columns <- if (is_ordered(data$order)) TRUE else evenly(seq_len(ncol(few)), 500)
  spreads <- measure(few[, columns, drop = FALSE])
  spread <- root_mean_square(spreads$sd)
  if (spread == 0 || root_mean_square(spreads$mean) < large_offset * spread) {
    return(NULL)
  }
  # Without the `nudge`, a sample right at the centre would have no direction.
  list(centre = measure(chunk$x)$mean, nudge = 1e-9 * spread)
}

apply_centre <- function(step, chunk, engine) {
  chunk$x <- as_dense(chunk$x) - rep(step$centre, each = nrow(chunk$x)) + step$nudge
  chunk
}

# Rows in the features of the steps, as rows of prepared values. A `sign` of -1 goes the other way.
with_offset <- function(data, rows, sign = 1) {
  centre <- data$steps[["centre"]]$centre
  if (is.null(centre)) rows else as_dense(rows) + sign * rep(centre, each = nrow(rows))
}
