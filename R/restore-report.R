# What restoring found, in numbers and in words.

# The share of the entries that each kind of damage has.
damage_shares <- function(damage, padding = NULL) {
  counts <- vapply(seq_along(damage_kinds), function(code) sum(damage == as.raw(code)), double(1))
  counts[1] <- counts[1] - sum(padding)
  stats::setNames(counts / (length(damage) - sum(padding)), damage_kinds)
}

report_damage <- function(found, shares, shape) {
  percent <- paste0(vapply(signif(100 * shares, 2), format, "", scientific = FALSE), "%")
  parts <- paste(percent, c("missing", "impulses", "scattered errors", "covered"))[shares > 0]
  if (found$noise > 0) {
    unit <- if (found$counts) " in the roots of the counts"
    parts <- c(parts, paste0("noise of standard deviation ", format(found$noise, digits = 2), unit))
  }
  taken <- if (!is_ordered(shape)) {
    "a table without an order"
  } else {
    paste(if (is_series(shape)) "series of length" else "images of", show_shape(shape))
  }
  inform(
    "damage", "In ", taken, ", found ",
    if (length(parts) == 0) "no damage. Nothing was changed" else enumerate(parts), "."
  )
}
