# The step that takes the batches' differences out of the samples' coordinates.
#
# `data$batch` holds the `table` of factors and the `columns` that it came from. The step has a
# stage for each variable that was corrected. A stage holds some `samples` of each batch as they
# were, with their `shifts` and their `batch`. A sample moves as the nearest of those did.

step_batch <- function() new_step(learn_batches, apply_batches, describe_stages)

corrected_variables <- function(data) names(data$steps[["batch"]]$stages)

describe_stages <- function(step) {
  paste("batches of", enumerate(ticked(names(step$stages))), "aligned")
}

# In fewer samples, a batch's effect cannot be told from noise.
least_batch <- 5L

# Pairs are sought among this many samples of each batch.
batch_sample_size <- function(batches) max(200, 4000 %/% batches)

learn_batches <- function(chunk, data, seen, engine) {
  step <- list(stages = list(), unit = typical_length(data), count_like = data$count_like)
  values <- chunk_coordinates(step, chunk)
  # Coarse variables go first. While sites differ, donors find neighbours only within their site.
  variables <- names(chunk$batch)[order(vapply(chunk$batch, nlevels, integer(1)))]
  for (name in variables) {
    batch <- replace(chunk$batch[[name]], chunk$lengths == 0, NA)
    stage <- learn_stage(values, batch, name, is.null(data[["position"]]), engine)
    step$stages[[name]] <- stage
    if (!is.null(stage) && name != variables[length(variables)]) {
      values <- values + stage_shifts(stage, values, as.character(batch), engine)
    }
  }
  if (length(step$stages) > 0) step
}

# Without a `batch` in the chunk, each sample moves as the fitted samples nearest to it did. A chunk
# that `aligns` may bring batches of its own, and comes back with a `step` that knows them.
apply_batches <- function(step, chunk, engine) {
  values <- chunk_coordinates(step, chunk)
  for (name in names(step$stages)) {
    stage <- step$stages[[name]]
    if (is.null(chunk[["batch"]])) {
      stage$batch[] <- "any"
    }
    batch <- rep_len(as.character(chunk[["batch"]][[name]] %||% "any"), ncol(values))
    batch[chunk$lengths == 0] <- NA
    if (isTRUE(chunk[["aligns"]])) {
      step$stages[[name]] <- stage <- with_new_batches(stage, values, batch, name, engine)
    }
    values <- values + stage_shifts(stage, values, batch, engine)
  }
  chunk$step <- step
  with_moved(step, chunk, values)
}

# The step for new samples of these `batches`. A variable that needed no correction has no stage. If
# it brings a new batch, it gets one that leaves the fitted samples unmoved, as its reference.
aligning_step <- function(fit, batches) {
  data <- fit$data
  step <- data$steps[["batch"]]
  uncorrected <- Filter(function(name) {
    !all(levels(batches[[name]]) %in% levels(data$batch$table[[name]]))
  }, setdiff(names(batches), names(step$stages)))
  if (length(uncorrected) == 0) {
    return(step)
  }
  unit <- typical_length(data)
  step <- step %||% list(stages = list(), unit = unit, count_like = data$count_like)
  chunk <- sample_pcs(fit)
  at <- evenly(which(chunk$lengths > 0), 2 * batch_sample_size(2))
  chunk <- list(pcs = chunk$pcs[, at, drop = FALSE], lengths = chunk$lengths[at] * unit)
  values <- chunk_coordinates(step, chunk)
  for (name in uncorrected) {
    step$stages[[name]] <- list(
      samples = cpp_pack(values), shifts = cpp_pack(0 * values),
      batch = as.character(data$batch$table[[name]][data$rows[at]])
    )
  }
  step
}

# NULL if nothing is moved. The attempt is not `final` for samples with positions, which are aligned
# again once they are averaged with their neighbours.
learn_stage <- function(values, batch, name, final, engine) {
  members <- large_batches(batch, name)
  if (length(members) < 2) {
    return(NULL)
  }
  # In the samples' own order, so that the batches' names cannot change the fit.
  members <- members[order(vapply(members, min, integer(1)))]
  members <- lapply(members, evenly, batch_sample_size(length(members)))
  samples <- cpp_pack(values[, unlist(members), drop = FALSE])
  owner <- rep(seq_along(members), lengths(members))
  if (are_mixed(cpp_unpack(samples), owner, engine)) {
    inform("mixed_batches", "The batches of ", ticked(name), " mix as they are, so none is moved.")
    return(NULL)
  }
  found <- cpp_align_batches(
    samples, split(seq_along(owner), owner), rep(TRUE, length(members)), engine
  )
  if (!any(found$linked) && !final) {
    return(NULL)
  }
  if (!any(found$linked)) {
    warn(
      "confounded", "The batches of ", ticked(name), " show no groups in common, so batch and ",
      "class may be confounded, or the batches may differ too much to be matched. They are not ",
      "corrected, since that could erase the clusters."
    )
    return(NULL)
  }
  note_unlinked(names(members)[!found$linked], name)
  list(samples = samples, shifts = found$shifts, batch = names(members)[owner])
}

