# The measurements of speed.R against the usual pipeline, and on large data.

# Only Linux reports memory.
memory_gb <- function(field) {
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  as.double(gsub("\\D", "", grep(paste0("^", field), status, value = TRUE)))[1] * 1024 / 1e9
}

# `peak_gb` is the whole process's while `call` runs, and `before_gb` what it held with the data.
large_row <- function(case, call, labels, work) {
  force(labels)
  gc()
  if (file.exists("/proc/self/clear_refs")) {
    cat("5", file = "/proc/self/clear_refs")
  }
  before_gb <- memory_gb("VmRSS")
  run <- timed(work)
  ari <- cluster_scores(run$result, labels)[["ari"]]
  data.frame(case, call, seconds = run$seconds, ari, before_gb, peak_gb = memory_gb("VmHWM"))
}

time_default <- function(folder, case) {
  set <- draw_case(folder, case)
  large_row(case, "deeplrr(x, k)", set$labels, function() deeplrr(set$x, set$k))
}

time_peer <- function(folder, case) {
  set <- c(draw_case(folder, case), domain = "image")
  large_row(case, "usual pipeline", set$labels, function() fast_pipeline(set))
}

# Processor seconds on one thread, which other work on the machine hardly changes.
time_fields <- function(folder) {
  options(deeplrr.threads = 1)
  # Loading is no part of either time.
  lapply(c("irlba", "igraph", "RcppHNSW", "harmony"), loadNamespace)
  do.call(rbind, lapply(c(field_sets(folder)$name, "mnist"), function(case) {
    set <- draw_case(folder, case)
    set$domain <- c(set$domain, "image")[1]
    data.frame(
      case,
      samples = length(set$labels), sparse = inherits(set$x, "sparseMatrix"),
      batch = !is.null(set$batch), peer = processor_seconds(suppressWarnings(fast_pipeline(set))),
      with_k = processor_seconds(suppressWarnings(suppressMessages(fit_field(set, set$k))))
    )
  }))
}

# Each set whole, and with a tenth of its entries missing.
time_missing <- function(folder) {
  cases <- c("wine", "khan_srbct", "yeoh", "cbf", "orl", "amazon_googlenet", "mnist_2000")
  do.call(rbind, lapply(cases, function(case) {
    set <- draw_case(folder, case)
    set.seed(1)
    gappy <- as.matrix(set$x)
    gappy[sample(length(gappy), length(gappy) %/% 10)] <- NA
    fit <- function(x) function() suppressWarnings(suppressMessages(deeplrr(x, set$k)))
    clustering_rows(case, set, list(complete = fit(set$x), missing = fit(gappy)))
  }))
}

# The time of a fit and of the peer, as the samples or the features grow. The sizes lie on both
# sides of each one at which the computation changes.
time_sizes <- function(folder) {
  sizes <- rbind(
    data.frame(grows = "samples", features = 100, samples = c(
      100, 300, 950, 1050, 1900, 2100, 3900, 4100, 4900, 5100, 19e3, 21e3, 49e3, 51e3, 95e3, 11e4
    )),
    data.frame(grows = "features", samples = 500, features = c(
      10, 30, 60, 200, 260, 590, 610, 2000, 6000, 20000
    ))
  )
  deeplrr(simulate_subspaces(), 2)
  cbind(sizes, do.call(rbind, Map(function(samples, features) {
    set.seed(1)
    set <- simulate_subspaces(10, samples / 10, dimension = 3, features = features, noise = 0.05)
    data.frame(
      with_k = seconds_for(suppressWarnings(deeplrr(set$x, 10))),
      peer = if (samples < 2e4) seconds_for(fast_pipeline(c(set, domain = "other"))) else NA
    )
  }, sizes$samples, sizes$features)))
}

# Ten subspaces in 40 features, of which the last holds 0.05% of the samples. It is filled in parts,
# so that making the data takes no more memory than the data. Each batch has an offset of about
# half a sample's length.
rare_subspaces <- function(samples, batches = 1) {
  set.seed(1)
  labels <- sample(c(rep_len(1:9, samples - samples / 2000), rep(10L, samples / 2000)))
  x <- stats::rnorm(samples * 40, sd = 0.05)
  dim(x) <- c(samples, 40)
  for (class in 1:10) {
    rows <- which(labels == class)
    basis <- qr.Q(qr(matrix(stats::rnorm(40 * 4), 40)))
    x[rows, ] <- x[rows, ] + tcrossprod(matrix(stats::rnorm(4 * length(rows)), ncol = 4), basis)
  }
  batch <- if (batches > 1) sample(batches, samples, TRUE)
  for (column in seq_len(40)[batches > 1]) {
    x[, column] <- x[, column] + stats::rnorm(batches, sd = 0.15)[batch]
  }
  list(x = x, labels = labels, batch = batch)
}

# The Jaccard index of a class and the cluster that holds most of it.
recovered <- function(fit, members) {
  cluster <- labels(fit) == which.max(tabulate(labels(fit)[members]))
  sum(cluster & members) / sum(cluster | members)
}

