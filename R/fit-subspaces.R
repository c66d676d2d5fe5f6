# The subspace of each cluster, and the distance of samples to those.

#' The subspace of each cluster
#'
#' Describes each cluster by a centre and a few directions, found by PCA of its samples, and gives
#' the angles between the clusters. [predict()][predict.deeplrr] with `type = "distance"` gives each
#' sample's distance to each of these subspaces.
#'
#' @section The dimension:
#' A direction counts if it is stronger than noise could make it, where the noise is measured in the
#' directions after it. Images and spectra fade without ever reaching noise, so the last direction
#' must also be followed by a drop, and the weaker it is, the sharper. The dimension is at least 1
#' if the samples differ, and less than their number and that of the features. Samples that span a
#' direction alone, as strays from another cluster do, are left out of the directions.
#'
#' @section Units:
#' Bases, centres and distances have the columns and the unit of `x`, also if the fit was reduced.
#' If it standardised the columns, so does the PCA, whose subspace is then mapped back. Counts, text
#' and [feature_blocks()] stay [as prepared][deeplrr-prepare], since a logarithm cannot be undone
#' on a subspace. Batches and covariates are not taken out. Missing values are filled in.
#'
#' Up to 2,000 evenly spaced samples stand for a cluster, and fewer if there are over 2,000
#' features.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @param dimension The dimension of the subspaces, one whole number or one for each cluster, or
#'   `NULL` to estimate them. A cluster whose samples span fewer directions gets those.
#' @param x The result of `subspaces()`.
#' @param type The table to give: `"clusters"`, `"angles"` or `"bases"`.
#' @inheritParams deeplrr
#' @return A list of class `deeplrr_subspaces`, with the clusters in order and under their names:
#'
#' * `bases`: a list of matrices, each with a row per feature and orthonormal columns, strongest
#'   first.
#' * `centres`: a matrix with each cluster's mean in a row.
#' * `angles`: a k x k matrix of the smallest principal angle between two bases, in degrees. At 0
#'   they share a direction, and at 90 they are orthogonal.
#' * `dimension`, `size`, and `explained`, the share of a cluster's variance within its subspace.
#'
#' `tidy()` gives a data frame:
#'
#' * `"clusters"`: a row per cluster, with `cluster`, `size`, `dimension`, `explained`, the
#'   `nearest` other cluster and the smallest `angle` to it.
#' * `"angles"`: all principal angles of each pair, as `cluster`, `other`, `number` and `angle`.
#' * `"bases"`: a row per loading, with `cluster`, `direction`, `column`, `feature` and `loading`.
#' @seealso [plot.deeplrr_subspaces()]
#' @examples
#' data <- simulate_subspaces(k = 3, size = 40, dimension = c(2, 3, 5), features = 30, noise = 0.02)
#' fit <- deeplrr(data$x, k = 3)
#' found <- subspaces(fit)
#' found
#' head(tidy(found, "angles"))
#' round(predict(fit, data$x[c(1, 41, 81), ], type = "distance"), 2)
#' @export
subspaces <- function(fit, ..., dimension = NULL) {
  check_dots(...)
  fit <- check_clusters(fit, "subspaces()")
  if (!is.null(dimension)) {
    dimension <- check_each_cluster(dimension, "dimension", fit$k)
  }
  found <- with_engine(new_engine(), function(engine) cluster_subspaces(fit, dimension, engine))
  found$angles <- smallest_angles(found$bases)
  found$drawing <- subspace_drawing(fit)
  structure(found, class = "deeplrr_subspaces")
}

check_each_cluster <- function(values, name, k) {
  values <- check_each(values, name, check_count)
  if (!length(values) %in% c(1, k)) {
    refuse_argument(values, name, paste("one number or", k, "of them"))
  }
  rep_len(values, k)
}

cluster_subspaces <- function(fit, dimension, engine) {
  data <- fit$data
  width <- ncol(data$x)
  most <- min(2000, max(200, 4e6 %/% width))
  check_memory(6 * most * width, "The PCA of a cluster", "Fit fewer features.")
  # In the solvers' order, so that the result is the same for any order of the rows.
  rows <- unique(c(data$rows, seq_len(nrow(data$x))))
  members <- split(rows, factor(fit$cluster[rows], seq_len(fit$k)))
  weights <- if (!stays_prepared(data)) data$recipe[["weights"]]
  found <- lapply(seq_len(fit$k), function(cluster) {
    engine$progress(paste("subspace", cluster))
    own <- sort(evenly(members[[cluster]], most))
    values <- subspace_values(data, read_rows(data$x, own, engine), data$totals[own], engine)
    fit_subspace(unname(as_dense(values)), weights %||% rep(1, width), dimension[cluster], engine)
  })
  names(found) <- cluster_titles(fit)
  features <- colnames(data$x)
  bases <- lapply(found, function(own) `rownames<-`(own$basis, features))
  list(
    bases = bases,
    centres = `colnames<-`(do.call(rbind, lapply(found, `[[`, "centre")), features),
    dimension = vapply(bases, ncol, integer(1)),
    size = stats::setNames(lengths(members), names(found)),
    explained = vapply(found, `[[`, double(1), "explained")
  )
}

