# What the pictures of clusters show, as plain data for both plot() and autoplot(). Each has its
# default titles and a `note` that says what was left out.

count_text <- function(count) formatC(count, format = "d", big.mark = ",")

as_note <- function(...) if (length(c(...)) > 0) paste(c(...), collapse = " ")

subsample_note <- function(count, total) {
  if (count < total) paste(count_text(count), "of", count_text(total), "samples.")
}

cluster_names <- function(fit) {
  names <- given_names(fit)
  paste0(seq_len(fit$k), ifelse(is.na(names), "", paste0(": ", shorten(names, 16))))
}

feature_names <- function(fit, columns) {
  names <- colnames(fit$data$x)[columns] %||% character(length(columns))
  shorten(ifelse(is.na(names) | !nzchar(names), paste("Column", columns), names))
}

# The user's `clusters`, or as many of the largest as can be read.
shown_clusters <- function(fit, clusters, most) {
  if (!is.null(clusters) || fit$k <= most) {
    return(list(numbers = clusters %||% seq_len(fit$k)))
  }
  list(
    numbers = sort(order(-tabulate(fit$cluster, fit$k))[seq_len(most)]),
    note = paste0("The ", most, " largest of ", fit$k, " clusters.")
  )
}

# The rows of each cluster, sorted `by` a value for each row, if given, and then by confidence.
sorted_members <- function(fit, clusters, by = NULL) {
  rows <- order(by %||% fit$cluster, -fit$confidence)
  unname(split(rows, factor(fit$cluster[rows], seq_len(fit$k)))[clusters])
}

cluster_members <- function(fit, clusters, most) lapply(sorted_members(fit, clusters), evenly, most)

# About `total` rows of the `groups`, evenly spaced in each. A small group keeps its `least`, so
# that it can be seen, and the rest is shared by size.
thin_groups <- function(groups, total, least) {
  sizes <- lengths(groups)
  if (sum(sizes) <= total) {
    return(groups)
  }
  least <- pmin(sizes, max(1, least))
  spare <- max(0, total - sum(least))
  Map(evenly, groups, least + floor((sizes - least) / max(1, sum(sizes - least)) * spare))
}

# The picture of the clusters that suits the data.
clusters_picture <- function(fit, shape) {
  if (!is.null(shape)) "sheets" else if (holds_curves(fit)) "curves" else "markers"
}

# Whether the samples are series or spectra. Neighbouring columns can be alike in other data too.
# But a table has few columns, or columns in different units, or words for names, and genes that
# were sorted by cell type are mostly zero.
holds_curves <- function(fit) {
  data <- fit$data
  if (is_series(fit$shape)) {
    return(TRUE)
  }
  least <- if (data$recipe$name == "standardise") 100 else 16
  possible <- data$recipe$name %in% preparations && !data$count_like && ncol(data$x) >= least &&
    may_be_ordered(colnames(data$x))
  block <- if (possible) read_rows(data$x, evenly(data$rows, 300))
  possible && sum(stored_values(block) != 0, na.rm = TRUE) > prod(dim(block)) / 3 &&
    is_smooth(block)
}

# `values` has a row for each of the `features` and a column for each of the `clusters`. The colours
# of the `ramp` span the `limits`, and `key` is the title of their key.
marker_data <- function(fit, clusters, n) {
  shown <- shown_clusters(fit, clusters, 40)
  markers <- cluster_markers(fit, Inf)
  if (nrow(markers) == 0) {
    return(mean_data(fit, shown, n))
  }
  scores <- matrix(NA_real_, ncol(fit$data$x), fit$k)
  scores[cbind(markers$column, as.integer(markers$cluster))] <- markers$score
  scores <- scores[, shown$numbers, drop = FALSE]
  columns <- marker_columns(scores, n)
  values <- scores[columns, , drop = FALSE]
  # A perfect marker, as a factor's level often is, scores 100. It must not set the colour scale.
  peaks <- apply(abs(values), 1, max, 0.1, na.rm = TRUE)
  reach <- stats::quantile(peaks[peaks < 99 | all(peaks >= 99)], 0.75, names = FALSE)
  list(
    values = values, columns = columns, features = feature_names(fit, columns),
    clusters = cluster_names(fit)[shown$numbers], limits = c(-reach, reach), ramp = "signed",
    key = "Cohen's d", main = "Markers of each cluster", note = shown$note
  )
}

