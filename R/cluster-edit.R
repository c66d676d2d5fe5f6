# The user's changes to a fit's clusters.
#
# `fit$edits` lists them in order, each with its `verb` and a sentence as `text`. `fit$unedited`
# holds the clusters and their `k` from before the first split or merge. A new sample is
# labelled by those and then passes through the edits, so no edit moves another cluster's samples.

#' Split, merge and name clusters
#'
#' Each function returns a new fit, and leaves the given one as it is. The change carries through to
#' [labels()][labels.deeplrr], [predict()][predict.deeplrr], [tidy()][tidy.deeplrr], `augment()`,
#' [cluster_markers()], [cluster_stability()] and the plots. [summary()][summary.deeplrr] lists it.
#' [recluster()] starts afresh, and [update()][update.deeplrr] keeps only numbers and names.
#'
#' @section Splitting a cluster:
#' The cluster's raw samples are fitted alone, by the same method and arguments. Features and
#' directions are chosen anew, since what separates subtypes is not what separates types. Data on
#' disk is read again. If the fit corrected batches or covariates, the cluster is fitted in the
#' corrected coordinates instead, since its own samples may be too few to learn the correction.
#'
#' The largest part keeps the cluster's number, and the others follow the fit's last cluster. The
#' parts of `"T cell"` are named `"T cell.1"`, `"T cell.2"` and so on.
#'
#' A sample's confidence becomes the product of that in the cluster and that in its part. A part's
#' `support` and `stability` are the lower of its own and the cluster's.
#'
#' @section Merging clusters:
#' The merged cluster takes the lowest of the numbers, and higher clusters move down to close the
#' gaps. Their names move with them, so name clusters before you merge several times. If a part has
#' a name, the parts' names or old numbers are joined with a plus. Its `support` and `stability` are
#' measured again, and its samples' confidence rises where they lay between the parts.
#'
#' @section Naming clusters:
#' Names become the levels of every factor of clusters, such as `labels(fit, named = TRUE)` and
#' Seurat's identities. A cluster without a name goes by its number. With `known`, clusters start
#' with the names of their classes. Naming leaves the clusters and their confidence as they are, so
#' use it, and not `known`, to annotate whole clusters.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @param cluster One cluster: its number, or its name as a string.
#' @param k The number of parts, a whole number of at least 2. `NULL` lets the data decide, which
#'   takes 20 samples. If that gives one part, the fit comes back unchanged, with a message.
#' @param clusters Two or more clusters: their numbers, or their names as text.
#' @param names Text: a name for every cluster in order, or for some as in ``c(`1` = "B cell")`` or
#'   `c(old = "new")`. `NA` removes a name. Two clusters cannot share one.
#' @inheritParams deeplrr
#' @return The fit, with the new clusters or names.
#' @examples
#' fit <- deeplrr(iris[1:4], k = 2)
#' fit <- name_clusters(fit, c("large", "setosa"))
#' fit <- split_cluster(fit, "large", k = 2)
#' table(labels(fit, named = TRUE), iris$Species)
#'
#' fit <- merge_clusters(fit, c("large.1", "large.2"))
#' summary(fit)$edits
#' @export
merge_clusters <- function(fit, clusters, ..., threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  fit <- check_clusters(fit, "merge_clusters()")
  parts <- sort(unique(find_clusters(fit, clusters, "clusters")))
  if (length(parts) < 2) {
    abort(
      "argument", "`clusters` must hold two or more different clusters. The fit has ",
      list_clusters(fit), "."
    )
  }
  kept <- setdiff(seq_len(fit$k), parts[-1])
  map <- match(replace(seq_len(fit$k), parts, parts[1]), kept)
  names <- if (!all(is.na(given_names(fit)[parts]))) cluster_titles(fit)[parts]
  classes <- unique(stats::na.omit(fit$classes[parts]))
  merged <- renumber_clusters(fit, kept)
  merged$cluster[] <- map[fit$cluster]
  merged$names[parts[1]] <- if (length(names) > 0) paste(names, collapse = " + ") else NA
  if (!is.null(fit$classes)) {
    merged$classes[parts[1]] <- if (length(classes) == 1) classes else NA
  }
  merged <- with_engine(new_engine(threads), function(engine) {
    assess_merged(merged, parts[1], engine)
  })
  uncertainty <- function(fit) unname(1 - fit$confidence[fit$data$rows])
  with_edit(merged, list(
    verb = "merge", map = map, cluster = parts[1],
    uncertainty_left = ifelse(uncertainty(fit) > 0, uncertainty(merged) / uncertainty(fit), 1),
    text = paste0("Clusters ", enumerate(show_clusters(fit, parts), Inf), " were merged.")
  ))
}

