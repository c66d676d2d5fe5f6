# What the plan is made from: one survey of all rows, and a closer look at the training samples.

# The most samples that a layer is solved on, or a model of the features is fitted to.
solve_limit <- 5000L

# Short or sparse samples are cheap, so the steps learn from up to this many.
most_training <- 20000L

# The samples from which the steps learn, as indices into `data$rows`. They are distinct, since
# copies of a few rows must not set the weights and the directions for all.
training_indices <- function(data, survey) {
  per_sample <- sum(survey$nonzero) / length(data$rows)
  evenly(node_samples(data), max(solve_limit, min(most_training, 1e7 %/% per_sample)))
}

# Returns `data` with the order of its samples, and what was `seen`: the data's `form` and `survey`,
# the decisions on `prepare` and `shape`, the `indices` of the training samples, and those samples
# as `training` if they are needed.
look_at <- function(data, request, engine) {
  if (is_joined(data$x)) {
    look_at_blocks(data, request, engine)
  } else if (!is.null(data[["schema"]])) {
    look_at_mixed(data, request, engine)
  } else {
    look_at_numbers(data, request, engine)
  }
}

look_at_numbers <- function(data, request, engine) {
  survey <- survey_data(data$x, request, engine)
  data$x <- with_fingerprint(data$x, survey)
  data$empty <- empty_rows(survey)
  # A column of zeros should not change the order of the samples. On large data that is not worth
  # another pass.
  live <- survey$nonzero > 0
  if (!all(live) && nrow(data$x) <= solve_limit) {
    survey[c("key", "check")] <- survey_samples(data$x, engine, cumsum(live))[c("key", "check")]
  }
  data[c("rows", "node")] <- order_samples(survey, rows_to_merge(request))
  # Equal rows with different covariates will differ after the steps.
  for (values in data[["covariates"]]$table) {
    data$node <- cumsum(c(TRUE, diff(data$node) > 0 | diff(values[data$rows]) != 0))
  }
  data$directions <- min(max(data$node), sum(live))
  look_at_training(data, survey, request, engine)
}

# Data that is taken as it is need not be read, unless a step must learn from it all the same.
look_at_training <- function(data, survey, request, engine) {
  seen <- list(form = "numbers", survey = survey, complete = sum(survey$missing) == 0)
  as_it_is <- all(request$exact, asked_preparation(request) == "none")
  seen$indices <- training_indices(data, survey)
  if (all(request$exact, "batch" %in% names(data))) {
    seen$indices <- evenly(seq_along(data$rows), solve_limit)
  }
  fills <- !any(seen$complete, find_method(request$method)$takes_missing)
  if (any(!as_it_is, fills, about_arguments %in% names(data))) {
    seen$training <- read_rows(data$x, data$rows[seen$indices], engine)
  }
  seen$survey <- survey <- without_copies(survey, seen$training, data, engine)
  few <- if (!as_it_is) rows_in_memory(seen$training, evenly(seq_along(seen$indices), 200))
  kind <- if (!as_it_is) detect_kind(few, survey, is_ordered(data$order), channel_count(data))
  seen$prepare <- decide_preparation(kind$name, request)
  data$count_like <- any(kind$count_like, seen$prepare$value %in% logged)
  seen$shape <- find_order(data, few, request)
  data$order <- seen$shape$value
  # Among counts, a rare or a large one is no indicator and no typing error.
  seen$robust <- !any(data$count_like, request$exact)
  seen$flat <- are_flat(few, data)
  data$totals <- if (data$count_like && all(survey$lowest == 0)) survey$total
  list(data = screen_values(data, seen, request, engine), seen = seen)
}

# If the `training` samples are all of the distinct ones, they say how often each feature is not
# zero. Copies of one document would make its words look common.
without_copies <- function(survey, training, data, engine) {
  distinct <- max(data$node)
  if (distinct < length(data$rows) && NROW(training) == distinct) {
    survey$nonzero <- survey_samples(training, engine)$nonzero * (length(data$rows) / distinct)
  }
  survey
}

