# What batches, blocks, covariates and fixed weights cost, beside the same fit without them.
#
# Rscript inst/benchmarks/options.R DATA [--only=million,digits,covariates]

library(deeplrr)
here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("script.R", "cases.R", "timings-scale.R")) source(file.path(here, file))
command <- read_command("inst/benchmarks/options.R", only = "all", samples = 1e6)

quiet_fit <- function(...) suppressWarnings(suppressMessages(deeplrr(...)))

# Ten clumps in 30 features. Each of four batches is shifted by about the distance of two clumps.
large_case <- function(option, samples) {
  set.seed(1)
  labels <- sample(10L, samples, TRUE)
  batch <- if (option == "four batches") sample(4L, samples, TRUE)
  x <- stats::rnorm(samples * 30)
  dim(x) <- c(samples, 30)
  for (column in 1:30) {
    x[, column] <- x[, column] + stats::rnorm(10, sd = 2)[labels] +
      if (is.null(batch)) 0 else stats::rnorm(4, sd = 2)[batch]
  }
  x <- if (option == "two blocks") feature_blocks(a = x[, 1:15], b = x[, 16:30]) else x
  list(x = x, labels = labels, batch = batch)
}

# Each fit runs in a process of its own, so that the peak is its own.
million <- function() {
  rows <- lapply(c("none", "four batches", "two blocks"), function(option) {
    callr::r(function(option, samples, large_case, memory_gb) {
      library(deeplrr)
      set <- large_case(option, samples)
      gc()
      time <- system.time(fit <- deeplrr(set$x, 10, batch = set$batch))
      data.frame(
        option, seconds = time[["elapsed"]], cpu = time[["user.self"]] + time[["sys.self"]],
        ari = cluster_scores(fit$cluster, set$labels)[["ari"]],
        peak_gb = memory_gb("VmHWM")
      )
    }, list(option, command$samples, large_case, memory_gb))
  })
  table <- do.call(rbind, rows)
  cbind(table, time_ratio = table$seconds / table$seconds[1])
}

digits <- function() {
  set <- draw_case(command$data, "mnist_2000")
  batch <- rep_len(1:2, nrow(set$x))
  pixel <- expand.grid(row = 1:28, column = 1:28)
  set.seed(1)
  patterns <- list(
    speckles = matrix(stats::runif(2 * 784, 0, 0.5), 2),
    stripes = 0.3 * (1 + sin(rbind(0.8 * pixel$row, 1.2 * pixel$column)))
  )
  fit <- function(x, ...) {
    cluster_scores(labels(quiet_fit(x, 10, shape = c(28, 28), ...)), set$labels)[["acc"]]
  }
  scores <- c(
    none = fit(set$x), "lambda = 0.02" = fit(set$x, lambda = 0.02),
    "lambda = 0.5" = fit(set$x, lambda = 0.5),
    vapply(patterns, function(added) fit(set$x + added[batch, ], batch = batch), double(1))
  )
  data.frame(option = names(scores), acc = scores)
}

# Each feature gets a slope of about its own spread. Counts are multiplied instead, and rounded at
# random. limma corrects the values themselves, so it is not run on counts.
graded_scores <- function(set) {
  x <- as.matrix(set$x)
  score <- function(x, ...) cluster_scores(labels(quiet_fit(x, set$k, ...)), set$labels)[["ari"]]
  counts <- quiet_fit(x, 1, layers = 1)$prepare %in% c("counts", "text")
  set.seed(2)
  age <- stats::rnorm(nrow(x))
  effect <- outer(age, stats::rnorm(ncol(x)))
  y <- if (counts) x * exp(0.4 * effect) else x + t(t(effect) * apply(x, 2, sd, na.rm = TRUE))
  if (counts && all(x == round(x))) {
    y <- floor(y + stats::runif(length(y)))
  }
  limma <- if (counts) NA else score(t(limma::removeBatchEffect(t(y), covariates = age)))
  data.frame(counts, clean = score(x), ignored = score(y), told = score(y, covariates = age), limma)
}

covariates <- function() {
  sets <- field_sets(command$data)
  sets <- sets[!sets$kind %in% c("image", "signal", "batch", "blocks", "mixed"), ]
  do.call(rbind, Map(function(case, part) {
    set <- draw_case(command$data, case)
    if (ncol(set$x) <= 5000) {
      set <- keep_rows(set, utils::head(seq_along(set$labels), 1000))
      set$k <- length(unique(set$labels))
      data.frame(case, part, graded_scores(set))
    }
  }, sets$name, sets$part))
}

parts <- list(million = million, digits = digits, covariates = covariates)
for (name in chosen(command$only, names(parts))) {
  print(write_table(parts[[name]](), paste0("options-", name), command), digits = 3)
}
