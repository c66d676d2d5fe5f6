# Reading the data in blocks of rows. Only this file and input-source-delayed.R know where the data
# is stored: a block is always a matrix of doubles or a dgCMatrix.

# Stands for a matrix that is read in blocks: one on disk, the `tables` of several blocks side by
# side, or one with `absent` columns. It knows its size and names even when its file has gone.
new_source <- function(size, names, ...) {
  structure(list(..., size = as.integer(size), names = names), class = "deeplrr_source")
}

as_source <- function(x) {
  if (!is_delayed(x)) {
    return(x)
  }
  # BPCells can seek only along the side by which a matrix is stored. Its storage_order() is "row"
  # if the slot `transpose` is set.
  if (is_iterable(x) && isFALSE(attr(x, "transpose", exact = TRUE))) {
    inform(
      "storage_order", "This BPCells matrix is stored by feature, as storage_order() shows, so ",
      "each block of samples scans the whole file. BPCells::transpose_storage_order() writes a ",
      "copy that is stored by sample."
    )
  }
  new_source(dim(x), if (any(lengths(dimnames(x)) > 0)) dimnames(x), matrix = x)
}

#' @export
dim.deeplrr_source <- function(x) x$size

#' @export
dimnames.deeplrr_source <- function(x) x$names

is_source <- function(x) inherits(x, "deeplrr_source")

# The numbers that `x` holds in memory, in doubles.
held_doubles <- function(x) {
  if (is_source(x)) 0 else if (is_sparse(x)) 1.5 * length(x@x) else length(x)
}

# Calls `work(block, rows, shared, engine)`, a function of this package, on blocks that together
# hold `rows`, which rise. Data in memory is one block, unless it should `spread` over the workers
# of a future::plan(). Workers read data on disk for themselves.
#
# `by_row` holds vectors or data frames that describe each row of `x`. Each block finds its own part
# in `shared`, so that no worker is sent the whole. A block has at most `size` rows.
over_blocks <- function(x, work, shared, engine, stage, rows = seq_len(nrow(x)), spread = FALSE,
                        by_row = list(), size = block_rows(x)) {
  fingerprints <- rechecked_fingerprints(x)
  new_task <- function(rows) {
    list(
      rows = rows, own = lapply(by_row, take_samples, rows), fingerprints = fingerprints[rows],
      block = if (!is_source(x)) rows_in_memory(x, rows, engine)
    )
  }
  job <- list(work = work, shared = shared)
  if (!is_source(x) && !spread) {
    engine$progress(stage)
    return(list(run_block(new_task(rows), engine, job)))
  }
  tasks <- lapply(in_groups(rows, size), new_task)
  if (is_source(x)) {
    job$source <- x
  }
  run_tasks(tasks, run_block, engine, stage, job)
}

# Whether a worker that fitted all of `x` would need memory that grows with the file. Its passes
# are spread instead.
is_large_source <- function(x) is_source(x) && nrow(x) > sketch_size

# Without the row names of a data frame, which take seconds on millions.
take_samples <- function(about, rows) {
  if (is.data.frame(about)) list2DF(lapply(about, `[`, rows)) else about[rows]
}

# Consecutive groups of `size` items. split() would take seconds on millions.
in_groups <- function(items, size) {
  lapply(seq(1, by = size, length.out = ceiling(length(items) / size)), function(first) {
    items[first:min(first + size - 1, length(items))]
  })
}

# The rows in a block: few enough to be read within a second, so that an interrupt is answered.
block_rows <- function(x) {
  if (is_joined(x)) {
    return(min(vapply(x$tables, block_rows, integer(1))))
  }
  if (has_absent(x)) {
    return(as.integer(max(1, min(block_rows(x$matrix), 5e6 %/% length(x$absent)))))
  }
  # Opened first, since S4 dispatch would strip an error of its class.
  opened <- if (is_source(x)) open_source(x)
  sparse <- is_sparse(x) || is_iterable(opened) || (is_source(x) && DelayedArray::is_sparse(opened))
  max(1L, as.integer(min(if (is_source(x)) 5e4 else 5e3, (if (sparse) 4e7 else 5e6) / ncol(x))))
}

