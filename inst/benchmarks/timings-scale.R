# The measurements of speed.R on large data.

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
  peak_gb <- memory_gb("VmHWM")
  ari <- cluster_scores(run$result, labels)[["ari"]]
  data.frame(case, call, seconds = run$seconds, ari, before_gb, peak_gb)
}

time_default <- function(folder, case) {
  set <- draw_case(folder, case)
  large_row(case, "deeplrr(x, k)", set$labels, function() deeplrr(set$x, set$k))
}

time_peer <- function(folder, case) {
  set <- c(draw_case(folder, case), domain = "image")
  large_row(case, "usual pipeline", set$labels, function() fast_pipeline(set))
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

time_millions <- function(folder, samples, batches) {
  set <- rare_subspaces(samples, batches)
  fit <- NULL
  work <- function() fit <<- deeplrr(set$x, 10, batch = set$batch)
  call <- paste(format(samples, big.mark = ",", scientific = FALSE), "samples")
  call <- paste(c(call, if (batches > 1) paste("in", batches, "batches")), collapse = " ")
  cbind(large_row("40 features", call, set$labels, work), rare = recovered(fit, set$labels == 10))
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

time_disk <- function(folder, file) {
  x <- DelayedArray::t(HDF5Array::TENxMatrix(file, "matrix"))
  truth <- readRDS(paste0(file, ".rds"))
  fit <- NULL
  work <- function() fit <<- deeplrr(x, 10, batch = truth$batch)
  call <- paste(format(nrow(x), big.mark = ","), "cells on disk in 4 batches")
  cbind(large_row("600 genes", call, truth$labels, work), rare = recovered(fit, truth$labels == 10))
}
