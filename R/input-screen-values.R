# Entries that are no measurements: stray negatives and codes for missing values.

# A few negative entries keep counts from being prepared as counts.
check_stray_negatives <- function(x, block, survey) {
  rows <- which(survey$lowest < 0)
  # Measurements about a baseline have many different negative values.
  if (!length(unique(survey$lowest[rows])) %in% 1:5) {
    return(invisible())
  }
  values <- stored_values(block)
  if (sum(values < 0, na.rm = TRUE) > 0.1 * sum(values > 0, na.rm = TRUE)) {
    return(invisible())
  }
  first <- which.min(survey$lowest)
  lowest <- survey$lowest[first]
  survey$lowest[] <- 0
  kind <- detect_kind(with_values(block, pmax(values, 0)), survey)$name
  if (!kind %in% c("counts", "text")) {
    return(invisible())
  }
  refuse_data(
    "`x` looks like ", kind, ", but has ", format(lowest), " in ",
    locate_entry(x, first, function(values) values == lowest),
    if (length(rows) > 1) paste(", and negative values in", length(rows), "rows in all"),
    ". If they mark missing values, run x[x < 0] <- NA. If these are no ", kind,
    ", give prepare = \"none\"."
  )
}

# What surveys, instruments and file formats write for a missing value.
usual_codes <- local({
  runs <- outer(c(7, 8, 9), (10^(2:9) - 1) / 9)
  nines <- 10^(2:6) - 1
  codes <- c(9, runs, nines - 1, nines - 2, nines + 0.9, nines + 0.99, 999.25, 32767, 32768, 65535)
  c(codes, -codes, -1, -7, -8)
})

# The study with NA in place of the missing-value codes in these `columns` of its `x`. It keeps them
# as `missing_codes`. New samples are judged beside the `fitted` data.
without_codes <- function(study, columns = seq_len(ncol(study$x)), fitted = NULL) {
  x <- study$x
  found <- find_codes(x, columns, fitted)
  if (is.null(found)) {
    return(study)
  }
  values <- stored_values(x)
  at <- which(values %in% found$codes)
  column <- if (is_sparse(x)) findInterval(at - 1, x@p) else (at - 1) %/% nrow(x) + 1
  held <- intersect(column, columns)
  ordinary <- as_dense(take_columns(found$block, match(held, columns)))
  ends <- column_ranges(replace(ordinary, ordinary %in% found$codes, NA))
  # A column whose own values reach a code may hold it as a measurement.
  own <- match(column, held)
  at <- at[!is.na(own) & !(values[at] >= ends$lows[own] & values[at] <= ends$highs[own]) %in% TRUE]
  if (length(at) > 0) {
    inform(
      "missing_code", "Took ", enumerate(show_codes(unique(values[at]))), " as a code for missing ",
      "values, in ", counted(length(at), "place"), ", since it lies far from the other values."
    )
    study[c("x", "missing_codes")] <- list(with_values(x, replace(values, at, NA)), found$codes)
  }
  study
}

show_codes <- function(codes) vapply(codes, format, "", digits = 10)

# For values in which a code cannot become NA. Up to `allowed` entries pass.
check_no_codes <- function(values, label, advice = NULL, allowed = 0) {
  codes <- find_codes(values, seq_len(ncol(values)))$codes
  if (length(codes) > 0 && sum(stored_values(values) %in% codes) > allowed) {
    refuse_data(
      label, " has ", enumerate(show_codes(codes)), " far from its other values, as a code for ",
      "missing ones. ", advice %||% paste0("Run x[x == ", show_codes(codes[1]), "] <- NA.")
    )
  }
}

# The `codes`, and the `block` of a few rows that shows them. NULL if there are none.
find_codes <- function(x, columns, fitted = NULL) {
  block <- searched_rows(x, columns)
  values <- stored_values(block)
  values <- values[which(values != 0)]
  # Any other code must repeat, and be near the largest float or far below all else in the table.
  huge <- Filter(function(end) {
    sum(values == end) >= 3 && (abs(end) >= 1e20 || all(-end > 10 * abs(values[values != end])))
  }, c(min(0, values), max(1e20, values)))
  suspects <- union(usual_codes[match(values, usual_codes, 0)], huge)
  if (length(suspects) == 0) {
    return(NULL)
  }
  known <- intersect(suspects, fitted[["missing_codes"]])
  suspects <- setdiff(suspects, known)
  distinct <- unique(values)
  counts <- tabulate(match(values, distinct), length(distinct))
  ordinary <- !distinct %in% c(known, suspects[abs(suspects) > 9])
  suspects <- Filter(function(code) {
    others <- ordinary & distinct != code
    stands_out(code, counts[distinct == code], distinct[others], counts[others])
  }, suspects)
  if (length(c(known, suspects)) > 0 && !is.null(fitted) && !is_source(fitted$x)) {
    before <- searched_rows(fitted$x, columns)
    suspects <- setdiff(suspects, stored_values(before))
    block <- rbind(before, block)
  }
  codes <- c(known, Filter(function(code) is_far(code, block, c(known, suspects)), suspects))
  if (length(codes) > 0) list(codes = codes, block = block)
}

# A code's `count` exceeds the `counts` of the `others` near it. With one or two entries, it must
# also be a value that chance could not give among whole numbers.
stands_out <- function(code, count, others, counts) {
  if (count <= max(0, counts[abs(others - code) <= 0.2 * abs(code)])) {
    return(FALSE)
  }
  fractions <- sum(counts[others != round(others)]) > sum(counts) / 2
  count >= 3 || abs(code) > 9 && (code < 0 || all(abs(others) < code / 2) || fractions)
}

# Some evenly spaced rows, and those with the lowest and the highest entry.
searched_rows <- function(x, columns) {
  rows <- evenly(seq_len(nrow(x)), max(5, 2e5 %/% max(1, length(stored_values(x)) / nrow(x))))
  block <- rows_in_memory(x, sort(union(rows, cpp_extreme_rows(x))))
  if (length(columns) < ncol(x)) take_columns(block, columns) else block
}

# Whether the code is further from the other values than their range, in most columns that have it.
# A negative one may instead lie below values that are all positive.
is_far <- function(code, block, suspects) {
  columns <- evenly(which(Matrix::colSums(block == code, na.rm = TRUE) > 0), 15)
  others <- lapply(asplit(as_dense(take_columns(block, columns)), 2), function(values) {
    unique(values[!values %in% c(NA, NaN, suspects)])
  })
  # A few levels, such as prices or floors, may have wide steps and a -1 of their own.
  few <- sum(lengths(others)) < 10
  far <- vapply(others, function(own) {
    length(own) >= 2 && (
      max(code - max(own), min(own) - code) >= max(2, diff(range(own))) * (if (few) 10 else 1) ||
        all(code < (if (few) -1 else 0), own > 0, length(own) > 2)
    )
  }, logical(1))
  mean(far) > 0.6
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
      refuse_data(
        "The batches of ", ticked(name), " differ in scale: a sample has ", paste(
          ifelse(whole[pair], "whole numbers", "fractions"), "up to about",
          vapply(signif(peaks[pair], 2), format, ""), "in", quoted(names(pair)), collapse = ", and "
        ), ". A correction cannot undo that. Give all in one unit and with one transformation, ",
        "such as raw counts."
      )
    }
  }
}
