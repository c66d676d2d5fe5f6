# Steps: the transformations between the data and the layers. The step "foo" is described by
# step_foo(), in R/step-foo.R. What the steps of a fit have learnt is `data$steps`, a list in their
# order that is named by their kinds.
#
# A chunk is some samples on their way through the steps. It is a list of their `rows`, their values
# `x`, and what is known about them; see about_samples(). One of the steps adds their coordinates:
# packed `pcs` of unit length with a column each, their `lengths`, and the share of each sample
# that lies `outside` the coordinates.

new_step <- function(
  # (chunk, data, seen, engine): plain data, from the chunk of the training samples. NULL if there
  # is nothing to do. `seen` is from look_at(). The result may hold the step's own `chunk`.
  learn,
  # (step, chunk, engine): the chunk after the step, for fitted and new samples alike.
  apply,
  # (step): what it does, in words.
  describe,
  # (step, data, columns): columns of its coordinates as columns of the prepared features.
  invert = function(step, data, columns) columns
) {
  mget(names(formals()))
}

find_step <- function(kind) get(paste0("step_", kind), topenv(), mode = "function")()

apply_steps <- function(steps, chunk, engine) {
  for (kind in names(steps)) {
    chunk <- find_step(kind)$apply(steps[[kind]], chunk, engine)
  }
  chunk
}

describe_steps <- function(steps) {
  unlist(lapply(names(steps), function(kind) find_step(kind)$describe(steps[[kind]])))
}

# Returns `data` with the steps of its plan, and the `chunk` of the training samples after them.
learn_steps <- function(data, seen, engine) {
  chunk <- new_chunk(seen$training, data$rows[seen$indices], about_samples(data))
  data$steps <- list()
  for (kind in data$plan$steps) {
    step <- find_step(kind)$learn(chunk, data, seen, engine)
    data$steps[[kind]] <- step[names(step) != "chunk"]
    data$recipe <- step[["recipe"]] %||% data[["recipe"]]
    if (!is.null(step) && !is.null(chunk$x)) {
      chunk <- step[["chunk"]] %||% find_step(kind)$apply(step, chunk, engine)
    }
  }
  list(data = data, chunk = chunk, seen = seen)
}

# What the steps need to know of the fitted samples, with an element or a row for each.
about_samples <- function(data) {
  list(
    totals = data[["totals"]], batch = data[["batch"]]$table,
    covariates = data[["covariates"]]$table
  )
}

new_chunk <- function(x, rows, about) c(list(x = x, rows = rows), lapply(about, take_samples, rows))

# The chunk of some `rows` of `x`, which rise, after the `steps`. It is read in blocks, and the
# values `x` are dropped unless they are to be kept. `new` samples get a `survey` on the way.
run_steps <- function(steps, x, about, engine, rows = seq_len(nrow(x)), new = FALSE, keep = FALSE) {
  shared <- list(steps = steps, new = new, keep = keep)
  if (is_joined(x)) {
    return(apply_steps(steps, c(new_chunk(x, rows, about), new = new), engine))
  }
  stage <- if (new) "embedding new samples" else "projecting"
  join_chunks(over_blocks(x, step_block, shared, engine, stage, rows, new && has_workers(), about))
}

step_block <- function(block, rows, shared, engine) {
  chunk <- c(list(x = block, rows = rows), shared[names(shared) != "steps"])
  if (shared$new) {
    chunk$survey <- survey_block(block, rows, seq_len(ncol(block)), engine)
  }
  chunk <- apply_steps(shared$steps, chunk, engine)
  chunk[intersect(c(names(chunk_joiners), if (shared$keep) "x"), names(chunk))]
}

join_columns <- function(parts) if (length(parts) == 1) parts[[1]] else do.call(cbind, parts)

chunk_joiners <- list(
  pcs = join_columns, values = join_columns, lengths = unlist, outside = unlist, totals = unlist,
  rows = unlist, indices = unlist, similarity = unlist, survey = function(parts) join_surveys(parts)
)

join_chunks <- function(parts) {
  joiners <- c(chunk_joiners, x = bind_blocks)
  joiners <- joiners[names(Filter(Negate(is.null), parts[[1]][names(joiners)]))]
  Map(function(join, name) join(lapply(parts, `[[`, name)), joiners, names(joiners))
}

# The chunk of some fitted `rows`, which rise.
project_rows <- function(data, rows, engine, steps = data$steps) {
  run_steps(steps, data$x, about_samples(data), engine, rows)
}

scale_columns <- function(values, factors) values * rep(factors, each = nrow(values))

# The chunk with these coordinates, a column for each sample. They are kept in full as `values`,
# since the samples' order is then taken from them.
with_coordinates <- function(chunk, values) {
  chunk[c("pcs", "lengths")] <- cpp_split_lengths(values)
  chunk$outside <- chunk[["outside"]] %||% double(ncol(values))
  chunk$values <- values
  chunk
}

# The coordinates in which a step compares or moves samples, with lengths in its `unit`. The length
# of a cell or a document says only how much of it was read, so only its direction counts.
chunk_coordinates <- function(step, chunk) {
  if (step$count_like) {
    return(cpp_unpack(chunk$pcs))
  }
  cpp_unpack(chunk$pcs, chunk$lengths / step$unit)
}

# The chunk after a step has moved its chunk_coordinates() to these `values`.
with_moved <- function(step, chunk, values) {
  moved <- cpp_split_lengths(values)
  lengths <- if (step$count_like) chunk$lengths else moved$lengths * step$unit
  with_coordinates(chunk, cpp_unpack(moved$pcs, lengths))
}
