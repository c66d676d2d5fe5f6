# From a fit's layers to its clusters.

#' Change the number of clusters
#'
#' Gives other clusters without solving the layers or searching for neighbours again. `k` may be any
#' number up to that of the distinct samples.
#'
#' For [deeplrr()] under its default preset, the result is that of a new fit with this `k`. Under
#' `"paper"`, and in some other methods, `lambda` is chosen to suit `k` unless you give it. It then
#' stays as it was, and [update()][update.deeplrr] chooses it anew.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @param k The number of clusters, a whole number, or `NULL` for the best supported level.
#' @param layer The one layer to cut, a whole number. `NULL` leaves the choice to the preset.
#' @param known The known classes, as in [deeplrr()], or `NULL` for none. Those of the fit are not
#'   carried over.
#' @inheritParams deeplrr
#' @return The fit, with new clusters, and without any [splits, merges and names][merge_clusters].
#' @seealso [cluster_levels()] for the values of `k` that the data supports.
#' @examples
#' fit <- deeplrr(simulate_subspaces(k = 4, size = 20, dimension = 3, features = 30), k = 2)
#' table(labels(recluster(fit, k = 4)))
#' @export
recluster <- function(fit, k = NULL, layer = NULL, ..., known = NULL,
                      threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  fit <- check_clusters(fit, "recluster()")
  fit <- without_edits(fit)
  samples <- nrow(fit$data$x)
  k <- check_k(k, samples)
  known_code <- without_values(substitute(known))
  known <- check_known(known, fit$data, k)
  if (!is.null(layer)) {
    layer <- check_layer(fit, layer)
  }
  check_memory(
    graph_doubles(length(fit$data$rows), k) + if (fit$preset == "paper") 4 * samples^2 else 0,
    "Cutting this graph", "Ask for fewer clusters, or fit a subsample."
  )
  if (!is.null(fit[["call"]])) {
    call <- str2lang(fit$call)
    call$k <- k
    call$known <- known_code
    fit$call <- call_text(call)
  }
  with_engine(new_engine(threads), function(engine) cut_fit(fit, k, layer, known, engine))
}

cut_fit <- function(fit, k, layer, known, engine) {
  if (is.null(k) && max(fit$data$node) < 4) {
    abort("argument", "`x` has too few distinct samples to estimate `k`. Give `k`.")
  }
  check_k(k, nrow(fit$data$x) - length(fit$data[["empty"]]))
  if (!is.null(known)) {
    known$indices <- indices_in_graph(fit$data, known$rows, engine)
  }
  if (fit$preset == "auto") {
    fit <- neighbour_cut(fit, k, layer, known, engine)
  } else {
    fit <- paper_cut(fit, k, layer, engine)
    fit <- if (is.null(known)) {
      assess_clusters(fit, engine)
    } else {
      known_paper_cut(fit, k, known, engine)
    }
  }
  fit$known_rows <- known$rows
  fit$cut$balanced <- !is.null(known)
  fit <- with_fitted_runs(label_blank_rows(fit, known$rows), known$rows)
  announce_cut(fit, is.null(k), known)
  warn_confounded(fit)
  fit
}

announce_cut <- function(fit, estimated, known) {
  unsupported <- is_one_cloud(fit) && fit$preset == "auto" && is.null(known)
  if (unsupported && estimated) {
    inform("k", "Found no evidence of clusters, so k = 1.")
  } else if (estimated) {
    inform("k", paste(c(describe_estimate(fit$k_estimate), describe_overlap(fit)), collapse = " "))
  } else if (unsupported && fit$k > 1) {
    warn(
      "no_structure", "The data gives no evidence of clusters: one cloud fits it, without a gap ",
      "between any groups. The ", fit$k, " clusters may be arbitrary."
    )
  }
}

neighbour_cut <- function(fit, k, layer, known, engine, given = integer()) {
  if (is.null(fit$cluster)) {
    fit$data$node <- join_replicates(fit$data, sample_pcs(fit), engine)
  }
  found <- core_clusters(fit, layer, k, known, given, engine)
  views <- c(found$views, fit$views)
  fit$views <- views[!duplicated(vapply(views, view_key, ""))]
  leader <- found$views[[found$leader]]
  fit$cut <- c(
    list(view = leader[setdiff(names(leader), neighbour_fields)]),
    found$spectrum, vote_tables(found$vote, found$views)
  )
  found$others <- label_others(fit, found, engine)
  fit$data$nearest <- found$others$nearest
  numbered <- label_rows(fit$data, found, k, known)
  fit[label_fields] <- numbered[label_fields]
  fit$k <- max(fit$cluster)
  fit$layer <- min(leader$layer, length(fit$stack))
  fit$cut$rival <- numbered$numbers[found$rival]
  fit <- with_assessment(fit, found, numbered$numbers)
  fit["k_estimate"] <- list(if (is.null(k)) level_estimate(fit))
  fit
}

