# Along time, the graph knows nothing of the samples' order, so noise can leave stray labels within
# a run and blur its ends. A hidden Markov model settles both from the values before they were
# averaged; see src/core/cluster/runs.h. It is learnt from the labels of each recording itself, so
# new recordings need nothing more from the fit.

# What with_runs() needs of the samples in a `stencil`, or NULL unless they lie along one axis.
# `unsmoothed` are their values before the layers of the position `step`.
new_recording <- function(step, unsmoothed, stencil) {
  if (stencil$axes == 1) {
    width <- function(layers) 2^(length(layers) + 1) - 1
    list(
      values = unsmoothed, rows = stencil$rows, starts = which(is.na(stencil$index[1, ])),
      reach = width(c(step$window, step$bandwidths)), window = width(step$window)
    )
  }
}

# `found` has the `labels` and the `confidence` of all rows. Those of the `kept` rows stay.
with_runs <- function(found, recording, kept = NULL) {
  if (is.null(recording)) {
    return(found)
  }
  rows <- recording$rows
  labels <- replace(found$labels, rows, cpp_runs(recording, found$labels[rows]))
  moved <- setdiff(which(labels != found$labels), kept)
  found$labels[moved] <- labels[moved]
  # What spoke for the old label speaks against the new one.
  found$confidence[moved] <- pmin(found$confidence[moved], 1 - found$confidence[moved])
  found
}

# The same for the fitted samples. Their clusters are numbered by size again, and none may vanish.
with_fitted_runs <- function(fit, known) {
  recording <- if (is_led_locally(fit)) fit$local$data[["recording"]]
  if (is.null(recording)) {
    return(fit)
  }
  found <- list(labels = fit$cluster, confidence = fit$confidence)
  kept <- known
  repeat {
    settled <- with_runs(found, recording, kept)
    lost <- which(!found$labels %in% settled$labels)
    if (length(lost) == 0) break
    kept <- c(kept, lost)
  }
  fit[c("cluster", "confidence")] <- settled
  if (!is.null(fit$levels)) {
    fit$levels$labels[, fit$levels$table$chosen] <- fit$cluster[fit$levels$rows]
  }
  under_numbers(fit, order(largest_first(fit$cluster, seq_len(fit$k))))
}
