# Text and tables about a fit.

fit_overview <- function(fit) {
  title <- method_of(fit)$title
  table <- layers(fit)
  size <- sprintf("%d samples, %d features", nrow(fit$data$x), ncol(fit$data$x))
  stopped <- if (!all(table$converged)) {
    paste0("Not converged: ", locate("layer", which(!table$converged)), ".")
  }
  if (is.null(fit$cluster)) {
    return(c(sprintf("%s: %s, rank %d", title, size, table$rank), stopped))
  }
  c(
    sprintf("%s (preset \"%s\"): %s, k = %d", title, fit$preset, size, fit$k),
    describe_preparation(fit),
    describe_shape(fit),
    describe_columns(fit$data),
    describe_blocks(fit$data),
    describe_batches(fit),
    if (uses_positions(fit)) {
      paste0("Positions: ", describe_position(fit$local$data$steps$position), ".")
    },
    if (is_one_cloud(fit)) "No evidence of clusters: one cloud of samples fits the data.",
    describe_overlap(fit),
    if (!is.null(fit$k_estimate) && fit$k > 1) describe_estimate(fit$k_estimate),
    describe_lambda(fit),
    if (!is.null(fit$classes)) {
      new <- is.na(fit$classes)
      sprintf("Known classes: %d; new clusters: %d.", sum(!new), sum(new))
    },
    if (!is.null(fit[["edits"]])) sprintf("Edits: %d; summary() lists them.", length(fit$edits)),
    if (!is.null(fit[["edits"]]) && !all(is.na(given_names(fit)))) {
      paste("Cluster names:", enumerate(cluster_titles(fit), 12))
    },
    paste("Cluster sizes:", enumerate(tabulate(fit$cluster, fit$k), 12)),
    describe_support(fit),
    stopped
  )
}

# What was done to the values. Of the reduction, only a repair changes those.
describe_preparation <- function(fit) {
  steps <- fit$data$steps
  words <- c(
    describe_steps(steps[!names(steps) %in% c("batch", "reduce")]),
    if (!is.null(steps[["reduce"]][["signal"]])) "gross errors replaced"
  )
  paste0("Preparation: ", paste(words, collapse = "; "), ".")
}

describe_support <- function(fit) {
  weak <- which(fit$cut[["support"]] < 0.9)
  if (fit$k > 1 && isTRUE(fit$structured) && length(weak) > 0) {
    paste0("No clear gap parts ", locate("cluster", weak), " from the nearest other; see tidy().")
  }
}

# Lines on how the result was reached, which only summary() shows.
fit_details <- function(fit) {
  data <- fit$data
  c(
    paste0("Scaling: ", if (fit$preset == "auto") "each sample to unit length" else "none", "."),
    if (length(data$solved) %in% seq_len(length(data$rows) - 1)) {
      paste("The layers were solved on", length(data$solved), "samples.")
    },
    if (is_sketched(data)) paste("A sketch of", length(data$rows), "samples was clustered."),
    if (!is.null(fit$cluster)) {
      c(describe_leader(fit), sprintf("Median confidence: %.2f", stats::median(fit$confidence)))
    }
  )
}

# Only a coding view shows a layer's own work.
describe_leader <- function(fit) {
  view <- fit$cut$view
  source <- if (view$kind == "coding") paste("layer", fit$layer) else "the principal components"
  local <- if (uses_positions(fit)) " of the neighbourhoods" else " of the local patterns"
  paste0("The clusters are clearest in ", source, local[is_led_locally(fit)], ".")
}

#' @export
print.deeplrr <- function(x, ...) {
  writeLines(fit_overview(check_fit(x, "x")))
  invisible(x)
}

#' Summarise a fit
#'
#' Shows what was chosen and why: the plan, each layer's parameters and convergence, each view's
#' share of the votes, and the cut. `vignette("method")` explains views and cuts.
#'
#' @param object A fit from [deeplrr()] or another method of this package.
#' @inheritParams deeplrr
#' @return A list of class `summary.deeplrr`:
#'
#' * `plan`: sentences that give each decision about the route with its reason, the steps in their
#'   order, and any request that could not be met.
#' * `layers`: the table from [layers()], with the `seconds` that each layer took.
#' * `graphs`: under `preset = "auto"`, a row for each view, with its `layer`, its share of the
#'   votes as `weight`, the kind of `view`, and its `features`: `"data"`, or `"local"` for local
#'   patterns and neighbourhood means. The centred and the distance view count to the last layer.
#'   Otherwise `NULL`.
#' * `proposals`: under `preset = "auto"`, a row for each partition that a view offered, with the
#'   kind of cut as `proposal`, the view, its share of the `votes`, its mean `agreement` with all of
#'   them, and its `score`: the same, by their votes. The highest was taken.
#' * `blocks`: for [feature_blocks()], a row for each `block`, with its numbers of `features` and
#'   `samples`, how it was prepared, and its `weight`. The weights add up to 1. Otherwise `NULL`.
#' * `batches`: with `batch`, a row for each `variable` and `cluster`, with the number of `batches`
#'   in it, the `largest` of those and its `share`, and `mixing`. That runs from 0, for only the
#'   smallest batch, to 1, for each batch in proportion to its size. Otherwise `NULL`.
#' * `edits`: a sentence for each [split, merge or naming][merge_clusters], in order.
#' * `overview`: the printed lines above the tables.
#' @examples
#' summary(deeplrr(optdigits$x[1:300, ], k = 10))
#' @export
summary.deeplrr <- function(object, ...) {
  check_dots(...)
  fit <- check_fit(object, "object")
  structure(
    list(
      overview = c(fit_overview(fit), fit_details(fit)), plan = describe_plan(fit),
      layers = cbind(layers(fit), seconds = vapply(fit$stack, `[[`, double(1), "seconds")),
      edits = edit_texts(fit),
      graphs = fit$cut[["graphs"]], proposals = fit$cut[["proposals"]],
      blocks = block_table(fit$data), batches = mixing_table(fit)
    ),
    class = "summary.deeplrr"
  )
}

#' @export
print.summary.deeplrr <- function(x, ...) {
  plan <- strwrap(sprintf("* %s", x[["plan"]]), exdent = 2)
  writeLines(c(x$overview, if (length(plan) > 0) c("", "Plan:", plan), "", "Layers:"))
  print_filled(x$layers)
  if (!is.null(x$graphs)) {
    writeLines(c("", "Views, by their share of the votes:"))
    counted <- x$graphs[x$graphs$weight > 0, ]
    print_filled(counted[order(-counted$weight), ])
  }
  if (NROW(x$proposals) > 1) {
    writeLines(c("", "Partitions in the vote, best first:"))
    print_filled(x$proposals[order(-x$proposals$score), ])
  }
  titles <- c(blocks = "Blocks:", batches = "Batches in each cluster:")
  for (name in names(Filter(Negate(is.null), x[names(titles)]))) {
    writeLines(c("", titles[[name]]))
    print(x[[name]], digits = 2, row.names = FALSE)
  }
  if (length(x$edits) > 0) {
    writeLines(c("", "Edits:", strwrap(paste0(seq_along(x$edits), ". ", x$edits), exdent = 3)))
  }
  invisible(x)
}

print_filled <- function(table) {
  print(Filter(function(column) !all(is.na(column)), table), digits = 3, row.names = FALSE)
}