# Each cluster's `n` best, grouped by the cluster that they mark most. A short table is shown whole.
marker_columns <- function(scores, n) {
  scores[is.na(scores)] <- -Inf
  columns <- seq_len(nrow(scores))
  if (!is.null(n) || length(columns) > 40) {
    n <- n %||% min(10, max(1, 40 %/% ncol(scores)))
    best <- lapply(seq_len(ncol(scores)), function(j) utils::head(order(-scores[, j]), n))
    columns <- unique(unlist(best))
  }
  owner <- max.col(scores[columns, , drop = FALSE], "first")
  columns[order(owner, -scores[cbind(columns, owner)])]
}

mean_data <- function(fit, shown, n) {
  means <- t(cluster_moments(fit)$mean[shown$numbers, , drop = FALSE])
  columns <- utils::head(order(-rowMeans(means, na.rm = TRUE)), n %||% 20)
  values <- unname(means[columns, , drop = FALSE])
  list(
    values = values, columns = columns, features = feature_names(fit, columns),
    clusters = cluster_names(fit)[shown$numbers], limits = range(values, 0, finite = TRUE),
    ramp = "size", key = if (fit$prepare == "none") "Mean" else "Prepared mean",
    main = "Features with the largest means", note = "Markers need a second cluster."
  )
}

# `curves` has a matrix for each cluster, with a row per sample and a column for each `position`.
curve_data <- function(fit, clusters, n) {
  shown <- shown_clusters(fit, clusters, 36)
  n <- n %||% if (length(shown$numbers) > 12) 15 else 30
  members <- cluster_members(fit, shown$numbers, n)
  columns <- evenly(seq_len(ncol(fit$data$x)), 2000)
  block <- unname(as_dense(read_rows(fit$data$x, unlist(members))[, columns, drop = FALSE]))
  owner <- rep(seq_along(members), lengths(members))
  curves <- lapply(seq_along(members), function(i) block[owner == i, , drop = FALSE])
  sizes <- tabulate(fit$cluster, fit$k)[shown$numbers]
  weights <- (sizes / lengths(members))[owner]
  axis <- feature_positions(fit$data$x)
  list(
    curves = curves, means = lapply(curves, colMeans, na.rm = TRUE), rows = members,
    overall = colSums(block * weights, na.rm = TRUE) / colSums((!is.na(block)) * weights),
    position = axis$at[columns], numbers = shown$numbers,
    clusters = paste0(cluster_names(fit)[shown$numbers], " (n = ", count_text(sizes), ")"),
    main = "Curves of each cluster", xlab = axis$title, ylab = "Value",
    note = as_note(
      shown$note, if (max(sizes) > n) paste("Up to", n, "samples of each."),
      if (length(columns) < ncol(fit$data$x)) "2,000 of the columns.",
      "Bold: their mean. Dashed: the mean over the panels."
    )
  )
}

# Names such as "850", "X850.5" or "850 nm" give the horizontal axis, if they rise or fall
# throughout.
feature_positions <- function(x) {
  pattern <- "^[^0-9-]*(-?[0-9]+([.][0-9]+)?)[^0-9]*$"
  names <- colnames(x)
  if (length(names) > 1 && all(grepl(pattern, names, useBytes = TRUE))) {
    at <- as.double(sub(pattern, "\\1", names, useBytes = TRUE))
    if ((all(diff(at) > 0) || all(diff(at) < 0)) && any(at != seq_along(at))) {
      return(list(at = at, title = "Position, from the column names"))
    }
  }
  list(at = seq_len(ncol(x)), title = "Column")
}
