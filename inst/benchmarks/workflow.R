# What follows the first fit: asking for labels, and predicting new samples.
#
#   Rscript inst/benchmarks/workflow.R DATA [--part=tune]
#     [--only=labels,unseen,absent,prob,slim,row]
#
# The first five take at most 1,500 samples of each set. Labels reach a fit only as the answers in
# "labels".

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("script.R", "cases.R", "jobs.R", "peers.R", "../results/fields.R")) {
  source(file.path(here, file))
}
library(deeplrr)
library(Matrix)

command <- start_jobs(read_command(
  "inst/benchmarks/workflow.R",
  only = "all", part = "all", workers = 1, threads = 2, minutes = Inf
))
index <- field_sets(command$data)
sets <- index[index$part %in% chosen(command$part, c("tune", "open", "check")), ]
plain <- sets[sets$kind %in% plain_kinds(sets), ]

quietly <- function(code) suppressWarnings(suppressMessages(code))

small_case <- function(job, folder) {
  set <- draw_case(folder, job$case)
  set <- keep_rows(set, utils::head(seq_along(set$labels), 1500))
  set$labels <- as.integer(factor(set$labels))
  set$k <- max(set$labels)
  set
}

# The ARI after three answers per class, about suggested samples and about random ones.
score_labels <- function(job, folder) {
  set <- small_case(job, folder)
  fit <- quietly(deeplrr(set$x, set$k))
  ari <- function(fit) cluster_scores(labels(fit), set$labels)[["ari"]]
  told <- function(rows) ari(quietly(recluster(fit, set$k, known = replace(set$labels, -rows, NA))))
  count <- min(3 * set$k, nobs(fit) - 1)
  list(
    none = ari(fit), random = told(sample.int(nobs(fit), count)),
    suggested = told(suggest_samples(fit, count))
  )
}

area <- function(scores, marked) (mean(rank(scores)[marked]) - (sum(marked) + 1) / 2) / sum(!marked)

# One class is left out of a fit of 70% of the others: in turn those at the quartiles of size. The
# peer is the distance to the five nearest fitted samples, in the coordinates of peers.R. Those are
# learnt from all samples, the unseen class included, which the fit never sees.
score_unseen <- function(job, folder) {
  set <- small_case(job, folder)
  points <- as.matrix(quietly(field_recipe(set)))
  sizes <- tabulate(set$labels)
  classes <- order(-sizes)[seq_len(sum(sizes >= 4))]
  classes <- unique(classes[round(seq(1, length(classes), length.out = 5)[2:4])])
  as.list(rowMeans(vapply(classes, function(class) {
    set.seed(class)
    others <- which(set$labels != class)
    rows <- sort(sample(others, round(0.7 * length(others))))
    fit <- quietly(deeplrr(set$x[rows, ], set$k - 1))
    unseen <- set$labels[-rows] == class
    rejected <- is.na(quietly(predict(fit, set$x[-rows, ], reject = TRUE)))
    c(
      auc = area(quietly(predict(fit, set$x[-rows, ], "outlier")), unseen),
      peer_auc = area(rowMeans(FNN::get.knnx(points[rows, ], points[-rows, ], 5)$nn.dist), unseen),
      rejected_unseen = mean(rejected[unseen]), rejected_seen = mean(rejected[!unseen])
    )
  }, double(4))))
}

# The share of new samples that keep their label when a fifth of the genes is absent.
score_absent <- function(job, folder) {
  set <- small_case(job, folder)
  colnames(set$x) <- paste0("gene", seq_len(ncol(set$x)))
  rows <- seq_len(round(0.7 * nrow(set$x)))
  fit <- quietly(deeplrr(set$x[rows, ], set$k))
  predicted <- function(columns) quietly(predict(fit, set$x[-rows, columns]))
  list(kept = mean(predicted(sample.int(ncol(set$x), round(0.8 * ncol(set$x)))) == predicted(TRUE)))
}

