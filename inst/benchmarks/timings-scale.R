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

time_fields <- function(folder) {
  # Loading is no part of either time.
  lapply(c("irlba", "igraph", "RcppHNSW", "harmony"), loadNamespace)
  do.call(rbind, lapply(field_sets(folder)$name, function(case) {
    set <- draw_case(folder, case)
    data.frame(
      case,
      samples = length(set$labels), sparse = inherits(set$x, "sparseMatrix"),
      batch = !is.null(set$batch), peer = seconds_for(suppressWarnings(fast_pipeline(set))),
      with_k = seconds_for(suppressWarnings(suppressMessages(fit_field(set, set$k))))
    )
  }))
}

time_simulated <- function(folder, samples) {
  set.seed(1)
  set <- simulate_subspaces(20, samples / 20, dimension = 5, features = 100, noise = 0.05)
  set$clean <- NULL
  call <- paste(format(samples, big.mark = ",", scientific = FALSE), "samples")
  large_row("100 features", call, set$labels, function() deeplrr(set$x, 20))
}

# Writes a 10x file of cells that are drawn from pbmc_facs and keep each count with chance 0.8,
# and returns the row for pbmc_facs itself.
write_cells <- function(folder, file, cells) {
  set <- draw_case(folder, "pbmc_facs")
  genes <- Matrix::t(set$x)
  drawn <- sample.int(ncol(genes), cells, replace = TRUE)
  saveRDS(set$labels[drawn], paste0(file, ".rds"))
  sink <- HDF5Array::TENxRealizationSink(
    as.integer(c(nrow(genes), cells)),
    type = "integer", filepath = file, group = "matrix", level = 0
  )
  grid <- DelayedArray::colAutoGrid(sink, ncol = min(cells, 10000))
  for (i in seq_along(grid)) {
    block <- genes[, utils::head(drawn[seq(10000 * (i - 1) + 1, cells)], 10000)]
    block@x <- as.double(stats::rbinom(length(block@x), block@x, 0.8))
    DelayedArray::write_block(sink, grid[[i]], methods::as(Matrix::drop0(block), "SparseArraySeed"))
  }
  DelayedArray::close(sink)
  large_row("cells", "pbmc_facs in memory", set$labels, function() deeplrr(set$x, set$k))
}

time_disk <- function(folder, file) {
  x <- DelayedArray::t(HDF5Array::TENxMatrix(file, "matrix"))
  call <- paste(format(nrow(x), big.mark = ","), "cells on disk")
  large_row("cells", call, readRDS(paste0(file, ".rds")), function() deeplrr(x, 10))
}
