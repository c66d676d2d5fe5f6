# The units of columns and channels, which a few wild entries do not change.

# The `mean` and `sd` of each column's entries between its fences `low` and `high`, and the `step`
# between its values if it has only two.
robust_spreads <- function(block) cpp_robust_spreads(block, quiet_engine())

root_mean_square <- function(values) {
  peak <- max(abs(values))
  if (peak == 0) 0 else peak * sqrt(mean((values / peak)^2))
}

channel_count <- function(data) data[["series"]][["recipe"]]$channels %||% 1L

# Each column with the mean and spread of all values of its channel.
pool_channels <- function(spreads, channels) {
  channel <- rep(seq_len(channels), each = length(spreads$mean) / channels)
  mean <- stats::ave(spreads$mean, channel)
  pooled <- function(values) stats::ave(values, channel, FUN = root_mean_square)
  parts <- cbind(pooled(spreads$sd), pooled(spreads$mean - mean))
  list(mean = mean, sd = sqrt(2) * apply(parts, 1, root_mean_square), step = 0 * mean)
}

# An indicator's values lie one unit apart. Over its standard deviation they would lie two or more
# apart, with nothing between, and would make the clusters. A constant column becomes 1.
column_units <- function(block, channels = 1L, robust = TRUE) {
  spreads <- if (robust) robust_spreads(block) else column_spreads(block)
  if (robust && channels > 1) {
    spreads <- pool_channels(spreads, channels)
  }
  units <- pmax(spreads$sd, spreads[["step"]] %||% 0)
  units <- ifelse(units > 1e-12 * abs(spreads$mean), units, abs(spreads$mean))
  replace(units, units == 0, max(units))
}

# Spreads that differ by more than this come from different units.
unit_ratio <- 5

# A few columns hold most of the variance, by their small units or by a long tail.
has_mixed_units <- function(block) {
  columns <- robust_spreads(block)
  spread <- columns$sd[columns$sd > 0] / max(columns$sd)
  if (length(spread) < 2 || are_components(columns)) {
    return(FALSE)
  }
  # Up to five columns in a far smaller unit leave a gap among the largest spreads.
  upper <- sort(spread, decreasing = TRUE)[seq_len(min(6, length(spread) %/% 2 + 1))]
  if (sum(spread^2)^2 / sum(spread^4) >= 3) {
    return(any(upper[-length(upper)] > 4 * unit_ratio * upper[-1]))
  }
  widest <- which.max(columns$sd)
  values <- block[, widest]
  values <- values[which(values >= columns$low[widest] & values <= columns$high[widest])]
  skew <- mean(((values - columns$mean[widest]) / columns$sd[widest])^3)
  unit_ratio * stats::quantile(spread, 0.5, type = 1) < 1 || abs(skew) > 2
}

# Unequal spreads are no accident in centred data, such as principal components, unless a column
# is far wider than all others.
are_components <- function(columns) {
  level <- stats::median(columns$mean)
  level <- if (abs(level) > large_offset * root_mean_square(columns$sd)) level else 0
  widths <- sort(columns$sd[columns$sd > 0], decreasing = TRUE)
  all(abs(columns$mean - level) <= 0.25 * columns$sd) && widths[1] < 4 * unit_ratio * widths[2]
}
