# Some rows of a DelayedMatrix. It is a tree of operations on seeds, and its own `[` adds one more
# operation and keeps the whole tree: the index of a 10x file, the names and any vector with a value
# for each sample. Here the choice of rows is carried down to the seeds, so that none of that stays.

# A DelayedMatrix of these `rows`, which rise. Only read_delayed() may read it.
delayed_rows <- function(x, rows) DelayedArray::DelayedArray(narrow(x, 1L, rows))

# The `seed` with only the rising positions `at` along one dimension.
narrow <- function(seed, along, at) {
  kind <- Find(function(kind) methods::is(seed, kind), names(narrowers))
  (if (is.null(kind)) narrow_other else narrowers[[kind]])(seed, along, at)
}

narrow_within <- function(seed, along, at) narrow(seed@seed, along, at)

narrow_subset <- function(seed, along, at) {
  wanted <- seed@index[[along]][at] %||% at
  rising <- sort(unique(wanted))
  seed@seed <- narrow(seed@seed, along, rising)
  seed@index[along] <- list(if (!identical(wanted, rising)) match(wanted, rising))
  seed
}

narrow_turned <- function(seed, along, at) {
  if (is.na(seed@perm[along])) {
    return(narrow_other(seed, along, at))
  }
  seed@seed <- narrow(seed@seed, seed@perm[along], at)
  seed
}

narrow_functions <- function(seed, along, at) {
  seed@seed <- narrow(seed@seed, along, at)
  seed@OPS <- lapply(seed@OPS, without_frame)
  seed
}

# DelayedArray's functions keep the frame that made them, and so the whole matrix.
without_frame <- function(operation) {
  frame <- environment(operation)
  if (is.null(frame) || environmentName(topenv(frame)) != "DelayedArray") {
    return(operation)
  }
  used <- Filter(function(name) exists(name, frame), unique(all.names(body(operation))))
  used <- setdiff(used, names(formals(operation)))
  if (!"..." %in% used) {
    environment(operation) <- list2env(mget(used, frame, inherits = TRUE), parent = topenv(frame))
  }
  operation
}

narrow_arguments <- function(seed, along, at) {
  seed@seed <- narrow(seed@seed, along, at)
  seed@Largs[seed@Lalong %in% along] <- lapply(seed@Largs[seed@Lalong %in% along], `[`, at)
  seed@Rargs[seed@Ralong %in% along] <- lapply(seed@Rargs[seed@Ralong %in% along], `[`, at)
  seed
}

narrow_each <- function(seed, along, at) {
  seed@seeds <- lapply(seed@seeds, narrow, along, at)
  seed
}

narrow_bound <- function(seed, along, at) {
  if (seed@along != along) {
    return(narrow_each(seed, along, at))
  }
  before <- cumsum(c(0L, vapply(seed@seeds, function(part) dim(part)[along], integer(1))))
  owner <- findInterval(at, before + 1L)
  seed@seeds <- lapply(unique(owner), function(i) {
    narrow(seed@seeds[[i]], along, at[owner == i] - before[i])
  })
  seed
}

# The dimension whose positions a compressed HDF5 matrix lists in its index.
indexed_side <- function(seed) if (methods::is(seed, "CSC_H5SparseMatrixSeed")) 2L else 1L

narrow_compressed <- function(seed, along, at) {
  seed@dimnames <- list(NULL, NULL)
  if (along != indexed_side(seed)) {
    return(narrow_other(seed, along, at))
  }
  seed@indptr_ranges <- take_samples(seed@indptr_ranges, at)
  seed@dim[along] <- length(at)
  attr(seed, "narrowed") <- TRUE
  seed
}

narrow_other <- function(seed, along, at) {
  index <- replace(vector("list", length(dim(seed))), along, list(at))
  if (is.array(seed)) {
    return(unname(DelayedArray::extract_array(seed, index)))
  }
  if (is_sparse(seed)) {
    return(if (along == 1) seed[at, , drop = FALSE] else seed[, at, drop = FALSE])
  }
  methods::new("DelayedSubset", seed = seed, index = index)
}

