# One check after the fit, for clusters that something other than the samples' likeness explains: a
# single entry or column, or the pattern of zeros. warn_confounded() does the same for batches.

# The fit that `code` gives. A slip that a screen has named on the way needs no second warning.
explained <- function(code) {
  seen <- character()
  fit <- withCallingHandlers(code, deeplrr_warning = function(w) {
    kind <- sub("deeplrr_warning_", "", class(w)[1], fixed = TRUE)
    if (kind == "confounded" && "batch_scales" %in% seen) {
      invokeRestart("muffleWarning")
    }
    seen <<- c(seen, kind)
  })
  slips <- c(
    "transposed", "row_numbers", "identifier", "totals", "dominant", "missing_code", "negative",
    "batch_scales", "confounded"
  )
  if (!is.null(fit$cluster) && is.null(fit$classes) && !any(seen %in% slips)) {
    explain_clusters(fit)
  }
  fit
}

explain_clusters <- function(fit) {
  look <- look_at_clusters(fit)
  reasons <- list(
    missing_code = explain_by_zeros, one_entry = explain_by_entry, one_column = explain_by_column
  )
  for (kind in names(reasons)[!is.null(look)]) {
    reason <- reasons[[kind]](look, fit$data)
    if (!is.null(reason)) {
      return(warn(kind, reason))
    }
  }
}

# Some `rows`, among them the longest and shortest, with their `cluster` and their prepared `values`
# in some `columns`, the share `looked` of all. NULL for data on disk or in blocks, and for data
# that is mostly zeros, in which no column can take over.
look_at_clusters <- function(fit) {
  data <- fit$data
  if (is_source(data$x) || length(data$rows) < 20 || is_mostly_zero(data$x)) {
    return(NULL)
  }
  count <- min(1000, max(100, 5 * fit$k, 2e4 %/% ncol(data$x)))
  extreme <- c(which.max(data$scales), which.min(data$scales))
  rows <- data$rows[union(evenly(seq_along(data$rows), count), extreme)]
  columns <- telling_columns(data, c(data$rows[extreme], evenly(rows, 4)))
  recipe <- data$recipe
  recipe$weights <- recipe[["weights"]][columns]
  block <- if (is_sparse(data$x)) {
    take_columns(data$x, columns)[rows, , drop = FALSE]
  } else {
    data$x[rows, columns, drop = FALSE]
  }
  values <- unname(as_dense(apply_recipe(block, recipe, data$totals[rows], quiet_engine())))
  spreads <- column_spreads(values)$sd
  if (sum(spreads > 0) > 1) {
    list(
      rows = rows, cluster = unname(fit$cluster[rows]), columns = columns[spreads > 0],
      values = values[, spreads > 0] / max(spreads), looked = length(columns) / ncol(data$x)
    )
  }
}

# Evenly spaced columns, and those in which these `rows` differ most. After a logarithm, no column
# stands out.
telling_columns <- function(data, rows) {
  columns <- evenly(seq_len(ncol(data$x)), 200)
  if (length(columns) == ncol(data$x) || isTRUE(data$recipe[["log"]])) {
    return(columns)
  }
  values <- about_means(as_dense(prepared_rows(data, rows, quiet_engine())))
  sort(union(columns, max.col(abs(values), "first")))
}

is_mostly_zero <- function(x) is_sparse(x) && length(x@x) < prod(dim(x)) / 4

about_means <- function(values) {
  values <- values - rep(colMeans(values, na.rm = TRUE), each = nrow(values))
  replace(values, is.na(values), 0)
}