#' @rdname merge_clusters
#' @export
name_clusters <- function(fit, names) {
  fit <- check_clusters(fit, "name_clusters()")
  before <- given_names(fit)
  fit$names <- renamed_clusters(fit, names)
  changed <- which(!mapply(identical, before, fit$names, USE.NAMES = FALSE))
  if (length(changed) == 0) {
    return(fit)
  }
  now <- ifelse(is.na(fit$names), "no name", quoted(fit$names))[changed]
  with_edit(fit, list(
    verb = "name", text = paste0("Names were given: ", toString(paste(changed, "=", now)), ".")
  ))
}

with_edit <- function(fit, edit) {
  fit$edits <- c(fit[["edits"]], list(edit))
  fit
}

edit_texts <- function(fit) vapply(fit[["edits"]], `[[`, "", "text")

# A fit whose clusters each start with all that is recorded about the old cluster `from`. The caller
# moves the samples. The levels are found again when they are asked for.
renumber_clusters <- function(fit, from) {
  fit <- with_trust(fit)
  fit$unedited <- unedited(fit)
  fit$names <- given_names(fit)[from]
  fit$cut[cluster_measures] <- lapply(fit$cut[cluster_measures], `[`, from)
  fit[c("classes", "k", "k_estimate", "levels")] <- list(
    fit$classes[from], length(from), NULL, NULL
  )
  fit
}

unedited <- function(fit) fit[["unedited"]] %||% unclass(fit)[c(label_fields, "k", "k_estimate")]

# The other clusters keep their figures, which may come from a fit of their own.
assess_merged <- function(fit, cluster, engine) {
  data <- fit$data
  found <- core_clusters(fit, assessing_layer(fit), NULL, NULL, node_clusters(fit), engine)
  numbers <- unique(fit$cluster[node_rows(data)])
  assessed <- with_assessment(fit, found, numbers)
  fit$levels <- assessed$levels
  for (measure in cluster_measures) {
    fit$cut[[measure]][cluster] <- assessed$cut[[measure]][cluster]
  }
  fit$cut$rival <- numbers[found$rival]
  rows <- embedded_rows(fit)
  indices <- c(seq_along(data$rows), data[["nearest"]])
  measured <- (found$confidence[data$node] * (data$scales > 0))[indices]
  fit$confidence[rows] <- pmax(fit$confidence[rows], measured * (fit$cluster[rows] == cluster))
  fit
}

# For a new cut, whose clusters the edits do not describe.
without_edits <- function(fit) {
  if (!is.null(fit[["edits"]] %||% fit[["names"]])) {
    inform("edits", "The new clusters have none of the fit's splits, merges and names.")
  }
  fit[names(unedited(fit))] <- unedited(fit)
  fit[c("edits", "unedited", "names")] <- NULL
  fit
}

# `predicted` holds the `labels` and `confidence` of new samples before the edits, and `nearest` the
# index of each one's nearest fitted sample. `x` is from study_newdata(), and `found` from
# embed_new().
follow_edits <- function(fit, x, found, predicted, nearest, engine) {
  for (edit in fit[["edits"]]) {
    if (edit$verb == "merge") {
      predicted$labels <- edit$map[predicted$labels]
      rows <- which(predicted$labels == edit$cluster)
      left <- edit$uncertainty_left[nearest[rows]]
      predicted$confidence[rows] <- 1 - (1 - predicted$confidence[rows]) * left
    } else if (edit$verb == "split" && edit$parts[1] %in% predicted$labels) {
      rows <- which(predicted$labels == edit$parts[1])
      within <- predict_parts(edit, fit, x, found, rows, engine)
      predicted$labels[rows] <- edit$parts[within$labels]
      predicted$confidence[rows] <- predicted$confidence[rows] * within$confidence
    }
  }
  predicted
}