stays_prepared <- function(data) isTRUE(data$recipe[["log"]]) || data$recipe$name == "blocks"

subspace_values <- function(data, block, totals, engine) {
  if (stays_prepared(data)) apply_recipe(block, data$recipe, totals, engine) else block
}

# `values` has a row per sample. The PCA sees its columns times their `weights`.
fit_subspace <- function(values, weights, dimension, engine) {
  centre <- colMeans(values, na.rm = TRUE)
  centre[is.nan(centre)] <- NA
  # Copies would pass for a lower rank.
  weighted <- scale_columns(unique(values), weights)
  pca <- cluster_pca(weighted, dimension, engine)
  # A stray sample's leverage is near 1, while that of the others averages dimension / samples.
  strays <- rowSums(pca$v^2) > 0.5 + 2 * ncol(pca$v) / nrow(weighted)
  if (any(strays)) {
    pca <- cluster_pca(weighted[!strays, , drop = FALSE], dimension, engine)
  }
  basis <- matrix(0, ncol(values), ncol(pca$u))
  if (ncol(basis) > 0) {
    basis[pca$columns, ] <- qr.Q(qr(pca$u / weights[pca$columns], tol = 0))
    peaks <- basis[cbind(max.col(t(abs(basis)), "first"), seq_len(ncol(basis)))]
    basis <- scale_columns(basis, sign(peaks))
  }
  list(centre = centre, basis = basis, explained = pca$explained)
}

# The leading singular vectors `u` and `v` of the centred `columns` that vary.
cluster_pca <- function(values, dimension, engine) {
  peak <- max(abs(values), 1e-300, na.rm = TRUE)
  centred <- t(values / peak) - colMeans(values / peak, na.rm = TRUE)
  columns <- which(rowSums(abs(centred) > 1e-13, na.rm = TRUE) > 0)
  if (length(columns) == 0) {
    return(list(u = matrix(0, 0, 0), v = matrix(0, nrow(values), 0), explained = 1))
  }
  centred <- centred[columns, , drop = FALSE]
  leading <- function(s) {
    own <- dimension %||% estimate_dimension(s, nrow(values) - 1, ncol(values))
    seq_len(min(own, sum(s > 1e-6 * s[1])))
  }
  svd <- filled_svd(centred, leading, engine)
  kept <- leading(svd$s)
  list(
    u = svd$u[, kept, drop = FALSE], v = svd$v[, kept, drop = FALSE], columns = columns,
    explained = sum(svd$s[kept]^2) / sum(svd$s^2)
  )
}

# Missing entries start at the mean, and are then predicted from the `leading` directions until they
# settle. Directions join one at a time, since too many would reproduce the start.
filled_svd <- function(centred, leading, engine) {
  gaps <- which(is.na(centred))
  centred[gaps] <- 0
  for (step in 1:50) {
    svd <- cpp_svd(centred, engine)
    if (length(gaps) == 0) {
      break
    }
    wanted <- leading(svd$s)
    kept <- seq_len(min(ceiling(step / 2), max(wanted, 1)))
    model <- multiply(svd$u[, kept, drop = FALSE], t(svd$v[, kept, drop = FALSE]) * svd$s[kept])
    settled <- sum((centred[gaps] - model[gaps])^2) <= 1e-4 * sum((centred - model)^2)
    if (settled && length(kept) >= length(wanted)) {
      break
    }
    centred[gaps] <- model[gaps]
    centred <- centred - rowMeans(centred)
  }
  svd
}

# `s` are the singular values of a matrix with this many free rows and columns.
estimate_dimension <- function(s, rows, columns) {
  # Smaller values are rounding.
  s <- pmax(c(s, double(rows))[seq_len(min(rows, columns))], 1e-7 * s[1])
  d <- seq_len(length(s) - 1)
  entries <- (rows - d) * (columns - d)
  noise <- sqrt(rev(cumsum(rev(s^2)))[d + 1] / entries)
  # The largest singular value of pure noise. A level from few entries needs a wide margin.
  edge <- noise * (sqrt(rows - d + 1) + sqrt(columns - d + 1)) * 1.05 * exp(4 / sqrt(entries))
  fall <- s[1] / s[d]
  drop <- s[d] / s[d + 1]
  # Constant columns end in a sharp drop too, but only after most directions.
  ends <- ifelse(fall <= 10, drop > fall^0.2, drop > fall & d <= columns / 2)
  max(1L, which(s[d] > edge & ends))
}

# In degrees, from the smallest.
principal_angles <- function(first, second) {
  if (ncol(first) == 0 || ncol(second) == 0) {
    return(double())
  }
  acos(pmin(svd(crossprod(first, second), 0, 0)$d, 1)) * 180 / pi
}

cluster_pairs <- function(k) which(lower.tri(diag(k)), arr.ind = TRUE)[, 2:1, drop = FALSE]