# A fit of 70% of a set, and a function that predicts the `new` rest from it or from its slim fit.
held_out <- function(job, folder) {
  set <- small_case(job, folder)
  rows <- seq_len(round(0.7 * length(set$labels)))
  old <- keep_rows(set, rows)
  new <- keep_rows(set, -rows)
  predicted <- function(fit, set, ...) {
    x <- if (has_blocks(set)) do.call(feature_blocks, set$x) else set$x
    quietly(predict(fit, x, ..., batch = set$batch))
  }
  fit <- quietly(fit_field(old, length(unique(old$labels))))
  list(fit = fit, old = old, new = new, predicted = predicted)
}

# The new samples by their largest probability: its mean, and the share whose class is the commonest
# one of that cluster.
score_prob <- function(job, folder) {
  held <- held_out(job, folder)
  prob <- held$predicted(held$fit, held$new, "prob")
  both <- table(labels(held$fit), held$old$labels)
  commonest <- as.integer(colnames(both))[max.col(both, "first")]
  largest <- apply(prob, 1, max)
  right <- commonest[max.col(prob, "first")] == held$new$labels
  bins <- droplevels(cut(largest, c(0, 0.5, 0.7, 0.9, 0.99, Inf), c(0, 0.5, 0.7, 0.9, 0.99)))
  list(
    from = as.double(levels(bins)), share = c(table(bins)) / sum(!is.na(bins)),
    prob = c(tapply(largest, bins, mean)), right = c(tapply(right, bins, mean))
  )
}

# The slim fit's size over the fit's, when both are saved, and the share of labels that it keeps.
score_slim <- function(job, folder) {
  held <- held_out(job, folder)
  slim <- slim_fit(held$fit)
  same <- function(set) {
    mean(held$predicted(slim, set) == held$predicted(held$fit, set), na.rm = TRUE)
  }
  list(
    size = length(serialize(slim, NULL)) / length(serialize(held$fit, NULL)),
    same_fitted = same(held$old), same_new = same(held$new)
  )
}

# Milliseconds for one new sample.
time_row <- function() {
  sizes <- expand.grid(samples = c(150, 2000, 50000), features = c(10, 500))
  cbind(sizes, t(mapply(function(samples, features) {
    set.seed(1)
    centres <- matrix(stats::rnorm(5 * features, sd = 3), 5)
    x <- centres[rep_len(1:5, samples + 1), ] + stats::rnorm((samples + 1) * features)
    fit <- deeplrr(x[-1, ], 5)
    row <- x[1, , drop = FALSE]
    vapply(list(
      labels = function() predict(fit, row), prob = function() predict(fit, row, "prob"),
      reject = function() predict(fit, row, reject = TRUE),
      outlier = function() predict(fit, row, "outlier"),
      augment = function() augment(fit, newdata = row)
    ), function(call) 10 * processor_seconds(replicate(100, call())), double(1))
  }, sizes$samples, sizes$features)))
}

benchmarks <- list(
  labels = list(plain$name, score_labels), unseen = list(plain$name[plain$k >= 4], score_unseen),
  absent = list(plain$name[plain$kind %in% c("single_cell", "bulk")], score_absent),
  prob = list(sets$name, score_prob), slim = list(sets$name, score_slim)
)
wanted <- chosen(command$only, c(names(benchmarks), "row"))
options(deeplrr.threads = command$threads)
if ("row" %in% wanted) {
  print(write_table(time_row(), "workflow-row", command))
}
for (name in intersect(wanted, names(benchmarks))) {
  jobs <- job_grid(command, benchmarks[[name]][[1]], 1)
  table <- run_jobs(jobs, paste0("workflow-", name), benchmarks[[name]][[2]], command)
  table <- table[names(table) != "draw"]
  table$part <- index$part[match(table$case, index$name)]
  write_table(table, paste0("workflow-", name), command)
  print(stats::aggregate(Filter(is.numeric, table), table["part"], mean), digits = 3)
}
