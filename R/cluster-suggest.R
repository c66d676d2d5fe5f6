# The samples whose labels would tell most about the others.

# The suggestions are chosen among this many samples, or twice as many as are asked for.
suggestion_pool <- 2000L

#' Which samples to label next
#'
#' Chooses samples that stand for the others: with those already `known` to the fit, they leave
#' every sample as near to a labelled one as they can. Nearness is that of the [scores][features].
#' Look at them, and pass their classes back, with any earlier ones, through
#' `recluster(fit, known = )`. About three for each class that you expect is a good start.
#'
#' These are typical samples, and not uncertain ones. The label of a sample on a border says little
#' about any other. Large data is represented by about 2,000 samples from all clusters.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @param n The number of samples, a whole number.
#' @return `n` row numbers, the most useful first, named if the samples are.
#' @examples
#' fit <- deeplrr(optdigits$x[1:500, ], k = 10)
#' asked <- suggest_samples(fit, 30)
#'
#' # Here the true digits play the expert.
#' known <- replace(rep(NA, 500), asked, optdigits$labels[asked])
#' guided <- recluster(fit, k = 10, known = known)
#' table(labels(guided, named = TRUE), optdigits$labels[1:500])
#'
#' # The next ones lie away from those.
#' suggest_samples(guided, 5)
#' @export
suggest_samples <- function(fit, n) {
  fit <- check_clusters(fit, "suggest_samples()")
  if (missing(n)) {
    abort("argument", "`n` is missing. Say how many you will label, such as ", 3 * fit$k, ".")
  }
  n <- check_count(n, "n")
  known <- fit[["known_rows"]]
  open <- setdiff(c(embedded_rows(fit), seq_along(fit$cluster)), known)
  if (n > length(open)) {
    abort(
      "argument", "`n` is ", n, ", but only ", length(open), " samples have no known class",
      if (length(open) > 0) paste0(". Ask for 1 to ", length(open)), "."
    )
  }
  if (!is.null(fit$classes) && is.null(known)) {
    inform("known", "This fit does not record its known samples, so some may be suggested again.")
  }
  pool <- suggestion_rows(fit, n, known)
  chosen <- if (length(pool) > 0) pool[cover_samples(fit, pool, known, min(n, length(pool)))]
  # Copies and rows of zeros come last.
  rows <- union(chosen, open)[seq_len(n)]
  stats::setNames(rows, names(fit$cluster)[rows])
}

# Distinct samples without a class, some of them from every cluster.
suggestion_rows <- function(fit, n, known) {
  data <- fit$data
  rows <- data$rows[node_samples(data)]
  rows <- rows[!data$node[node_samples(data)] %in% data$node[match(known, data$rows)]]
  size <- max(suggestion_pool, 2 * n)
  few <- unlist(lapply(split(rows, fit$cluster[rows]), evenly, 5), use.names = FALSE)
  rows[rows %in% c(evenly(rows, size), evenly(few, size / 2))]
}

# The indices in `pool` of `n` medoids beside the `known` rows.
cover_samples <- function(fit, pool, known, n) {
  check_memory(3 * length(pool)^2, "Comparing so many samples", "Ask for fewer at a time.")
  signed <- has_signed_view(fit)
  scores <- unname(scores_of_rows(fit, c(pool, evenly(known, 10 * suggestion_pool))))
  own <- scores[seq_along(pool), , drop = FALSE]
  similarity <- multiply(own, own, flip_right = TRUE)
  covered <- rep(-1, length(pool))
  if (length(known) > 0) {
    labelled <- cpp_pack(t(scores[-seq_along(pool), , drop = FALSE]))
    nearest <- cpp_nearest(labelled, cpp_pack(t(own)), 1L, signed, quiet_engine())
    covered <- c(cpp_unpack(nearest$strength))
  }
  similarity <- if (signed) similarity else abs(similarity)
  chosen <- centre_medoids(similarity, covered, greedy_medoids(similarity, covered, n))
  with_every_cluster(chosen, similarity, fit$cluster[pool], fit$cluster[known])
}

# A small cluster adds little to the sum of similarities. If it has no sample that is chosen or
# known, its medoid replaces the last choice from a cluster that has several.
with_every_cluster <- function(chosen, similarity, clusters, known) {
  for (cluster in setdiff(sort(clusters), c(clusters[chosen], known))) {
    spare <- which(duplicated(clusters[chosen]) | clusters[chosen] %in% known)
    members <- which(clusters == cluster)
    medoid <- members[which.max(colSums(similarity[members, members, drop = FALSE]))]
    chosen[utils::tail(spare, 1)] <- medoid
  }
  chosen
}

# Lazy greedy selection: each next medoid adds most to the samples' similarity to their nearest one.
# Gains only fall, so an old gain is an upper bound, and is computed again only when it leads.
greedy_medoids <- function(similarity, covered, n) {
  gains <- rep(Inf, ncol(similarity))
  chosen <- integer()
  while (length(chosen) < n) {
    best <- which.max(gains)
    gains[best] <- sum(pmax(similarity[, best] - covered, 0))
    if (gains[best] >= max(gains)) {
      chosen <- c(chosen, best)
      covered <- pmax(covered, similarity[, best])
      gains[best] <- -Inf
    }
  }
  chosen
}

# Early choices end up standing for fewer samples, so each moves to the middle of its own.
centre_medoids <- function(similarity, covered, chosen) {
  for (round in 1:3) {
    owner <- max.col(cbind(similarity[, chosen, drop = FALSE], covered), "first")
    owner[chosen] <- seq_along(chosen)
    chosen <- vapply(seq_along(chosen), function(i) {
      members <- which(owner == i)
      members[which.max(colSums(similarity[members, members, drop = FALSE]))]
    }, integer(1))
  }
  chosen
}
