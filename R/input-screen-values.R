# Entries that are no measurements: stray negatives and codes for missing values.

# A few negative entries keep counts from being prepared as counts. Returns whether it warned.
check_stray_negatives <- function(x, block, survey) {
  rows <- which(survey$lowest < 0)
  # Measurements about a baseline have many different negative values.
  if (!length(unique(survey$lowest[rows])) %in% 1:5) {
    return(FALSE)
  }
  values <- stored_values(block)
  if (sum(values < 0, na.rm = TRUE) > 0.1 * sum(values > 0, na.rm = TRUE)) {
    return(FALSE)
  }
  first <- which.min(survey$lowest)
  lowest <- survey$lowest[first]
  survey$lowest[] <- 0
  kind <- detect_kind(with_values(block, pmax(values, 0)), survey)$name
  if (!kind %in% c("counts", "text")) {
    return(FALSE)
  }
  warn(
    "negative", "`x` looks like ", kind, ", but has ", format(lowest), " in ",
    locate_entry(x, first, function(values) values == lowest),
    if (length(rows) > 1) paste(", and negative values in", length(rows), "rows in all"),
    ". So it was not prepared as ", kind, ". Correct such entries, or set them to NA."
  )
  TRUE
}

# What surveys, instruments and file formats write for a missing value.
usual_codes <- local({
  runs <- outer(c(7, 8, 9), (10^(2:9) - 1) / 9)
  nines <- 10^(2:6) - 1
  codes <- c(9, runs, nines - 1, nines - 2, nines + 0.9, nines + 0.99, 999.25, 32767, 32768, 65535)
  c(codes, -codes)
})

# Returns whether it warned. `few` is from few_samples().
check_missing_codes <- function(x, few, scattered = FALSE) {
  values <- few$corner
  seen <- values[!is.na(values)]
  suspects <- union(usual_codes[usual_codes %in% seen], range(seen))
  found <- function(code) is_missing_code(code, values, seen, suspects, scattered)
  codes <- Filter(found, setdiff(suspects, 0))
  if (length(codes) == 0) {
    return(FALSE)
  }
  at <- which(values == codes[1], arr.ind = TRUE)
  at <- at[which.min(few$rows[at[, 1]]), ]
  shown <- vapply(codes, format, "", digits = 10)
  warn(
    "missing_code", "`x` has ", enumerate(shown), " far from its other values, as in ",
    locate("row", few$rows[at[1]], rownames(x)), ", ",
    locate("column", few$columns[at[2]], colnames(x)),
    ". The fit used that as data. If it marks a missing value, set it to NA: x[x == ", shown[1],
    "] <- NA."
  )
  TRUE
}

# A code lies far outside the other values of most of the columns that have it. Any value that
# repeats may be one. A single entry must be a usual code, and no count that chance could give.
is_missing_code <- function(code, values, seen, suspects, scattered) {
  at <- which(values == code)
  usual <- code %in% usual_codes
  beside <- seen[seen != code]
  if (length(at) < 3 && !(all(usual, abs(code) > 9) && is_apart(code, beside))) {
    return(FALSE)
  }
  if (is_only_negative(code, length(at), beside) || is_spike(code, length(at), beside)) {
    return(TRUE)
  }
  fellows <- c(code, suspects[suspects %in% usual_codes & abs(suspects) > 9])
  # Any count is far from the others of a gene or word that is seldom seen.
  !all(scattered, code > 0, code < max(seen)) &&
    is_far(code, values, evenly((at - 1) %/% nrow(values) + 1, 15), fellows, usual)
}

# `fellows` are other suspect values, which do not count as the column's ordinary ones.
is_far <- function(code, values, columns, fellows, usual) {
  far <- vapply(columns, function(j) {
    others <- values[!values[, j] %in% c(NA, NaN, fellows), j]
    length(unique(others)) >= (if (usual) 2 else 3) &&
      max(code - max(others), min(others) - code) >= (if (usual) 1 else 3) * diff(range(others))
  }, logical(1))
  mean(far) > 0.6
}

# Far more frequent than any value near it. The ends of a sensor's range may rightly be.
is_spike <- function(code, count, others) {
  if (!abs(code) %in% (10^(2:9) - 1)) {
    return(FALSE)
  }
  near <- others[abs(others - code) < 0.2 * abs(code)]
  count >= 10 * max(1, tabulate(match(near, near)))
}

# Scales such as -1, 0, 1 rightly have one negative value.
is_only_negative <- function(code, count, others) {
  code < 0 && count < length(others) / 3 && all(others >= 0) &&
    length(unique(others)) > if (all(others > 0)) 2 else 20
}

is_apart <- function(code, others) {
  mean(others == round(others)) < 0.5 || (code < 0 && all(others >= 0)) ||
    abs(code) > 2 * max(abs(others))
}

# No shift can align batches that were transformed differently. Counts may differ in depth.
check_batch_scales <- function(data, survey) {
  for (name in names(data[["batch"]]$table)) {
    live <- which(survey$peak > 0)
    spread <- survey$length * sqrt(pmax(1 - (survey$total / survey$length)^2 / ncol(data$x), 0))
    rows <- split(live, data$batch$table[[name]][live])
    rows <- rows[lengths(rows) >= least_batch]
    typical <- function(values) vapply(rows, function(own) stats::median(values[own]), double(1))
    peaks <- typical(survey$peak)
    whole <- typical(as.double(survey$peak == round(survey$peak))) == 1
    spreads <- typical(spread)
    # Logarithms of counts are small fractions.
    logs <- !whole & peaks < 25
    pair <- if (all(ncol(data$x) >= 50, any(logs), any(whole))) {
      c(which(whole)[1], which(logs)[1])
    } else if (is.null(data[["totals"]]) && length(rows) > 1 && max(spreads) > 20 * min(spreads)) {
      c(which.max(spreads), which.min(spreads))
    }
    if (length(pair) > 0) {
      return(warn_batch_scales(name, peaks[pair], whole[pair]))
    }
  }
}

warn_batch_scales <- function(name, peaks, whole) {
  shown <- paste0(
    ifelse(whole, "whole numbers", "fractions"), " up to about ",
    vapply(signif(peaks, 2), format, ""), " in ", quoted(names(peaks))
  )
  warn(
    "batch_scales", "The batches of ", ticked(name), " differ in scale: a sample has ", shown[1],
    ", and ", shown[2], ". A correction cannot undo that. Give all in one unit and with one ",
    "transformation, such as raw counts."
  )
}
