# One cluster, fitted anew and cut into parts.

#' @rdname merge_clusters
#' @order 1
#' @export
split_cluster <- function(fit, cluster, k = NULL, ..., threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  fit <- check_clusters(fit, "split_cluster()")
  cluster <- find_clusters(fit, cluster, "cluster")
  if (length(cluster) > 1) {
    abort("argument", "`cluster` must be one cluster. The fit has ", list_clusters(fit), ".")
  }
  rows <- embedded_rows(fit)
  rows <- sort(rows[fit$cluster[rows] == cluster])
  shown <- show_clusters(fit, cluster)
  k <- check_parts(k, length(rows), shown)
  own <- with_engine(new_engine(threads), function(engine) {
    silenced(fit_parts(fit, rows, k, engine), except = split_conditions)
  })
  if (own$k == 1) {
    inform("edits", "Cluster ", shown, " stays whole. Give `k` to split it all the same.")
    return(fit)
  }
  # A row that has only zeros left stays in the largest part.
  own$cluster[is.na(own$cluster)] <- 1L
  parts <- c(cluster, fit$k + seq_len(own$k - 1))
  with_edit(with_parts(fit, rows, own, parts), list(
    verb = "split", parts = parts, rows = rows, k = k, fit = for_prediction(own),
    corrected = is_corrected(fit),
    text = paste0(
      "Cluster ", shown, " was fitted alone", if (is_corrected(fit)) ", in corrected coordinates,",
      " and split into ", own$k, " parts",
      if (is.null(k)) ", a number chosen from its data", ": clusters ", enumerate(parts, Inf), "."
    )
  ))
}

is_corrected <- function(fit) {
  steps <- c(list(fit$data$steps), lapply(block_frames(fit$data), function(own) own$data$steps))
  any(unlist(lapply(steps, names)) %in% c("batch", "covariates"))
}

# The fit of these sorted `rows` alone. The corrections that all samples gave are kept.
fit_parts <- function(fit, rows, k, engine) {
  if (!is_corrected(fit)) {
    return(refit_rows(fit, rows, k, engine = engine))
  }
  found <- project_rows(fit$data, rows, engine, embedding_steps(fit))
  found$lengths <- found$lengths / typical_length(fit$data)
  request <- new_request(fit$method, k, fit$settings, list(prepare = "none"))
  study <- list(x = coordinate_rows(fit, found), shape = NULL, order = NA_integer_)
  study$position <- some_of_position(fit$data[["position"]], rows)
  unchecked(fit_study(study, request, engine))
}

# A row for each of the samples `found`, whose lengths are relative.
coordinate_rows <- function(fit, found) {
  t(chunk_coordinates(list(count_like = fit$data$count_like, unit = 1), found))
}

# The rows that have coordinates: all but those of zeros and those without values.
embedded_rows <- function(fit) c(fit$data$rows, fit$data[["others"]])

check_parts <- function(k, size, shown) {
  k <- check_count(k, "k", min = 2, optional = TRUE)
  # Too few samples to test for gaps would always be split.
  if (size < (k %||% fewest_tested)) {
    abort(
      "argument", "Cluster ", shown, " has only ", counted(size, "sample"), ", so ",
      if (size < 2) "it cannot be split." else paste0("give a `k` from 2 to ", size, ".")
    )
  }
  k
}

# The messages and warnings about a cluster's parts. Any other was already given for the whole data.
split_conditions <- c(
  "deeplrr_message_k",
  paste0("deeplrr_warning_", c("no_structure", "convergence", "confounded"))
)

silenced <- function(code, except = character()) {
  withCallingHandlers(
    code,
    deeplrr_message = function(said) if (!inherits(said, except)) invokeRestart("muffleMessage"),
    deeplrr_warning = function(said) if (!inherits(said, except)) invokeRestart("muffleWarning")
  )
}

# `own` is the fit of these `rows`, and its clusters become the `parts`.
with_parts <- function(fit, rows, own, parts) {
  name <- given_names(fit)[parts[1]]
  fit <- renumber_clusters(fit, c(seq_len(fit$k), rep(parts[1], own$k - 1)))
  fit$cluster[rows] <- parts[own$cluster]
  fit$confidence[rows] <- fit$confidence[rows] * own$confidence
  if (!is.na(name)) {
    taken <- c(name, fit$names[-parts])
    fit$names[parts] <- make.unique(c(taken, rep(name, own$k)))[-seq_along(taken)]
  }
  for (measure in cluster_measures) {
    fit$cut[[measure]][parts] <- pmin(fit$cut[[measure]][parts], own$cut[[measure]])
  }
  if (!is.null(fit$cut[["rival"]]) && !is.null(own$cut[["rival"]])) {
    nodes <- fit$data$node[match(rows[own$data$rows], fit$data$rows)]
    fit$cut$rival[nodes[!is.na(nodes)]] <- parts[own$cut$rival[own$data$node[!is.na(nodes)]]]
  }
  fit
}

# Drops what predict() does not need. A reduced fit predicts without its data, as one whose file has
# gone does, so the cluster's samples are not held twice.
for_prediction <- function(fit) {
  fit[c("views", "levels")] <- list(NULL)
  x <- fit$data$x
  if (is_reduced(fit$data) && !is_source(x)) {
    fit$data$x <- structure(list(size = dim(x), names = dimnames(x)), class = "deeplrr_source")
  }
  fit
}

# The labels and confidence, in the split `edit` of `fit`, of some `rows` of the new samples `x`,
# which embed_new() has `found`.
predict_parts <- function(edit, fit, x, found, rows, engine) {
  own <- edit$fit
  some <- if (isTRUE(edit[["corrected"]])) {
    about <- list(position = take_samples(attr(x, "about")$position, rows))
    structure(coordinate_rows(fit, found)[rows, , drop = FALSE], about = about)
  } else {
    some_of_source(x, rows)
  }
  predicted <- silenced({
    vote_clusters(own, some, embed_new(own, some, engine, compare = FALSE), engine)
  })
  predicted$labels[is.na(predicted$labels)] <- 1L
  predicted
}