run_block <- function(task, engine, job) {
  shared <- if (length(task$own) > 0) c(task$own, job$shared) else job$shared
  block <- task$block %||% read_checked_block(job$source, task$rows, task$fingerprints)
  job$work(block, task$rows, shared, engine)
}

# Any rows, in the given order, as one block.
read_rows <- function(x, rows = seq_len(nrow(x)), engine = quiet_engine()) {
  if (!is_source(x)) {
    return(rows_in_memory(x, rows, engine))
  }
  rising <- sort(unique(rows))
  # Rows from all over the file take as long as a pass, however few they are.
  size <- block_rows(x)
  readers <- min(if (has_workers()) future::nbrOfWorkers() else 1, length(unique(rising %/% size)))
  size <- min(size, ceiling(length(rising) / readers))
  blocks <- over_blocks(x, keep_block, NULL, engine, "reading samples", rising, size = size)
  block <- bind_blocks(blocks)
  dimnames(block) <- list(rownames(x)[rising], colnames(x))
  rows_in_memory(block, match(rows, rising))
}

keep_block <- function(block, rows, shared, engine) block

# In pairs, since rbind() on many sparse matrices copies the result for each.
bind_blocks <- function(blocks) {
  if (length(blocks) == 1) {
    return(blocks[[1]])
  }
  first <- seq_len(length(blocks) %/% 2)
  rbind(bind_blocks(blocks[first]), bind_blocks(blocks[-first]))
}

open_source <- function(source) {
  x <- source$matrix
  load_class(x, "x")
  files <- source_files(x)
  gone <- files[!file.exists(files)]
  if (length(gone) > 0) {
    abort(
      "file", "The data is in the file ", quoted(gone[1]), ", which is missing. A fit refers to ",
      "data on disk and holds no copy. Its labels and predict() work without the file."
    )
  }
  x
}

# Those on this machine. A URL is left to the library that reads it.
source_files <- function(x) {
  load_class(x, "x")
  paths <- as.character(unlist(if (is_iterable(x)) iterable_files(x) else delayed_files(x)))
  paths[!grepl("^[[:alpha:]][[:alnum:]+.-]+://", paths, useBytes = TRUE)]
}

delayed_files <- function(x) {
  DelayedArray::seedApply(x, function(seed) {
    tryCatch(DelayedArray::path(seed), error = function(e) NULL)
  })
}

# A BPCells matrix is a tree of operations, whose leaves name a folder or a file.
iterable_files <- function(x) {
  slots <- attributes(x)
  inputs <- Filter(is_iterable, c(slots, slots[["matrix_list"]]))
  c(slots[["dir"]], slots[["path"]], lapply(inputs, iterable_files))
}

# These `rows`, which rise, without their names.
read_block <- function(source, rows) {
  if (is_joined(source)) {
    return(read_joined(source, rows))
  }
  if (has_absent(source)) {
    return(read_with_absent(source, rows))
  }
  x <- open_source(source)
  if (is_iterable(x)) {
    `dimnames<-`(methods::as(x[rows, ], "dgCMatrix"), list(NULL, NULL))
  } else if (is_stored_by_feature(x)) {
    read_copy(copy_by_sample(x), rows)
  } else {
    read_delayed(x[rows, , drop = FALSE])
  }
}

as_dense <- function(block) if (is_sparse(block)) Matrix::as.matrix(block) else block

as_sparse <- function(block) {
  if (is_sparse(block)) block else as_number_matrix(methods::as(block, "CsparseMatrix"), "x", TRUE)
}

stored_values <- function(block) if (is_sparse(block)) block@x else block

# `values` is what the core gives for the block's stored entries.
with_values <- function(block, values) {
  if (!is_sparse(block)) {
    return(values)
  }
  block@x <- values
  block
}

column_values <- function(block, column) as.vector(take_columns(block, column))
