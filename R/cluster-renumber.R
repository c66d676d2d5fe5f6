# The clusters of a new fit, under the numbers and names that they had in an earlier one.

# `same_samples` says that the rows of the two fits are the same.
with_old_numbers <- function(new, old, same_samples) {
  before <- if (!is.null(new$cluster)) {
    if (same_samples) old$cluster else earlier_clusters(old, new$data$x)
  }
  both <- which(!is.na(before) & !is.na(new$cluster))
  if (length(both) == 0) {
    return(new)
  }
  # A cluster has a Jaccard index above a half with at most one other.
  pairs <- which(jaccard_table(before[both], new$cluster[both], old$k) > 0.5, arr.ind = TRUE)
  kept <- pairs[pairs[, 1] <= new$k, , drop = FALSE]
  numbers <- replace(rep(NA_integer_, new$k), kept[, 2], kept[, 1])
  numbers[is.na(numbers)] <- setdiff(seq_len(new$k), numbers)
  if (!is.null(old[["names"]])) {
    named <- pairs[!is.na(old$names[pairs[, 1]]), , drop = FALSE]
    names <- old$names[named[, 1]]
    own <- given_names(new)
    new$names <- replace(replace(own, own %in% names, NA), named[, 2], names)
  }
  under_numbers(new, numbers)
}

# The clusters that the `old` fit has for the rows of `x`: as it predicts them, or else by their
# names. NULL if it can do neither.
earlier_clusters <- function(old, x) {
  fitted <- old$data$x
  if (ncol(x) != ncol(fitted) || !identical(colnames(x), colnames(fitted))) {
    return(if (!is.null(rownames(x))) old$cluster[match(rownames(x), rownames(fitted))])
  }
  tryCatch(deeplrr_error_input = function(e) NULL, with_engine(new_engine(), function(engine) {
    silenced(vote_clusters(old, x, embed_new(old, x, engine), engine)$labels)
  }))
}

# The fit in which cluster j is called `numbers[j]`.
under_numbers <- function(fit, numbers) {
  fit$cluster[] <- numbers[fit$cluster]
  fit$zero_cluster <- numbers[fit$zero_cluster]
  fit$cut$rival <- if (!is.null(fit$cut[["rival"]])) numbers[fit$cut$rival]
  from <- order(numbers)
  fit$cut[cluster_measures] <- lapply(fit$cut[cluster_measures], `[`, from)
  fit["classes"] <- list(fit$classes[from])
  fit$names <- fit[["names"]][from]
  fit
}
