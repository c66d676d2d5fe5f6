# An order of the samples that depends only on their values, which makes a fit the same for any
# order of the rows or the columns. Everything that the core returns is in that order.

# Returns the non-zero `rows` in that order, and each one's `node` in the graph. Rows that no view
# tells apart would take up all of one another's neighbours, so they share a node. `merge` says
# which those are: "equal" rows, "parallel" ones too, or "none".
order_samples <- function(survey, merge) {
  key <- abs(survey$key)
  rows <- which(survey$peak > 0)
  rows <- rows[order(key[rows])]
  line <- cumsum(c(TRUE, diff(key[rows]) > 1e-12 | abs(diff(survey$check[rows])) > 1e-9))
  along <- (survey$length * sign(survey$key))[rows]
  # Parallel rows share a `line`. Its key depends on the order of the columns, so lines are sorted
  # by their peak and their total, and by the key only where those are equal.
  of_line <- function(value) signif(value / survey$length, 10)[rows][!duplicated(line)][line]
  within <- order(of_line(survey$peak), of_line(abs(survey[["total"]] %||% 0)), line, along)
  line <- line[within]
  along <- along[within]
  apart <- switch(merge,
    none = rep(TRUE, length(rows) - 1),
    equal = abs(diff(along)) > 1e-12 * abs(along[-1]),
    parallel = FALSE
  )
  list(rows = rows[within], node = cumsum(c(TRUE, diff(line) != 0 | apart)))
}

# Beyond this many samples, the graph no longer fits the processor's cache.
cache_limit <- 50000

# Puts similar samples close together in `data$rows`, so that most edges stay within the cache.
in_cache_order <- function(data, engine) {
  if (length(data$rows) <= cache_limit) {
    return(data)
  }
  first <- node_samples(data)
  anchors <- data$pcs[, evenly(first, 256), drop = FALSE]
  tree <- stats::hclust(stats::as.dist(1 - abs(crossprod(cpp_unpack(anchors)))), "average")
  nearest <- cpp_nearest(anchors, data$pcs, 1L, FALSE, engine)$index[first] + 1L
  at <- order(match(nearest, tree$order)[data$node])
  data[c("pcs", "scales", "outside")] <- take_pcs(fitted_chunk(data), at)
  data[c("rows", "node")] <- list(data$rows[at], cumsum(c(TRUE, diff(data$node[at]) != 0)))
  data
}

# The first sample of each node. Nodes are numbered in the order of those.
node_samples <- function(data) which(c(TRUE, diff(cummax(data$node)) > 0))

node_rows <- function(data) data$rows[node_samples(data)]

# At most `count` of the items, evenly spaced from the first to the last.
evenly <- function(items, count) {
  if (count >= length(items)) items else items[round(seq(1, length(items), length.out = count))]
}
