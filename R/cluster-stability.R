# Whether the clusters come back when the whole analysis is run on part of the samples.

# Each refit leaves out one of this many parts.
stability_parts <- 5L

# This many give each share to within half a percent, and more would only run for days.
most_refits <- 10000L

# A cluster has come back if its best match has this Jaccard index.
recovered_jaccard <- 0.75

#' Do the clusters come back in subsamples?
#'
#' Fits four fifths of the raw samples anew, several times, and compares each result with the fit.
#' Everything that was learnt from the data is learnt again: the features, the directions, the
#' correction of batches, and `k` if the fit chose it. Known classes are passed on. Each
#' [split and merge][merge_clusters] is repeated on the clusters that match it best.
#'
#' It takes about `times` as long as the fit, and needs the file of data on disk. Refits run in
#' parallel under a [future::plan()], and report progress at the prompt or to progressr. The
#' subsamples are the same on every call and under every plan, and the random number generator is
#' left alone. Every five refits leave out each sample once.
#'
#' A stable cluster need not be a real one: a long cloud is cut at the same place each time. See
#' [deeplrr-trust] for the other measures.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @param times The number of refits, a whole number of at most 10,000.
#' @inheritParams deeplrr
#' @param x The result of `cluster_stability()`.
#' @param ... For `plot()`, graphical arguments as in [plot.deeplrr()]. Otherwise it must be empty.
#' @return A list of class `deeplrr_stability`. `plot()` draws its `jaccard`, with a bar at each
#'   cluster's mean.
#'
#' * `clusters`: a data frame with each `cluster`, its `size`, its mean `jaccard`, and the share of
#'   refits in which it was `recovered`, with an index of 0.75 or more.
#' * `jaccard`: a matrix of refits by clusters. Among the samples drawn, it is the share of the
#'   cluster and its best match, taken together, that lies in both. Below about 0.5, the cluster has
#'   dissolved or joined another.
#' * `samples`: for each sample, the share of its refits in which it stayed with its cluster, which
#'   means in a cluster that is that one's best match and the other way round. It is `NA` for a
#'   sample that was never drawn, such as a row of zeros.
#' * `k`: the number of clusters in each refit.
#' @examples
#' stability <- cluster_stability(deeplrr(iris[1:4], k = 4), times = 5)
#' stability
#' plot(stability)
#' @export
cluster_stability <- function(fit, times = 20, ..., threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  fit <- check_clusters(fit, "cluster_stability()")
  if (check_count(times, "times") > most_refits) {
    refuse_argument(times, "times", paste("at most", count_text(most_refits)))
  }
  draws <- draw_subsamples(embedded_rows(fit), times)
  if (!is.null(fit$classes) && is.null(fit[["known_rows"]])) {
    inform("known", "This fit does not record its known samples, so the refits go without them.")
  }
  shared <- replace(fit, c("views", "levels", "stack", "local"), list(NULL))
  refits <- with_engine(new_engine(threads), function(engine) {
    run_tasks(draws, compare_refit, engine, "refitting", shared, !is_large_source(fit$data$x))
  })
  each <- function(name) lapply(refits, `[[`, name)
  jaccard <- do.call(rbind, each("jaccard"))
  colnames(jaccard) <- cluster_titles(fit)
  count <- function(rows) tabulate(unlist(rows), length(fit$cluster))
  average <- function(values) unname(nan_as_na(colMeans(values, na.rm = TRUE)))
  clusters <- data.frame(
    cluster = class_factor(fit, seq_len(fit$k)), size = tabulate(fit$cluster, fit$k),
    jaccard = average(jaccard), recovered = average(jaccard >= recovered_jaccard)
  )
  samples <- stats::setNames(nan_as_na(count(each("stayed")) / count(draws)), names(fit$cluster))
  structure(
    list(clusters = clusters, jaccard = jaccard, samples = samples, k = unlist(each("k"))),
    class = "deeplrr_stability"
  )
}

nan_as_na <- function(values) replace(values, is.nan(values), NA)

# `rows` are in an order that follows from their values, and so the draws do too.
draw_subsamples <- function(rows, times) {
  if (length(rows) < stability_parts) {
    abort("argument", "The fit has only ", length(rows), " samples, too few to leave a fifth out.")
  }
  rounds <- with_own_seed(lapply(seq_len(ceiling(times / stability_parts)), function(round) {
    part <- sample(rep_len(seq_len(stability_parts), length(rows)))
    lapply(seq_len(stability_parts), function(out) sort(rows[part != out]))
  }))
  do.call(c, rounds)[seq_len(times)]
}