# The longest wait for an interrupt anywhere in the work. Another process sends ten a second, and
# the work goes on after each. Unix only.
interrupt_delay <- function(work) {
  worker <- Sys.getpid()
  answered <- proc.time()[["elapsed"]]
  note <- function(signal) {
    answered <<- c(answered, proc.time()[["elapsed"]])
    invokeRestart("resume")
  }
  running <- tempfile()
  file.create(running)
  withCallingHandlers(interrupt = note, {
    sender <- "(sleep 0.1; while [ -e %s ] && kill -INT %d; do sleep 0.1; done)"
    system(sprintf(sender, shQuote(running), worker), wait = FALSE)
    work()
    end <- proc.time()[["elapsed"]]
    unlink(running)
    Sys.sleep(0.5)
  })
  max(diff(c(answered[answered < end], end)))
}

time_millions <- function(folder, samples, batches) {
  set <- rare_subspaces(samples, batches)
  fit <- NULL
  work <- function() fit <<- deeplrr(set$x, 10, batch = set$batch)
  call <- paste(format(samples, big.mark = ",", scientific = FALSE), "samples")
  call <- paste(c(call, if (batches > 1) paste("in", batches, "batches")), collapse = " ")
  row <- large_row("40 features", call, set$labels, work)
  rare <- recovered(fit, set$labels == 10)
  cbind(row, rare, interrupt = interrupt_delay(work))
}

# Writes a 10x file of simulated cells of ten types, of which the last holds 0.05%. Each cell shows
# one gene from each of 30 groups of 20, and its type favours three genes of each group. In the last
# five groups it is the cell's batch, one of four, that does so.
write_cells <- function(folder, file, cells) {
  set.seed(1)
  labels <- sample(c(rep_len(1:9, cells - cells / 2000), rep(10L, cells / 2000)))
  batch <- sample(4L, cells, TRUE)
  saveRDS(list(labels = labels, batch = batch), paste0(file, ".rds"), compress = FALSE)
  favoured <- replicate(300, sample(20L, 3))
  rhdf5::h5createFile(file)
  rhdf5::h5createGroup(file, "matrix")
  for (name in c("matrix/data", "matrix/indices")) {
    rhdf5::h5createDataset(file, name, 30 * cells, storage.mode = "integer", chunk = 3e5, level = 0)
  }
  for (first in seq(0, cells - 1, 1e5)) {
    count <- 30 * min(1e5, cells - first)
    group <- rep_len(0:29, count)
    cell <- rep(first + seq_len(count / 30), each = 30)
    pair <- 30L * (ifelse(group < 25L, labels[cell], batch[cell]) - 1L) + group
    draw <- as.integer(stats::runif(count, 0, 80))
    genes <- ifelse(draw < 20L, draw + 1L, favoured[3L * pair + draw %% 3L + 1L])
    place <- list(file = file, start = 30 * first + 1, count = count)
    do.call(rhdf5::h5write, c(list(20L * group + genes - 1L, name = "matrix/indices"), place))
    do.call(rhdf5::h5write, c(list(1L + draw %% 2L, name = "matrix/data"), place))
  }
  rhdf5::h5write(30L * (0:cells), file, "matrix/indptr")
  rhdf5::h5write(c(600L, as.integer(cells)), file, "matrix/shape")
  data.frame(gb = file.size(file) / 1e9)
}

# A row for the whole fit, and one for each pass over the file, with the megabytes that all workers
# together would be sent and would send back.
time_disk <- function(folder, file) {
  x <- DelayedArray::t(HDF5Array::TENxMatrix(file, "matrix"))
  run_tasks <- deeplrr:::run_tasks
  megabytes <- function(value) length(serialize(value, NULL, xdr = FALSE)) / 1e6
  passes <- NULL
  utils::assignInNamespace("run_tasks", function(tasks, work, engine, stage, shared) {
    seconds <- seconds_for(results <- run_tasks(tasks, work, engine, stage, shared), FALSE)
    # The tasks of a pass are of one size.
    each <- megabytes(tasks[[1]])
    passes <<- rbind(passes, data.frame(
      stage, seconds, sent_mb = length(tasks) * each, shared_mb = megabytes(shared),
      returned_mb = length(tasks) * megabytes(results[[1]])
    ))
    results
  }, "deeplrr")
  truth <- readRDS(paste0(file, ".rds"))
  labels <- truth$labels
  fit <- NULL
  work <- function() fit <<- deeplrr(x, 10, batch = truth$batch)
  row <- large_row("cells", "whole fit", labels, work)
  sums <- rowsum(passes[-1], passes$stage, reorder = FALSE)
  rows <- merge(
    cbind(row, rare = recovered(fit, labels == 10)), data.frame(call = rownames(sums), sums),
    all = TRUE, sort = FALSE
  )
  transform(rows, case = paste(format(nrow(x), big.mark = ","), "cells"))
}
