# Along time, the graph knows nothing of the samples' order, so noise can leave stray labels within
# a run and blur its ends. A hidden Markov model settles both from the values before they were
# averaged; see src/core/cluster/runs.h. It is learnt from the labels of each recording itself, so
# new recordings need nothing more from the fit.

# What decoded_labels() needs of the samples in a `stencil`, or NULL unless they lie along one axis.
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

# `found` has the `labels` and the `confidence` of all rows.
with_runs <- function(found, recording) {
  if (is.null(recording)) found else relabelled(found, decoded_labels(found$labels, recording))
}

decoded_labels <- function(labels, recording) {
  replace(labels, recording$rows, cpp_runs(recording, labels[recording$rows]))
}

relabelled <- function(found, labels) {
  moved <- which(labels != found$labels)
  found$labels <- labels
  # What spoke for the old label speaks against the new one.
  found$confidence[moved] <- pmin(found$confidence[moved], 1 - found$confidence[moved])
  found
}

# The same for the fitted samples. The `known` rows keep their labels, and so do those of a cluster
# that would vanish. The clusters are numbered by size again.
with_fitted_runs <- function(fit, known) {
  recording <- if (is_led_locally(fit)) fit$local$data[["recording"]]
  if (is.null(recording)) {
    return(fit)
  }
  labels <- decoded_labels(fit$cluster, recording)
  kept <- known
  repeat {
    labels[kept] <- fit$cluster[kept]
    kept <- which(!fit$cluster %in% labels)
    if (length(kept) == 0) break
  }
  found <- list(labels = fit$cluster, confidence = fit$confidence)
  fit[c("cluster", "confidence")] <- relabelled(found, labels)
  if (!is.null(fit$levels)) {
    fit$levels$labels[, fit$levels$table$chosen] <- fit$cluster[fit$levels$rows]
  }
  under_numbers(fit, order(largest_first(fit$cluster, seq_len(fit$k))))
}