find_order <- function(data, few, request) {
  if (!is.null(data$order)) {
    decision(data$order, if (is.null(request[["shape"]])) "`x`" else "`shape`", " says so")
  } else if (request$exact) {
    decision(NA_integer_, exact_reason(request))
  } else if (isTRUE(request[["in_block"]])) {
    decision(NA_integer_, "none was given for this block")
  } else if (data$count_like) {
    decision(NA_integer_, "most features are absent from any one sample")
  } else {
    decision(detect_shape(few), "that is what their number, names and correlations suggest")
  }
}

look_at_mixed <- function(data, request, engine) {
  survey <- survey_data(data$x, request, engine)
  data$empty <- empty_rows(survey)
  data$numbers <- which(column_kinds(data$schema) == "number")
  if (length(data$numbers) > 0 && nrow(data$x) >= 5) {
    numbers <- as_dense(data$x[, data$numbers, drop = FALSE])
    own <- survey_samples(numbers, engine)
    live <- which(own$peak > 0)
    data$profile <- if (length(live) > 0) value_profile(few_samples(numbers, live), own)
  }
  inform("mixed", "Used the columns ", describe_schema(data$schema), ".")
  look <- look_at_coordinates(data, survey, "mixed")
  look$seen$training <- rows_in_memory(data$x, look$data$rows[look$seen$indices])
  look
}

# Each block is prepared as it would be alone, up to its coordinates.
look_at_blocks <- function(data, request, engine) {
  blocks <- lapply(stats::setNames(nm = names(data$blocks)), function(name) {
    in_block(name, learn_route(block_of(data, name), block_request(request, name), engine))
  })
  data$blocks <- NULL
  own <- lapply(blocks, `[[`, "data")
  data$x$tables <- lapply(own, `[[`, "x")
  totals <- Map(function(block, indices) block[["totals"]][indices], own, data$x$indices)
  data$totals <- joined_totals(joined_recipe(own), totals, nrow(data$x))
  # Each block's keys count in proportion to its lengths, with a weight that no other block has.
  joined <- function(field) {
    Reduce(`+`, Map(function(block, indices, number) {
      survey <- block$seen$survey
      own <- (survey[[field]] * survey$length / max(survey$length) / sqrt(number + 1))[indices]
      replace(own, is.na(own), 0)
    }, blocks, data$x$indices, seq_along(blocks)))
  }
  survey <- list(key = joined("key"), check = joined("check"), length = rep(1, nrow(data$x)))
  data$empty <- unseen_samples(data$x)
  look <- look_at_coordinates(data, survey, "blocks")
  look$seen[c("blocks", "training")] <- list(blocks, data$x)
  look
}

# No layer is solved on a single block, so the method's own limits do not apply to it.
block_request <- function(request, name) {
  settings <- stack_settings(NULL, NULL, NULL, NULL, "auto", NULL, 1)
  given <- request[["prepare"]]
  prepare <- if (is.null(names(given))) given else if (name %in% names(given)) given[[name]]
  shape <- request[["shape"]]
  shape <- if (is.list(shape)) shape[[name]] else if (anyNA(shape)) NA
  input <- list(prepare = prepare, shape = shape, in_block = TRUE)
  new_request("deeplrr", NULL, settings, input)
}

# Mixed tables and blocks get centred coordinates, so a row of zeros is a sample like any other.
look_at_coordinates <- function(data, survey, form) {
  survey$peak <- replace(rep(1, nrow(data$x)), data[["empty"]], 0)
  data[c("rows", "node")] <- order_samples(survey, "equal")
  data[c("count_like", "order")] <- list(FALSE, NA_integer_)
  indices <- evenly(seq_along(data$rows), if (nrow(data$x) > sketch_size) most_training else Inf)
  list(data = data, seen = list(
    form = form, survey = survey, indices = indices, prepare = decision(form, kind_reasons[[form]]),
    shape = decision(NA_integer_, kind_reasons[[form]])
  ))
}