narrowers <- list(
  DelayedArray = narrow_within, DelayedSetDimnames = narrow_within, DelayedSubset = narrow_subset,
  DelayedAperm = narrow_turned, DelayedUnaryIsoOpStack = narrow_functions,
  DelayedUnaryIsoOpWithArgs = narrow_arguments, DelayedNaryIsoOp = narrow_each,
  DelayedAbind = narrow_bound, H5SparseMatrixSeed = narrow_compressed
)

# A result of delayed_rows() as a block.
read_delayed <- function(x) {
  sparse <- DelayedArray::is_sparse(x)
  seed <- load_compressed(x@seed)
  if (!sparse) {
    return(as_double_matrix(unname(DelayedArray::extract_array(seed, list(NULL, NULL))), "x"))
  }
  if (!is_sparse(seed)) {
    x <- DelayedArray::DelayedArray(seed)
    # Coercing `x` itself is twenty times as slow.
    whole <- DelayedArray::rowAutoGrid(x, nrow = nrow(x))
    seed <- DelayedArray::blockApply(x, identity, grid = whole, as.sparse = TRUE, BPPARAM = NULL)
    seed <- from_foreign_sparse(seed[[1]], "x")
  }
  `dimnames<-`(as_compact(as_sparse(seed), "x"), list(NULL, NULL))
}

# The tree with its narrowed HDF5 matrices in memory. HDF5Array would misread them, since it takes
# neighbours in the index for neighbours in the file.
load_compressed <- function(seed) {
  if (isTRUE(attr(seed, "narrowed"))) {
    return(read_compressed(seed))
  }
  if (methods::is(seed, "DelayedNaryIsoOp") && DelayedArray::is_sparse(seed)) {
    # DelayedArray 0.24 calls the sum of sparse matrices sparse, but cannot read it so.
    terms <- lapply(seed@seeds, function(term) read_delayed(DelayedArray::DelayedArray(term)))
    return(do.call(seed@OP, c(terms, seed@Rargs)))
  }
  if (methods::is(seed, "DelayedNaryOp")) {
    seed@seeds <- lapply(seed@seeds, load_compressed)
  } else if (methods::is(seed, "DelayedUnaryOp")) {
    seed@seed <- load_compressed(seed@seed)
  }
  if (methods::is(seed, "DelayedUnaryOp") && is_sparse(seed@seed)) rearranged(seed) else seed
}

# Matrix turns and subsets a sparse matrix much faster than DelayedArray does.
rearranged <- function(operation) {
  x <- operation@seed
  if (methods::is(operation, "DelayedAperm") && identical(operation@perm, 2:1)) {
    return(Matrix::t(x))
  }
  if (methods::is(operation, "DelayedSubset")) {
    index <- Map(`%||%`, operation@index, lapply(dim(x), seq_len))
    return(x[index[[1]], index[[2]], drop = FALSE])
  }
  operation
}

# Where at least this share of a stretch of the file is wanted, all of it is read. HDF5Array draws
# the line at the same place.
least_share_read <- 0.2

read_compressed <- function(seed) {
  start <- seed@indptr_ranges$start
  width <- seed@indptr_ranges$width
  total <- sum(as.double(width))
  span <- start[length(start)] + width[length(width)] - start[1]
  # Each wanted entry's place after the first. A file may hold more than integers can count.
  offsets <- if (total < span) rep(start - start[1] - 1, width) + sequence(width)
  # Later versions of HDF5Array import this function.
  h5mread <- get("h5mread", asNamespace("HDF5Array"))
  read <- function(name) {
    name <- paste(c(seed@group, name), collapse = "/")
    if (total == 0) {
      return(double())
    }
    if (total < least_share_read * span) {
      return(as.vector(h5mread(seed@filepath, name, list(start[1] + offsets))))
    }
    stretch <- as.vector(h5mread(seed@filepath, name, list(start[1]), list(span)))
    if (is.null(offsets)) stretch else stretch[offsets + 1]
  }
  side <- indexed_side(seed)
  lines <- Matrix::sparseMatrix(
    i = read("indices"), p = c(0L, cumsum(width)), x = as.double(read(c("data", seed@subdata))),
    dims = seed@dim[c(3L - side, side)], index1 = FALSE
  )
  if (side == 2) lines else Matrix::t(lines)
}