# The `cluster` of each node, and all that is known about those clusters. Clusters that are `given`
# stand in for the winner of the vote.
core_clusters <- function(fit, layer, k, known, given, engine) {
  seen <- view_samples(fit, layer, engine)
  seeds <- known_nodes(known, fit$data)
  k <- if (!is.null(k)) max(1L, min(k - seeds$absent, max(fit$data$node)))
  levels <- if (is.null(k) && length(given) == 0) find_levels(seen, engine)
  count <- if (length(given) > 0) max(given) else k %||% max(levels$k, seeds$classes)
  graphs <- view_graphs(seen$views, count)
  vote <- hold_vote(find_candidates(seen, graphs, count, engine), engine)
  found <- list(cluster = if (length(given) > 0) given else vote$labels[[vote$winner]])
  if (length(seeds$nodes) > 0) {
    found <- spread_known(found$cluster, seeds, k, seen, graphs, vote$shares, engine)
  }
  c(found["cluster"], assess_nodes(found, levels, seen, graphs, vote, engine))
}

# The confidence and stability of the clusters that were `found`, and the evidence for them, in
# the `leader`: the view that the clusters cut most cleanly, and of equals the coarsest.
assess_nodes <- function(found, levels, seen, graphs, vote, engine) {
  votes <- count_votes(rep(found["cluster"], length(graphs)), graphs, engine)
  leader <- max(which(votes == max(votes)))
  trust <- cpp_trust(graphs[[leader]]$broad, found$cluster, vote$labels, engine)
  trust$confidence <- rowMeans(cbind(trust$confidence, found[["share"]]), na.rm = TRUE)
  gaps <- test_gaps(found$cluster, leader, seen, graphs, engine)
  # Levels cost more than a cut, so with `k` they are tested only if its clusters show no gap.
  verdict <- levels$verdict %||% weigh_evidence(
    if (gaps$evidence > 0) gaps$evidence else any_evidence(seen, engine), seen, engine
  )
  values <- cpp_eigenvalues(graphs[[leader]], max(found$cluster), engine)
  c(trust, verdict, list(
    support = gaps$support, views = seen$views, vote = vote, leader = leader,
    levels = if (!is.null(levels)) list_levels(levels, found$cluster, engine),
    # A graph of neighbours often falls apart, and rounding would then decide the eigengap.
    spectrum = list(eigenvalues = values, eigengap = eigengap(values, max(found$cluster), 0.01))
  ))
}

label_fields <- c("cluster", "confidence", "classes")

# From nodes to the rows of `x`, with exactly k clusters numbered by size. `numbers` has the
# new number of each of the nodes' clusters. `cut$others` is from label_others().
label_rows <- function(data, cut, k, known = NULL) {
  others <- cut[["others"]]
  rows <- c(data$rows, data[["others"]])
  prepared <- c(cut$cluster[data$node], others$labels)
  by_size <- largest_first(prepared, unique(cut$cluster[data$node]))
  cluster <- rep(1L, nrow(data$x))
  confidence <- double(nrow(data$x))
  cluster[rows] <- match(prepared, by_size)
  # A row with nothing in the kept features has no direction to compare.
  confidence[rows] <- c(cut$confidence[data$node] * (data$scales > 0), others$confidence)
  numbered <- list(
    cluster = cluster, confidence = confidence, classes = NULL, numbers = order(by_size)
  )
  if (!is.null(known)) {
    numbered <- impose_known(numbered, known, data, k)
  }
  if (isTRUE(k > max(numbered$cluster))) {
    abort(
      "argument", "`k` is ", k, ", but `x` has only ", max(numbered$cluster), " distinct samples. ",
      "Rows that the method cannot tell apart count once; see ?`deeplrr-input`."
    )
  }
  numbered[1:2] <- lapply(numbered[1:2], stats::setNames, rownames(data$x))
  numbered
}

# The `distinct` labels by falling size. Equal ones keep their order.
largest_first <- function(labels, distinct = unique(labels)) {
  distinct[order(-tabulate(labels)[distinct])]
}
