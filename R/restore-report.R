# What restoring found, in numbers and in words.

# The kinds of damage, in the order of the core's codes.
damage_kinds <- c("missing", "impulse", "scattered", "covered")

# The share of the entries that each kind of damage has.
damage_shares <- function(damage) {
  counts <- vapply(seq_along(damage_kinds), function(code) sum(damage == as.raw(code)), double(1))
  stats::setNames(counts / length(damage), damage_kinds)
}

report_damage <- function(found, shares, shape) {
  percent <- paste0(vapply(signif(100 * shares, 2), format, "", scientific = FALSE), "%")
  parts <- paste(percent, c("missing", "impulses", "scattered errors", "covered"))[shares > 0]
  if (found$noise > 0) {
    unit <- if (found$logarithmic) " in the logarithms"
    parts <- c(parts, paste0("noise of standard deviation ", format(found$noise, digits = 2), unit))
  }
  taken <- if (!is_ordered(shape)) {
    "a table without an order"
  } else {
    paste(if (is_series(shape)) "series of length" else "images of", show_shape(shape))
  }
  if (length(parts) == 0) {
    return(inform("damage", "In ", taken, ", found no damage. Nothing was changed."))
  }
  inform(
    "damage", "In ", taken, ", found ", enumerate(parts), ". ",
    "Held-out values were predicted best by ", describe_winner(found), "."
  )
}

describe_winner <- function(found) {
  whole <- if (identical(found$rank, 0L)) {
    "the mean sample"
  } else if (!is.na(found$rank)) {
    paste0(counted(found$rank, "factor"), if (found$logarithmic) " of the logarithms")
  }
  local <- if (found$groups == 1) {
    "a linear filter"
  } else if (found$groups > 1) {
    paste("windows in", found$groups, "groups")
  }
  blur <- if (found$noise > 0 && found$blur >= 0.05) sprintf("%.0f%% of a blur", 100 * found$blur)
  enumerate(c(whole, local, blur))
}
