# The step that gives the samples their coordinates along the leading singular directions. It first
# keeps some `columns` and repairs them, as R/step-repair.R describes.

step_reduce <- function() new_step(learn_reduce, apply_reduce, describe_reduce, invert_reduce)

most_directions <- function(count_like) if (count_like) 96L else 256L

# Most genes or terms are too rare to hold anything but noise.
most_columns <- 2000L

learn_reduce <- function(chunk, data, seen, engine) {
  columns <- data[["measured"]]
  offered <- columns %||% seq_len(ncol(chunk$x))
  if (data$count_like && !data$plan$local$value && length(offered) > most_columns) {
    columns <- sort(offered[order(-column_spreads(chunk$x)$sd[offered])[seq_len(most_columns)]])
  }
  training <- if (is.null(columns)) chunk$x else chunk$x[, columns, drop = FALSE]
  step <- learn_directions(training, data$count_like, engine)
  # The first layer leaves two fifths of the directions to the error. Of dense data, the reduction
  # has dropped those already, so the layer may use nine tenths of the rest.
  count <- most_directions(data$count_like) * if (data$count_like) 1 else 1.5
  c(step, list(
    columns = columns, dof = filling_dof(step), directions = min(data$directions, count)
  ))
}

# The singular directions `u` and values `s`, and whether the samples are `turned`, that is rotated
# onto those, or keep their own columns. Data with gross errors also gets a `signal`.
learn_directions <- function(training, count_like, engine) {
  most <- most_directions(count_like)
  basis <- cpp_directions(training, most, engine)
  filled <- training
  # Missing entries start as zeros, and the directions and the fill then improve each other.
  for (share in if (anyNA(stored_values(training))) c(0.05, 0.2)) {
    values <- cpp_complete(training, basis, max(1, share * length(basis$s)), engine)
    filled <- with_values(training, values)
    basis <- cpp_directions(filled, most, engine)
  }
  signal <- if (!count_like) learn_signal(filled, basis, engine)
  if (!is.null(signal)) {
    basis <- cpp_directions(clean_errors(filled, signal, engine), most, engine)
  }
  # The layers converge sooner along the singular directions than along many correlated columns.
  c(basis, list(turned = ncol(training) > min(most, if (!count_like) 64), signal = signal))
}

reduction_directions <- function(step) if (step$turned) step$u else diag(nrow(step$u))

apply_reduce <- function(step, chunk, engine) {
  chunk <- apply_repair(step, chunk, engine)
  found <- cpp_project(chunk$x, reduction_directions(step), engine)
  replace(chunk, names(found), found)
}

describe_reduce <- function(step) {
  c(
    if (!is.null(step[["columns"]])) paste(length(step$columns), "features kept"),
    if (!is.null(step[["signal"]])) "gross errors replaced",
    if (step$turned) {
      verb <- if (ncol(step$u) < nrow(step$u)) "reduced to" else "rotated to"
      paste(verb, ncol(step$u), "principal components")
    }
  )
}

# The features that were left out are predicted from the PCs, like those that were kept.
invert_reduce <- function(step, data, columns) {
  if (is.null(step[["columns"]])) {
    return(multiply(reduction_directions(step), columns))
  }
  invert_by_regression(step, data, columns)
}