# Zeros that lie far below the other values of their columns, and either hold most of the variance
# or make a cluster.
explain_by_zeros <- function(look, data) {
  zero <- !is.na(look$values) & look$values == 0
  if (!any(zero) || mean(zero) > 0.5 || is_ordered(data$order)) {
    return(NULL)
  }
  measured <- replace(look$values, zero, NA)
  spreads <- column_spreads(measured)
  # Levels and small counts have a gap above zero too, but few values.
  far <- Filter(
    function(j) length(unique(measured[, j])) > min(10, nrow(measured) / 4),
    which(abs(spreads$mean) > 4 * spreads$sd & colSums(zero) > 0)
  )
  share <- sum((colSums(zero) * colMeans(!zero) * spreads$mean^2)[far]) /
    sum(about_means(look$values)^2)
  # Among many features, some are rightly absent from a whole class.
  parted <- ncol(data$x) < 50 && any(variance_between(0 + zero[, far, drop = FALSE], look) > 0.75)
  if (share > 0.5 || parted) {
    held <- paste0("hold ", round(100 * min(share, 1)), "% of the variance")
    paste0(
      "`x` has zeros far from the other values of ",
      locate("column", look$columns[far], colnames(data$x)), ", and they ",
      if (parted) "make a cluster" else held,
      ". If 0 marks a missing value, set it to NA: x[x == 0] <- NA."
    )
  }
}

# For each column, the share of its variance that lies between the clusters, beyond chance.
variance_between <- function(values, look) {
  sizes <- c(table(look$cluster))
  values <- about_means(values)
  shares <- colSums(rowsum(values, look$cluster)^2 / sizes) / colSums(values^2)
  chance <- (length(sizes) - 1) / nrow(values)
  (shares - chance) / (1 - chance)
}

# One entry that outweighs a good part of all others, of the rows that were not looked at too.
explain_by_entry <- function(look, data) {
  squares <- about_means(look$values)^2
  at <- arrayInd(which.max(squares), dim(squares))
  column <- robust_spreads(look$values[, at[2], drop = FALSE])
  if (look$values[at] >= column$low && look$values[at] <= column$high) {
    return(NULL)
  }
  others <- sum(about_means(replace(look$values, at, NA))^2) *
    length(data$rows) / length(look$rows) / look$looked
  alone <- sum(look$cluster == look$cluster[at[1]]) == 1
  if (alone || squares[at] > others / 2) {
    row <- look$rows[at[1]]
    column <- look$columns[at[2]]
    paste0(
      "`x` has ", format(data$x[row, column]), " in ", locate("row", row, rownames(data$x)), ", ",
      locate("column", column, colnames(data$x)), ", far from the column's other values. This one ",
      "entry ", if (alone) "makes a cluster" else "can sway the clusters",
      ". If it is a slip, correct it or set it to NA."
    )
  }
}

# The clusters account for most of one variable, and for next to nothing of several others. The
# levels of a factor are one variable, and so are indicators that exclude one another.
explain_by_column <- function(look, data) {
  count <- length(unique(look$cluster))
  if (count < 2 || length(look$cluster) < 5 * count || are_ranked(look$values)) {
    return(NULL)
  }
  shares <- variance_between(look$values, look)
  leading <- same_variable(look, which.max(shares))
  rest <- shares[-leading]
  if (length(rest) >= 3 && all(max(shares) > 0.75, mean(rest) < 0.03, rest < 0.2)) {
    paste0(
      "The clusters follow ", locate("column", look$columns[leading], colnames(data$x)),
      " alone, and hardly differ in the others. If that is not what you mean to cluster by, ",
      "leave it out or give it as `batch`."
    )
  }
}

# Principal components are centred and come widest first, and one rightly holds a whole split.
are_ranked <- function(values) {
  spreads <- column_spreads(values)
  all(abs(spreads$mean) < spreads$sd) &&
    stats::cor(rank(-spreads$sd, ties.method = "last"), seq_along(spreads$sd)) > 0.8
}

same_variable <- function(look, column) {
  two_valued <- which(robust_spreads(look$values)$step > 0)
  if (!column %in% two_valued) {
    return(column)
  }
  marked <- about_means(look$values[, two_valued, drop = FALSE]) > 0
  own <- marked[, match(column, two_valued)]
  sort(c(column, two_valued[colSums(marked & own) == 0]))
}
