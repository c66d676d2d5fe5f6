# A fit without its samples. It has the layout of a fit, but only the fields that predict() reads.
# Wherever predict() compares new samples with fitted ones, the means of pairs stand in for those.

#' A small fit that only predicts
#'
#' A fit holds its data, and several results for each sample. `slim_fit()` keeps only what
#' [predict()][predict.deeplrr] needs for new samples, so the result is small and can be handed
#' on, for instance through [saveRDS()]. Batches, covariates, positions, blocks, names, splits and
#' merges all carry over.
#'
#' A slim fit gives `"labels"`, `"class"`, `"prob"`, `"confidence"`, `"outlier"` and `"scores"` for
#' `newdata`, and takes `reject`. One from [robust_pca()] gives both of its types. Anything else is
#' an error, so keep the whole fit for plots, markers and further edits.
#'
#' @section What it holds:
#' It holds no sample, no sample's coordinates, and nothing else about a single sample. It keeps
#' the names, levels and ranges of the variables, the learnt transformations, and the means of pairs
#' of neighbouring samples in their principal components. Those means vote in place of the samples,
#' so a few labels near a border differ from the whole fit's; see `vignette("accuracy")`. Where a
#' cluster has one sample, that is blended with its nearest neighbour.
#'
#' This is no anonymisation. The mean of two like samples is close to both.
#'
#' @param fit A fit from [deeplrr()] or another method of this package.
#' @inheritParams deeplrr
#' @return A fit of class `deeplrr_slim`.
#' @examples
#' fit <- deeplrr(optdigits$x[1:500, ], k = 10)
#' slim <- slim_fit(fit)
#' slim
#' as.numeric(object.size(slim) / object.size(fit))
#'
#' new <- optdigits$x[501:1000, ]
#' mean(predict(slim, new) == predict(fit, new))
#' @export
slim_fit <- function(fit, ..., threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  fit <- check_fit(fit, slim = TRUE)
  engine <- new_engine(threads)
  if (is_slim(fit)) fit else with_engine(engine, function(engine) without_samples(fit, engine))
}

#' @export
print.deeplrr_slim <- function(x, ...) {
  fit <- check_fit(x, "x", slim = TRUE)
  writeLines(c(
    paste0(
      "Slim ", method_of(fit)$title, " fit of ", counted(fit$samples, "sample"), ", ",
      counted(ncol(fit$data$x), "feature"), if (!is.null(fit[["k"]])) paste(", k =", fit$k)
    ),
    if (!is.null(fit[["names"]] %||% fit[["classes"]])) {
      paste("Cluster names:", enumerate(cluster_titles(fit), 12))
    },
    "It holds no samples. predict() labels new ones."
  ))
  invisible(x)
}

is_slim <- function(fit) inherits(fit, "deeplrr_slim")

# The predictions that read the fitted samples' values.
whole_types <- c("salient", "cleaned", "distance")

# The fit as predict() reads it. A slim one is refused where the fitted samples are needed.
check_predicting <- function(object, newdata, type) {
  fit <- check_fit(object, "object", slim = !is.null(newdata))
  if (method_of(fit)$clusters && any(vapply(whole_types, identical, NA, type))) {
    check_fit(fit, "object")
  }
  if (is_slim(fit)) with_doubles(fit) else fit
}

without_samples <- function(fit, engine) {
  kept <- c("format", "method", "preset", "shape", "k", "classes", "names", "zero_cluster")
  slim <- c(some_fields(fit, kept), list(samples = nrow(fit$data$x), layer = 1L))
  if (method_of(fit)$clusters) {
    slim <- c(slim, slim_clusters(fit, engine))
  } else {
    low <- fit$stack[[1]]
    # predict() reads only the number of rows of `v`.
    low$v <- low$v[, 0, drop = FALSE]
    slim$stack <- list(some_fields(low, c("u", "s", "v", "lambda", "noise")))
    slim$data <- slim_data(fit$data, engine)
  }
  structure(slim, class = c("deeplrr_slim", "deeplrr"))
}

