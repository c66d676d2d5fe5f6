#' Compare a clustering with the true classes
#'
#' @param labels,truth Two vectors or factors of one length, without missing values. Only the
#'   grouping matters, not the names of the groups. `labels` may also be a fit, whose rows
#'   without a label are left out. If the two have names in common, they are paired by name, and
#'   `truth` may cover further samples.
#' @return A named numeric vector. Each score is 1 for identical groupings.
#'
#' * `acc`: the share of samples that are right under the best one-to-one matching of groups.
#' * `nmi`: the mutual information over the arithmetic mean of the two entropies.
#' * `f_score`: the F1 score over all pairs of samples, a pair being positive if it shares a group.
#' * `ari`: the adjusted Rand index, which is 0 on average for random labels.
#' @examples
#' cluster_scores(c(1, 1, 2, 2, 2), c("b", "b", "b", "a", "a"))
#' @export
cluster_scores <- function(labels, truth) {
  if (inherits(labels, "deeplrr")) {
    labels <- labels.deeplrr(labels)
    # A row without any value has no label.
    if (anyNA(labels) && length(truth) == length(labels)) {
      truth <- truth_by_name(truth, names(labels))[!is.na(labels)]
      labels <- unname(labels[!is.na(labels)])
    }
  }
  samples <- names(labels)
  labels <- check_labels(labels, "labels")
  truth <- check_labels(truth_by_name(truth, samples), "truth", length(labels))
  cells <- prod(max(labels), max(truth))
  check_memory(4 * cells, "The table of groups", "Check that both arguments are labels.")
  counts <- cross_table(labels, truth) + 0
  total <- length(labels)

  entropy <- function(sizes) -sum(sizes[sizes > 0] / total * log(sizes[sizes > 0] / total))
  entropies <- entropy(rowSums(counts)) + entropy(colSums(counts))
  pairs <- function(sizes) sum(sizes * (sizes - 1) / 2)
  found <- pairs(rowSums(counts))
  true <- pairs(colSums(counts))
  # A denominator is zero only when the groupings are identical.
  ratio <- function(above, below) if (below == 0) 1 else above / below
  with_engine(new_engine(), function(engine) {
    c(
      acc = cpp_best_matching(counts, engine) / total,
      nmi = max(0, ratio(2 * (entropies - entropy(counts)), entropies)),
      f_score = ratio(2 * pairs(counts), found + true),
      ari = cpp_agreement(list(labels, truth), engine)[1, 2]
    )
  })
}

# The contingency table of two vectors of whole numbers. table() would copy both several times.
cross_table <- function(first, second, rows = max(first), columns = max(second)) {
  matrix(tabulate(first + rows * (second - 1L), rows * columns), rows)
}

# Names with nothing in common, such as a look-up table leaves, are not the samples'.
truth_by_name <- function(truth, samples) {
  given <- names(truth)
  if (identical(given, samples) || !any(given %in% setdiff(samples, c("", NA)))) {
    return(truth)
  }
  truth[order_by_name(given, samples, "truth")]
}

# Returns the groups as 1, 2, ...
check_labels <- function(labels, name, samples = length(labels)) {
  if (!is.atomic(labels) || length(labels) == 0 || sum(dim(labels) > 1) > 1) {
    refuse_argument(labels, name, "a vector or factor of labels")
  }
  if (length(labels) != samples) {
    abort("argument", "`", name, "` has ", length(labels), " labels for ", samples, " samples.")
  }
  if (anyNA(labels)) {
    abort("argument", "`", name, "` is missing at ", locate("position", which(is.na(labels))), ".")
  }
  labels <- as.vector(labels)
  match(labels, unique(labels))
}
