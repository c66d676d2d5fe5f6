# How the batches mix: a bar for each cluster, and one for all samples.

# `shares` has a row for each of the `batches` and a column for each of the `bars`.
batch_data <- function(fit, clusters) {
  variables <- fit$data[["batch"]]$table
  if (is.null(variables)) {
    refuse_generic(fit, "The plot \"batches\"", "it was given no `batch`")
  }
  shown <- shown_clusters(fit, clusters, 40)
  batch <- interaction(variables, drop = TRUE, sep = ", ", lex.order = TRUE)
  counts <- unclass(table(batch, cluster_factor(fit, fit$cluster)))
  counts <- cbind(counts[, shown$numbers, drop = FALSE], rowSums(counts))
  list(
    shares = unname(scale_columns(counts, 1 / colSums(counts))), batches = levels(batch),
    bars = c(cluster_names(fit)[shown$numbers], "All"), key = toString(as_utf8(names(variables))),
    main = "Batches in each cluster", xlab = "Cluster", ylab = "Share of the samples",
    note = as_note(
      shown$note, if (nlevels(batch) > most_batch_keys) "Too many batches for a key."
    )
  )
}

most_batch_keys <- 20

plot_batches <- function(data, style) {
  style <- with_titles(style, data)
  count <- ncol(data$shares)
  keyed <- length(data$batches) <= most_batch_keys
  labels <- shorten(data$batches)
  right <- if (keyed) key_lines(labels, shorten(data$key)) else 0
  open_picture(style, c(name_lines(data$bars, 1), 2.2, 0, right), c(0, 1.2 * count + 0.7))
  colours <- category_colours(length(labels), style)
  at <- graphics::barplot(
    data$shares, space = c(rep(0.2, count - 1), 0.7), col = colours, border = NA, las = 1,
    add = TRUE
  )
  draw_names(1, at, data$bars)
  if (keyed) {
    draw_key(rev(labels), fill = rev(colours), border = NA, title = shorten(data$key))
  }
}

gg_batches <- function(data) {
  bars <- data.frame(
    cluster = factor(data$bars[col(data$shares)], data$bars),
    batch = factor(data$batches[row(data$shares)], rev(data$batches)), share = c(data$shares)
  )
  ggplot2::ggplot(bars, ggplot2::aes(.data$cluster, .data$share, fill = .data$batch)) +
    ggplot2::geom_col() +
    ggplot2::scale_fill_manual(
      name = data$key, values = rev(category_colours(length(data$batches))),
      guide = if (length(data$batches) <= most_batch_keys) "legend" else "none"
    ) +
    gg_frame(data)
}