slim_clusters <- function(fit, engine) {
  voters <- voters_of(fit, engine)
  pairs <- pair_voters(voters, node_samples(fit$data), engine)
  voters[c("points", "confidence", "labels", "now", "count")] <- list(
    cpp_split_lengths(pair_means(cpp_unpack(voters$points), pairs))$pcs,
    (voters$confidence[pairs$first] + voters$confidence[pairs$second]) / 2,
    voters$labels[pairs$first], voters$now[pairs$first], paired_votes
  )
  voters$view$map <- in_four_bytes(voters$view$map)
  outliers <- outlier_model(fit, engine, pooled = TRUE)
  outliers$whitening <- in_four_bytes(outliers$whitening)
  data <- fit$data
  data$steps <- embedding_steps(fit)
  list(
    stack = list(fit$stack[[1]]["s"]), cut = list(view = fit$cut$view["space"]),
    # Its steps end in coordinates, as those of a reduced fit do.
    data = c(slim_data(data, engine), list(pcs = integer())),
    local = if (is_led_locally(fit)) list(data = slim_data(fit$local$data, engine)),
    voters = voters, outliers = outliers, lacking = lacking_columns(fit),
    resting = resting_step(fit, engine),
    edits = lapply(fit[["edits"]], slim_edit, pairs, engine)
  )
}

# The vote of this many pairs is the closest to that of ten samples.
paired_votes <- 6L

# Only the `distinct` samples are paired, since the mean of two copies is that sample.
pair_voters <- function(voters, distinct, engine) {
  clusters <- paste(voters$labels, voters$now)[distinct]
  points <- voters$points[, distinct, drop = FALSE]
  pairs <- cpp_pair_up(points, match(clusters, unique(clusters)), voters$signed, engine)
  if (length(pairs$share) == 0) {
    abort(
      "unsupported", "Each cluster has only one distinct sample, so a fit without its samples ",
      "would have nothing to predict from."
    )
  }
  list(first = distinct[pairs$first], second = distinct[pairs$second], share = pairs$share)
}

pair_means <- function(values, pairs) {
  scale_columns(values[, pairs$first, drop = FALSE], 1 - abs(pairs$share)) +
    scale_columns(values[, pairs$second, drop = FALSE], pairs$share)
}

# Pairs of near columns of `values` within each of the `groups`. A group of one gets none.
pair_columns <- function(values, groups, engine) {
  values <- t(about_means(t(values)))
  values <- values / max(sqrt(sum(values^2) / ncol(values)), 1e-300)
  at <- which(!duplicated(paste(groups, tie_keys(values))))
  points <- onto_sphere(values[, at, drop = FALSE])
  pairs <- cpp_pair_up(points, match(groups[at], unique(groups[at])), TRUE, engine)
  even <- pairs$share == 0.5
  list(first = at[pairs$first[even]], second = at[pairs$second[even]], share = pairs$share[even])
}

slim_edit <- function(edit, pairs, engine) {
  slim <- some_fields(edit, c("verb", "map", "cluster", "parts", "corrected"))
  slim$uncertainty_left <- edit[["uncertainty_left"]][pairs$first]
  slim$fit <- if (edit$verb == "split") without_samples(edit$fit, engine)
  slim
}

slim_data <- function(data, engine) {
  slim <- c(fitted_description(data), list(steps = slim_steps(data[["steps"]], engine)))
  if (!is.null(data[["scales"]])) {
    slim$scales <- c(typical_length(data), range(data$scales[data$scales > 0]))
  }
  if (!is.null(data[["series"]])) {
    slim$series$recipe$donors <- lapply(data$series$recipe$donors, slim_donors, engine)
  }
  slim
}

