# The step that moves a wild entry, such as a mistyped one, to the edge of its column's other
# values. It would otherwise take a direction and a cluster for itself.

step_bound <- function() new_step(learn_bounds, apply_bounds, function(step) "wild entries bounded")

# A large count is no typing error, and spikes in images and series are left to the repair.
may_bound <- function(data, request) {
  find_method(request$method)$clusters &&
    !any(request$exact, data$count_like, is_ordered(data$order))
}

# More entries than this may be a small cluster.
most_wild <- 3L

learn_bounds <- function(chunk, data, seen, engine) {
  x <- chunk$x
  usual <- robust_spreads(rows_in_memory(x, evenly(seq_len(nrow(x)), 50)))
  # An entry matters only if it outweighs the rest of its row, as given or in standard units.
  row_spread <- sqrt(ncol(x)) * pmin(usual$sd, root_mean_square(usual$sd))
  matters <- column_spreads(x)$sd > usual$sd * sqrt(1.5 + 4 * (row_spread / usual$sd)^2 / nrow(x))
  columns <- which(usual$sd > 0 & usual$step == 0 & matters)
  values <- as_dense(take_columns(x, columns))
  edges <- column_edges(values)
  wild <- which(bounded(values, edges) != values, arr.ind = TRUE)
  # A sample that is wild in several columns is an outlier as a whole, and no typing error.
  wild <- wild[tabulate(wild[, 1])[wild[, 1]] <= 2, , drop = FALSE]
  if (nrow(wild) == 0) {
    return(NULL)
  }
  first <- wild[which.min(chunk$rows[wild[, 1]]), , drop = FALSE]
  inform(
    "wild", "`x` has ", format(values[first]), " in ",
    locate("row", chunk$rows[first[1]], rownames(data$x)), ", ",
    locate("column", columns[first[2]], colnames(data$x)), ", far beyond that column's other ",
    "values. It counts as the nearest of those",
    if (nrow(wild) > 1) paste(", as do", nrow(wild) - 1, "more such entries"), "."
  )
  kept <- sort(unique(wild[, 2]))
  list(columns = columns[kept], edges = edges[, kept, drop = FALSE])
}

apply_bounds <- function(step, chunk, engine) {
  chunk$x[, step$columns] <- bounded(as_dense(take_columns(chunk$x, step$columns)), step$edges)
  chunk
}

# The lowest and the highest ordinary value of each column. A few values are not ordinary if a gap
# of twice the others' range sets them apart.
column_edges <- function(values) {
  vapply(seq_len(ncol(values)), function(j) {
    sorted <- sort(values[, j])
    spare <- min(most_wild, length(sorted) %/% 20)
    inner <- sorted[(spare + 1):(length(sorted) - spare)]
    ends <- range(inner)
    if (length(unique(inner)) < 3) {
      return(c(-Inf, Inf))
    }
    # Sizes are often log-normal. A value stays if its ratio to the largest ordinary one is at most
    # the ratio of that to the median.
    middle <- stats::median(inner)
    for (value in c(rev(utils::head(sorted, spare)), utils::tail(sorted, spare))) {
      near <- max(ends[1] - value, value - ends[2]) <= 2 * diff(ends)
      giant <- ends[1] > 0 && value > ends[2] && value / ends[2] <= ends[2] / middle
      if (near || giant) ends <- range(ends, value)
    }
    ends
  }, double(2))
}

bounded <- function(values, edges) {
  low <- rep(edges[1, ], each = nrow(values))
  high <- rep(edges[2, ], each = nrow(values))
  nearest <- pmin(pmax(values, low), high)
  wild <- which(abs(values - nearest) > 2 * (high - low))
  replace(values, wild, nearest[wild])
}