pair_angles <- function(bases, pairs) Map(principal_angles, bases[pairs[, 1]], bases[pairs[, 2]])

smallest_angles <- function(bases) {
  pairs <- cluster_pairs(length(bases))
  angles <- matrix(0, length(bases), length(bases), dimnames = both_names(names(bases)))
  angles[pairs] <- vapply(pair_angles(bases, pairs), `[`, double(1), 1)
  angles + t(angles)
}

#' @rdname subspaces
#' @export
tidy.deeplrr_subspaces <- function(x, type = c("clusters", "angles", "bases"), ...) {
  check_dots(...)
  clusters <- factor(names(x$bases), names(x$bases))
  switch(check_choice(type, "type", eval(formals()$type)),
    clusters = {
      angles <- unname(`diag<-`(x$angles, NA))
      nearest <- apply(angles, 1, function(own) which.min(own)[1])
      data.frame(
        cluster = clusters, x[c("size", "dimension", "explained")], nearest = clusters[nearest],
        angle = angles[cbind(seq_along(nearest), nearest)], row.names = NULL
      )
    },
    angles = {
      pairs <- cluster_pairs(length(clusters))
      angles <- unname(pair_angles(x$bases, pairs))
      data.frame(
        cluster = rep(clusters[pairs[, 1]], lengths(angles)),
        other = rep(clusters[pairs[, 2]], lengths(angles)),
        number = sequence(lengths(angles)), angle = as.double(unlist(angles))
      )
    },
    bases = {
      width <- ncol(x$centres)
      column <- rep(seq_len(width), sum(x$dimension))
      data.frame(
        cluster = rep(clusters, width * x$dimension),
        direction = rep(sequence(x$dimension), each = width), column,
        feature = (colnames(x$centres) %||% rep(NA_character_, width))[column],
        loading = unlist(x$bases, use.names = FALSE)
      )
    }
  )
}

#' @export
print.deeplrr_subspaces <- function(x, ...) {
  table <- tidy.deeplrr_subspaces(x)
  features <- counted(ncol(x$centres), "feature")
  cat(sprintf("Subspaces of %s, in %s.\n", counted(nrow(table), "cluster"), features))
  table[c("explained", "angle")] <- Map(round, table[c("explained", "angle")], c(3, 1))
  print(utils::head(table, 20), row.names = FALSE)
  if (nrow(table) > 20) {
    cat("tidy() gives the other ", nrow(table) - 20, ".\n", sep = "")
  }
  cat("The angle is the smallest to the nearest subspace, in degrees.\n")
  invisible(x)
}

# A row for each sample of `x`, or of the fitted data, and a column for each cluster.
subspace_distances <- function(fit, x, engine) {
  totals <- if (is.null(x)) fit$data[["totals"]] else checked_totals(fit, x, engine)
  x <- x %||% fit$data$x
  shared <- list(found = cluster_subspaces(fit, NULL, engine), data = fit$data["recipe"])
  parts <- over_blocks(
    x, block_distances, shared, engine, "measuring distances", by_row = list(totals = totals)
  )
  structure(do.call(rbind, parts), dimnames = list(rownames(x), cluster_titles(fit)))
}

# The totals that new samples get in the fit's steps, whose checks they must pass.
checked_totals <- function(fit, x, engine) {
  steps <- fit$data$steps
  chunk <- run_steps(steps[names(steps) != "batch"], x, attr(x, "about"), engine, new = TRUE)
  check_new_values(fit, x, chunk$survey, compare = FALSE)
  chunk[["totals"]]
}

# Only a few samples are dense at a time.
block_distances <- function(block, rows, shared, engine) {
  found <- shared$found
  values <- subspace_values(shared$data, block, shared[["totals"]], engine)
  samples <- Matrix::t(values)
  parts <- lapply(in_groups(seq_along(rows), max(16, 1e6 %/% ncol(block))), function(at) {
    columns <- unname(as_dense(samples[, at, drop = FALSE]))
    distances <- Map(function(basis, cluster) {
      distance_to(columns - found$centres[cluster, ], unname(basis))
    }, found$bases, seq_along(found$bases))
    matrix(unlist(distances), length(at))
  })
  do.call(rbind, parts)
}

# A column with gaps is fitted on its observed entries, and its distance scaled up to all of them.
distance_to <- function(columns, basis) {
  gappy <- which(is.na(colSums(columns)))
  left <- replace(columns, is.na(columns), 0)
  if (ncol(basis) > 0) {
    left <- left - multiply(basis, multiply(basis, left, flip_left = TRUE))
  }
  for (j in gappy) {
    seen <- !is.na(columns[, j])
    left[, j] <- if (any(seen)) 0 else NA
    left[seen, j] <- qr.resid(qr(basis[seen, , drop = FALSE]), columns[seen, j]) / sqrt(mean(seen))
  }
  peak <- max(abs(left), 1e-300, na.rm = TRUE)
  peak * sqrt(colSums((left / peak)^2))
}