slim_donors <- function(donors, engine) {
  values <- if (!is.null(donors)) t(unname(donors$values))
  pairs <- if (!is.null(donors)) pair_columns(values, rep(1L, ncol(values)), engine)
  if (length(pairs$share) > 0) list(values = t(pair_means(values, pairs)), missing = integer())
}

# Two steps hold samples, and the directions `u` of wide data can be as large as the data.
slim_steps <- function(steps, engine) {
  for (kind in names(Filter(function(step) length(step[["u"]]) > 1000, steps))) {
    steps[[kind]]$u <- in_two_bytes(steps[[kind]]$u)
  }
  if (!is.null(steps[["batch"]])) {
    steps$batch$stages <- lapply(steps$batch$stages, slim_stage, engine)
  }
  if (!is.null(steps[["join"]])) {
    steps$join$blocks <- slim_frames(steps$join$blocks, engine)
  }
  steps
}

# Rounded to about five digits of each column's largest value.
in_two_bytes <- function(values) {
  units <- apply(abs(values), 2, max, 1e-300) / 32767
  whole <- as.integer(round(scale_columns(values, 1 / units)))
  bytes <- writeBin(whole, raw(), size = 2, endian = "little")
  structure(bytes, units = units, class = "deeplrr_rounded")
}

# For matrices whose rows differ too much in size for that.
in_four_bytes <- function(values) structure(cpp_pack(values), class = "deeplrr_packed")

with_doubles <- function(fit) {
  fit <- rapply(fit, cpp_unpack, "deeplrr_packed", how = "replace")
  rapply(fit, classes = "deeplrr_rounded", how = "replace", function(bytes) {
    whole <- readBin(unclass(bytes), "integer", length(bytes) / 2, size = 2, endian = "little")
    scale_columns(matrix(whole, ncol = length(attr(bytes, "units"))), attr(bytes, "units"))
  })
}

slim_stage <- function(stage, engine) {
  pairs <- pair_columns(cpp_unpack(stage$samples), stage$batch, engine)
  pool <- function(packed) cpp_pack(pair_means(cpp_unpack(packed), pairs))
  list(samples = pool(stage$samples), shifts = pool(stage$shifts), batch = stage$batch[pairs$first])
}

slim_frames <- function(frames, engine) {
  coordinates <- unname(lapply(frames, `[[`, "coordinates"))
  lacking <- do.call(paste, lapply(coordinates, function(values) is.na(values[1, ])))
  pairs <- pair_columns(do.call(rbind, coordinates), lacking, engine)
  lapply(frames, function(frame) {
    frame$coordinates <- in_four_bytes(pair_means(frame$coordinates, pairs))
    frame$map <- in_four_bytes(frame$map)
    replace(frame, "data", list(slim_data(frame$data, engine)))
  })
}

# The stages to which aligning_step() would align a new batch of a variable that was not corrected.
# Their shifts are all zero, and so are left out.
resting_step <- function(fit, engine) {
  resting <- setdiff(names(fit$data[["batch"]]$table), corrected_variables(fit$data))
  if (length(resting) == 0) {
    return(NULL)
  }
  # No fitted batch has an empty name.
  step <- aligning_step(fit, lapply(stats::setNames(nm = resting), function(name) factor("")))
  step$stages <- lapply(step$stages[resting], function(stage) {
    slim_stage(stage, engine)[c("samples", "batch")]
  })
  step
}

# A slim fit with those stages that the new samples `x` need.
with_resting <- function(fit, x) {
  resting <- fit[["resting"]]
  for (name in names(resting$stages)) {
    if (!all(levels(attr(x, "about")$batch[[name]]) %in% levels(fit$data$batch$table[[name]]))) {
      step <- fit$data$steps[["batch"]] %||% replace(resting, "stages", list(list()))
      stage <- resting$stages[[name]]
      step$stages[[name]] <- c(stage, list(shifts = array(0L, dim(stage$samples))))
      fit$data$steps$batch <- step
    }
  }
  fit
}
