# The default on labelled data from many fields, beside the usual pipelines of peers.R.
#
#   Rscript inst/benchmarks/fields.R DATA [--only=default,peers,known,depth,stability]
#     [--part=tune,open] [--cache=FOLDER] [--against=FILE]
#
# Decide on the parts `tune` and `open` together, and only report `check`. Labels only score the
# results, except for the few that "known" gives to the fit.
#
# `--cache` keeps each set's layers and neighbours, so that a later run only cuts them again. Empty
# it after a change to an earlier stage. `--against` names the fields-default.csv of another
# variant, for paired differences.

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("script.R", "cases.R", "jobs.R", "peers.R", "../results/fields.R")) {
  source(file.path(here, file))
}
library(deeplrr)
library(Matrix)

command <- start_jobs(read_command(
  "inst/benchmarks/fields.R",
  only = "all", part = "all", cache = "", against = "", workers = 1, threads = 2, minutes = Inf
))
index <- field_sets(command$data)
sets <- index[index$part %in% chosen(command$part, c("tune", "open", "check")), ]

quietly <- function(code) suppressWarnings(suppressMessages(code))

ari <- function(labels, set) {
  if (is.null(labels)) NA else cluster_scores(labels, set$labels)[["ari"]]
}

cached_fit <- function(job, set) {
  file <- file.path(job$cache, paste0(job$case, ".rds"))
  if (nzchar(job$cache) && file.exists(file)) {
    return(quietly(recluster(readRDS(file), set$k)))
  }
  fit <- quietly(fit_field(set, set$k))
  if (nzchar(job$cache)) {
    dir.create(job$cache, showWarnings = FALSE, recursive = TRUE)
    saveRDS(fit, file, compress = FALSE)
  }
  fit
}

# A sample is right if it is of its cluster's commonest class.
confidence_auc <- function(fit, set) {
  counts <- table(labels(fit), set$labels)
  right <- set$labels == colnames(counts)[max.col(counts, "first")][labels(fit)]
  if (all(right)) NA else (mean(rank(fit$confidence)[right]) - (sum(right) + 1) / 2) / sum(!right)
}

score_default <- function(job, folder) {
  set <- draw_case(folder, job$case)
  fit <- cached_fit(job, set)
  free <- quietly(recluster(fit))
  list(
    prepare = fit$prepare, structured = fit$structured, with_k = ari(fit, set),
    without_k = ari(free, set), estimate = free$k, auc = confidence_auc(fit, set)
  )
}

score_peers <- function(job, folder) {
  set <- draw_case(folder, job$case)
  lapply(quietly(peer_labels(set)), ari, set)
}

# Three known samples per class, for all classes and for half of them.
score_known <- function(job, folder) {
  set <- draw_case(folder, job$case)
  fit <- cached_fit(job, set)
  classes <- split(seq_along(set$labels), set$labels, drop = TRUE)
  shown <- unlist(lapply(classes, function(rows) rows[utils::head(sample(length(rows)), 3)]))
  known <- replace(set$labels, -shown, NA)
  all <- quietly(recluster(fit, set$k, known = known))
  hidden <- sample(names(classes), set$k %/% 2)
  half <- quietly(recluster(fit, set$k, known = replace(known, known %in% hidden, NA)))
  list(
    accuracy = mean((all$classes[labels(all)] == set$labels)[-shown]), all_known = ari(all, set),
    half_known = ari(half, set), none_known = ari(fit, set)
  )
}

# The vote of all layers, that of a fit with one layer, and the cut of each layer's coding view
# alone. The best of those is picked by the labels.
score_depth <- function(job, folder) {
  set <- draw_case(folder, job$case)
  fit <- cached_fit(job, set)
  alone <- vapply(layers(fit)$layer, function(layer) {
    ari(quietly(recluster(fit, set$k, layer)), set)
  }, double(1))
  list(
    vote = ari(fit, set), one_layer = ari(quietly(deeplrr(set$x, set$k, layers = 1)), set),
    first_alone = alone[1], last_alone = alone[length(alone)], best_alone = max(alone)
  )
}

# The ARI between the clusters of all rows and those of 95% of them, and for a clear choice of k
# also those of 90%.
score_stability <- function(job, folder) {
  set <- draw_case(folder, job$case)
  fit <- cached_fit(job, set)
  free <- quietly(recluster(fit))
  refit <- function(share, k) {
    quietly(fit_field(keep_rows(set, seq_len(round(share * length(set$labels)))), k))
  }
  agreement <- function(whole, part) {
    ari(part, list(labels = unname(labels(whole)[seq_along(labels(part))])))
  }
  part <- refit(0.95, set$k)
  list(
    with_k = agreement(fit, part), without_k = agreement(free, quietly(recluster(part))),
    if_clear = if (free$k_estimate$clear) agreement(free, refit(0.9, NULL)) else NA_real_
  )
}

faces <- c("yale_b_10", "orl", "yale_b_10_corrupt_20", "orl_corrupt_40")
plain <- sets[sets$kind %in% plain_kinds(sets), ]
benchmarks <- list(
  default = list(sets$name, score_default), peers = list(sets$name, score_peers),
  known = list(plain$name[plain$k <= 40], score_known),
  depth = list(c(plain$name, faces), score_depth), stability = list(plain$name, score_stability)
)
for (name in chosen(command$only, names(benchmarks))) {
  jobs <- job_grid(command, benchmarks[[name]][[1]], 1, cache = command$cache)
  table <- run_jobs(jobs, paste0("fields-", name), benchmarks[[name]][[2]], command)
  table <- table[setdiff(names(table), c("draw", "cache"))]
  other <- if (nzchar(command$against)) utils::read.csv(command$against, comment.char = "#")
  write_table(table, paste0("fields-", name), command)
  if (name != "default") {
    print(colMeans(Filter(is.double, table), na.rm = TRUE), digits = 3)
    next
  }
  peers <- utils::read.csv(file.path(here, "../results/fields-peers.csv"), comment.char = "#")
  scores <- join_fields(index, table, peers)
  for (part in split(scores, scores$part)) {
    cat("\n", part$part[1], "\n", sep = "")
    print(round(by_kind(part), 3))
  }
  if (!is.null(other)) {
    print(round(paired_differences(table, other), 4))
  }
}