# The autoencoders draw random numbers, which a task must not take from its worker.
compare_refit <- function(rows, engine, fit) {
  found <- with_own_seed(silenced(repeat_analysis(fit, rows, engine)))
  own <- unname(fit$cluster[rows])
  overlaps <- jaccard_table(own, found, fit$k)
  best <- max.col(overlaps, "first")
  mutual <- max.col(t(overlaps), "first")[best] == seq_len(fit$k)
  list(
    jaccard = replace(overlaps[cbind(seq_len(fit$k), best)], tabulate(own, fit$k) == 0, NA),
    stayed = rows[which(found == best[own] & mutual[own])], k = max(found)
  )
}

# The Jaccard index of each of the `k` clusters in `own` with each in `found`.
jaccard_table <- function(own, found, k) {
  both <- cross_table(own, found, k)
  both / pmax(outer(rowSums(both), colSums(both), `+`) - both, 1)
}

# Samples outside a sketch each count as one.
distinct_samples <- function(fit, rows) {
  nodes <- fit$data$node[match(rows, fit$data$rows)]
  length(unique(nodes, incomparables = NA))
}

# The labels of these `rows` from a fit of them alone, after the same edits.
repeat_analysis <- function(fit, rows, engine) {
  cut <- unedited(fit)
  own <- unname(cut$cluster)
  known <- ifelse(rows %in% fit[["known_rows"]], own[rows], NA)
  most <- sum(is.na(known)) + length(unique(stats::na.omit(known)))
  k <- if (is.null(cut$k_estimate)) min(cut$k, most, distinct_samples(fit, rows))
  refit <- refit_rows(fit, rows, k, known, engine)
  found <- unname(refit$cluster)
  for (edit in fit[["edits"]]) {
    overlaps <- jaccard_table(own[rows], found, max(own, na.rm = TRUE))
    matches <- function(clusters) {
      max.col(overlaps, "first")[clusters[rowSums(overlaps)[clusters] > 0]]
    }
    if (edit$verb == "merge") {
      parts <- matches(which(edit$map == edit$cluster))
      found <- as.integer(factor(replace(found, found %in% parts, parts[1])))
      own <- edit$map[own]
    } else if (edit$verb == "split") {
      inside <- which(found %in% matches(edit$parts[1]))
      if (distinct_samples(fit, rows[inside]) >= max(4, edit[["k"]])) {
        within <- fit_parts(refit, inside, edit[["k"]], engine)$cluster
        found[inside] <- ifelse(within %in% c(1, NA), found[inside], max(found) + within - 1L)
      }
      own[edit$rows] <- edit$parts[edit$fit$cluster]
    }
  }
  found
}

#' @rdname cluster_stability
#' @export
print.deeplrr_stability <- function(x, ...) {
  counts <- sort(table(x$k), decreasing = TRUE)
  writeLines(c(
    sprintf("Stability in %d refits, each of 80%% of the samples", length(x$k)),
    paste0("Refits by k: ", enumerate(paste(counts, "with k =", names(counts)), 6), "."),
    sprintf(
      "Samples that stay with their cluster in under half of their refits: %d of %d.",
      sum(x$samples < 0.5, na.rm = TRUE), sum(!is.na(x$samples))
    ),
    ""
  ))
  print(x$clusters, digits = 2, row.names = FALSE)
  invisible(x)
}

#' @rdname cluster_stability
#' @export
plot.deeplrr_stability <- function(x, ...) {
  style <- check_style(list(...), names(formals()))
  local_style(style, symbols = TRUE)
  names <- shorten(colnames(x$jaccard))
  count <- length(names)
  style <- with_defaults(
    style, main = "Stability of each cluster", xlab = "Jaccard index with the best match",
    ylab = "Cluster", xlim = c(-0.02, 1.02), note = "A point for each refit, and a bar at the mean."
  )
  left <- text_lines(names, name_size(count) * graphics::par("cex.axis")) + 0.5
  open_picture(style, c(1.8, left, 0, 0), style$xlim, c(-count - 0.5, -0.5))
  graphics::abline(v = c(0.5, recovered_jaccard), col = "grey70", lty = style[["lty"]] %||% 3)
  # Equal values must not hide one another.
  spread <- 0.5 * ((row(x$jaccard) - 0.5) / nrow(x$jaccard) - 0.5)
  graphics::points(
    x$jaccard, spread - col(x$jaccard), col = category_colours(count, style)[col(x$jaccard)],
    pch = style[["pch"]] %||% 16, cex = style[["cex"]] %||% 0.7, bg = style[["bg"]]
  )
  at <- -seq_len(count)
  graphics::segments(x$clusters$jaccard, at - 0.35, y1 = at + 0.35, lwd = style[["lwd"]] %||% 2)
  graphics::axis(1, mgp = c(0, 0.6, 0), cex.axis = 0.85 * graphics::par("cex.axis"))
  draw_names(2, at, names)
  graphics::box(col = "grey40")
  invisible(x)
}
