# What stands for each cluster: its mean, its typical sample, and a tree over them all.

#' The clusters' means, and a tree over them
#'
#' `cluster_centres()` gives the mean of each cluster's samples in the unit of the data, as
#' `kmeans()` does. Missing values are left out, and data on disk is read in blocks. A level of a
#' factor gets its share. For a real sample that stands for each cluster, see `typical` in
#' [tidy()][tidy.deeplrr].
#'
#' `as.hclust()` joins the clusters by average linkage, for [plot()], [stats::cutree()],
#' [stats::as.dendrogram()] and packages that take a tree. Two clusters are as far apart as their
#' mean [scores][features]. Where the fit compares samples without regard to sign, as for subspaces,
#' the scores' mean outer products are used instead. The tree does not read the data, and
#' shows which clusters are alike. [cluster_levels()] shows which partitions the data supports.
#'
#' @param fit,x A fit from [deeplrr()] or another clustering method.
#' @param ... Must be empty.
#' @return For `cluster_centres()`, a numeric matrix with a row per cluster and the data's columns.
#'   It has `NA` where a feature was never observed in a cluster. For `as.hclust()`, an object of
#'   class `hclust` whose leaves are the clusters, in order and under their names.
#' @examples
#' cluster_centres(deeplrr(iris[1:4], k = 3))
#'
#' fit <- deeplrr(optdigits$x[1:300, ], k = 10)
#' tree <- as.hclust(fit)
#' plot(tree)
#' table(cutree(tree, 3)[labels(fit)])
#' @export
cluster_centres <- function(fit) {
  fit <- check_clusters(fit, "cluster_centres()")
  shared <- list(sizes = tabulate(fit$cluster, fit$k))
  rows <- unname(which(!is.na(fit$cluster)))
  total <- reduce_blocks(fit, rows, block_sums, add_lists, shared, "averaging the clusters")
  centres <- replace(total$sum * (shared$sizes / total$seen), total$seen == 0, NA)
  structure(centres, dimnames = list(cluster_titles(fit), colnames(fit$data$x)))
}

add_lists <- function(a, b) Map(`+`, a, b)

# Calls `work` as over_blocks() does, with the rows' `cluster` and `totals`, and `join`s the
# results. It takes a few blocks at a time, since the results of all could outgrow the data.
reduce_blocks <- function(fit, rows, work, join, shared, stage) {
  x <- fit$data$x
  by_row <- list(totals = fit$data$totals, cluster = unname(fit$cluster))
  with_engine(new_engine(), function(engine) {
    total <- list()
    for (some in in_groups(rows, 8L * block_rows(x))) {
      parts <- over_blocks(x, work, shared, engine, stage, some, by_row = by_row)
      total <- list(Reduce(join, c(total, parts)))
    }
    total[[1]]
  })
}

# Each `sum` is divided by its cluster's size, so that it cannot overflow. `seen` counts its values.
block_sums <- function(block, rows, shared, engine) {
  k <- length(shared$sizes)
  members <- Matrix::sparseMatrix(shared$cluster, seq_along(rows), x = 1, dims = c(k, length(rows)))
  sums <- function(by, values) unname(Matrix::as.matrix(by %*% with_values(block, values)))
  values <- stored_values(block)
  list(
    sum = sums(members / shared$sizes, replace(values, is.na(values), 0)),
    seen = tabulate(shared$cluster, k) - sums(members, is.na(values) + 0)
  )
}

#' @rdname cluster_centres
#' @importFrom stats as.hclust
#' @export
as.hclust.deeplrr <- function(x, ...) {
  check_dots(...)
  fit <- check_clusters(x, "as.hclust()", "x")
  if (fit$k < 2) {
    abort("argument", "A tree needs two clusters or more, and the fit has one. See recluster().")
  }
  centres <- do.call(rbind, lapply(score_centres(fit), `[[`, "centre"))
  rownames(centres) <- cluster_titles(fit)
  tree <- stats::hclust(stats::dist(centres), "average")
  tree$call <- call("as.hclust", without_values(substitute(x)))
  tree
}

# For each cluster, its `centre` among the scores and the `typical` row, which is on average most
# like the others. A cluster with no sample in the graph has its centre at zero.
score_centres <- function(fit) {
  scores <- view_scores(fit, NULL, quiet_engine())
  signed <- has_signed_view(fit)
  indices <- split(seq_along(fit$data$rows), factor(fit$cluster[fit$data$rows], seq_len(fit$k)))
  lapply(seq_len(fit$k), function(cluster) {
    own <- scores[indices[[cluster]], , drop = FALSE]
    centre <- (if (signed) colSums(own) else crossprod(own)) / max(nrow(own), 1)
    likeness <- if (signed) own %*% centre else rowSums((own %*% centre) * own)
    rows <- fit$data$rows[indices[[cluster]]]
    typical <- c(rows[which.max(likeness)], match(cluster, fit$cluster))
    list(centre = c(centre), typical = typical[1])
  })
}