# The members of each batch that is large enough to be corrected.
large_batches <- function(batch, name, prefix = NULL) {
  members <- split(seq_along(batch), batch)
  small <- lengths(members) < least_batch
  if (any(small)) {
    inform(
      "small_batch", "With fewer than ", least_batch, " samples, ", prefix,
      enumerate(quoted(names(members)[small])), " of ", ticked(name), " cannot be corrected."
    )
  }
  members[!small]
}

note_unlinked <- function(batches, name) {
  if (length(batches) > 0) {
    inform(
      "unlinked_batch", "Not corrected, for want of a group in common with the others: ",
      enumerate(quoted(batches)), " of ", ticked(name), "."
    )
  }
}

# Whether a sample's neighbours are of its own batch no more often than chance allows. A correction
# could then only add noise.
are_mixed <- function(values, owner, engine) {
  values <- values - rowMeans(values)
  values <- values / max(sqrt(sum(values^2) / ncol(values)), 1e-300)
  at <- evenly(seq_along(owner), 1000)
  count <- min(10, length(owner) %/% 4) + 1
  nearest <- nearest_columns(values, values[, at, drop = FALSE], count, engine)
  others <- nearest != at[col(nearest)]
  same <- (owner[nearest] == owner[at][col(nearest)])[others]
  chance <- mean(tabulate(owner)[owner[at]] - 1) / (length(owner) - 1)
  # Many pairs are counted from both ends.
  error <- sqrt(2 * chance * (1 - chance) / length(same))
  mean(same) - chance < max(3 * error, 0.02 * (1 - chance))
}

# Samples whose `batch` the stage does not hold stay where they are.
stage_shifts <- function(stage, values, batch, engine) {
  shifts <- 0 * values
  members <- split(seq_along(batch), batch)
  own <- split(seq_along(stage$batch), stage$batch)
  for (name in intersect(names(members), names(own))) {
    shifts[, members[[name]]] <- cpp_unpack(cpp_borrowed_shifts(
      stage$samples[, own[[name]], drop = FALSE], stage$shifts[, own[[name]], drop = FALSE],
      cpp_pack(values[, members[[name]], drop = FALSE]), engine
    ))
  }
  shifts
}

# Each new batch is moved onto the fitted samples, which stay.
with_new_batches <- function(stage, values, batch, name, engine) {
  members <- large_batches(replace(batch, batch %in% stage$batch, NA), name, "the new batch ")
  at <- evenly(seq_along(stage$batch), 4000)
  fixed <- cpp_unpack(stage$samples[, at, drop = FALSE]) +
    cpp_unpack(stage$shifts[, at, drop = FALSE])
  for (new in names(members)) {
    samples <- values[, evenly(members[[new]], batch_sample_size(2)), drop = FALSE]
    own <- ncol(fixed) + seq_len(ncol(samples))
    align <- function(start) {
      both <- cpp_pack(cbind(fixed, samples + start))
      found <- cpp_align_batches(both, list(seq_along(at), own), c(FALSE, TRUE), engine)
      shifts <- cpp_unpack(found$shifts[, own, drop = FALSE]) + start * found$linked[2]
      list(linked = found$linked[2], shifts = cpp_pack(shifts))
    }
    found <- align(0)
    # Overlapping clusters give no evidence for a long shift, so try again from equal means.
    if (!found$linked && spans_fitted(samples, fixed, engine)) {
      found <- align(rowMeans(fixed) - rowMeans(samples))
    }
    note_unlinked(new[!found$linked], name)
    stage <- list(
      samples = cbind(stage$samples, cpp_pack(samples)),
      shifts = cbind(stage$shifts, found$shifts),
      batch = c(stage$batch, rep(new, length(own)))
    )
  }
  stage
}

# Whether the `samples` spread as the `fixed` ones do along each of those' two main axes, which part
# their clusters. A batch of a single class does not.
spans_fitted <- function(samples, fixed, engine) {
  axes <- cpp_svd(fixed - rowMeans(fixed), engine)$u
  axes <- axes[, seq_len(min(2, ncol(axes))), drop = FALSE]
  spread <- function(values) column_spreads(crossprod(values, axes))$sd
  isTRUE(all(abs(log(spread(samples) / spread(fixed))) < log(1.3)))
}
