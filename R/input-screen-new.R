# New samples that are in another unit than the fitted ones, or were transformed otherwise.

# What a fit keeps of its values as they were given, so that the comparison needs no file.
value_profile <- function(few, survey) {
  live <- survey$peak > 0
  profile <- list(
    lengths = range(survey$length[live]), peak = max(survey$peak),
    whole = share_whole(survey$peak[live]), negative = mean(survey$lowest[live] < 0)
  )
  if (is.null(few)) {
    return(profile)
  }
  bounds <- function(pick) {
    rows <- max.col(t(replace(pick * few$corner, is.na(few$corner), -Inf)), "first")
    few$corner[cbind(rows, seq_along(rows))]
  }
  c(profile, list(columns = few$columns, lows = bounds(-1), highs = bounds(1)))
}

share_whole <- function(values) mean(values == round(values))

# Medians decide, so that a few strange samples are left to the outlier score.
check_alike <- function(x, survey, profile, recipe) {
  live <- which(survey$peak > 0)
  logged <- isTRUE(recipe[["log"]])
  reason <- if (length(live) > 0) {
    # Counts are brought to one depth, so their size may differ.
    unlike_in_kind(survey, live, profile, logged) %||% if (!logged) {
      unlike_in_size(survey$length[live], profile) %||% unlike_columns(x, live, profile)
    }
  }
  if (!is.null(reason)) {
    warn(
      "unlike", "`newdata` is unlike the fitted data: ", reason, ". Give it in the same unit, and ",
      "scale or transform it as the fitted data was."
    )
  }
}

unlike_in_kind <- function(survey, live, profile, logged) {
  peaks <- survey$peak[live]
  negative <- mean(survey$lowest[live] < 0)
  whole <- share_whole(peaks)
  reasons <- c(
    "it has larger and whole numbers, such as raw counts" =
      all(profile$whole < 0.1, whole == 1, stats::median(peaks) > 2 * profile$peak),
    "it has small fractions, such as logarithms, and the fit had counts" =
      all(logged, profile$whole == 1, whole < 0.1, max(peaks) < 25),
    "it has negative values, and the fit had none" = all(profile$negative == 0, negative > 0.5),
    "it has no negative values, and every fitted sample had some" =
      all(profile$negative == 1, negative == 0, length(live) >= 10)
  )
  if (any(reasons)) names(which(reasons))[1]
}

unlike_in_size <- function(lengths, profile) {
  typical <- stats::median(lengths)
  times <- c(typical / profile$lengths[2], profile$lengths[1] / typical)
  if (any(times > c(1.5, 2))) {
    paste(
      "its typical sample is", format(signif(max(times), 2), big.mark = ","), "times",
      c("larger", "smaller")[which.max(times)], "than any fitted one"
    )
  }
}

# Among many columns, a group of samples may rightly stand out in a few.
unlike_columns <- function(x, live, profile) {
  if (is_source(x) || is.null(profile[["columns"]])) {
    return(NULL)
  }
  values <- as_dense(x[evenly(live, 51), profile$columns, drop = FALSE])
  width <- profile$highs - profile$lows
  beyond <- function(excess) colSums(t(excess > width), na.rm = TRUE) > nrow(values) / 2
  far <- which(width > 0 & (beyond(t(values) - profile$highs) | beyond(profile$lows - t(values))))
  if (length(far) > (ncol(x) > 50) * 0.2 * length(width)) {
    paste(
      "most of its values lie far outside the fitted range in",
      locate("column", profile$columns[far], colnames(x))
    )
  }
}
