# New samples among the fitted ones, in one pass: prepared as those were, and given their codes.

# Returns the samples' packed `codes`, relative `lengths`, share `outside` the fitted directions and
# `peak`, their `local` codes if those led the cut, and their `salient` features if a `layer` is
# given. `compare` warns if they are unlike the fitted ones.
place_samples <- function(fit, x, engine, layer = NULL, compare = TRUE) {
  if (length(fit$stack[[1]]$s) == 0) {
    abort("numeric", "The fit has rank zero, so it cannot predict.")
  }
  data <- fit$data
  if (has_coordinates(data)) {
    return(place_by_coordinates(fit, x, engine, layer, compare))
  }
  method <- method_of(fit)
  # Only what a worker needs, so that the fitted data is not sent to it.
  shared <- sample_projector(fit)
  shared$local <- local_projector(fit)
  shared$measured <- data[["measured"]]
  if (!is.null(layer)) {
    check_memory(5 * prod(dim(x)), "The salient features of `newdata`", "Predict it in parts.")
    shared$map <- method$salient_map(fit, layer)
    shared$reduced <- is_reduced(data)
    shared$paper <- fit$preset == "paper"
  }
  place <- function(shared) {
    over_blocks(x, place_block, shared, engine, "placing the samples", spread = has_workers())
  }
  parts <- place(shared)
  survey <- join_surveys(lapply(parts, `[[`, "survey"))
  check_new_values(fit, x, survey, compare)
  found <- join_projections(parts)
  if (!is.null(shared$local) && !is.null(unit <- other_unit(found$lengths, data))) {
    shared$local$unit <- unit
    found <- join_projections(place(shared))
  }
  list(
    codes = found$codes, lengths = found$lengths / typical_length(data), outside = found$outside,
    peak = survey$peak, salient = if (!is.null(layer)) join_salient(fit, parts, survey$total),
    local = found$local
  )
}

sample_projector <- function(fit) {
  if (is_reduced(fit$data)) {
    return(projector(fit$data))
  }
  shared <- projector(fit$data, method_of(fit)$basis(fit))
  shared$freedom <- layer_freedom(fit, fit$layer)
  shared
}

check_new_values <- function(fit, x, survey, compare = TRUE) {
  check_values(x, survey, "newdata")
  if (fit$preset == "paper") {
    check_range(max(survey$peak, 1))
  }
  if (isTRUE(fit$data$recipe[["log"]])) {
    check_not_negative(x, survey, fit$prepare, "newdata")
  }
  if (compare) {
    screen_new(x, survey, fit$data)
  }
}

place_block <- function(block, rows, shared, engine) {
  survey <- survey_block(block, rows, seq_len(ncol(block)), engine)
  if (!is.null(shared$measured)) {
    survey$rows$total <- measured_totals(block, rows, shared$measured, engine)
  }
  shared$totals <- survey$rows$total
  block <- prepare_block(block, shared, engine)
  found <- c(project_prepared(block, shared, engine), list(survey = survey))
  if (is.null(shared$map)) {
    return(found)
  }
  if (shared$reduced) {
    found$scales <- found$lengths
    found$input <- cpp_unpack(found$codes)
  } else {
    lengths <- survey_block(block, rows, seq_len(ncol(block)), engine)$rows$length
    found$scales <- ifelse(shared$paper | lengths == 0, 1, lengths)
    found$input <- unname(t(as_dense(block) / found$scales))
  }
  found$salient <- shared$map$apply(found$input, shared$map, engine)
  found
}

join_salient <- function(fit, parts, totals) {
  each <- function(name) do.call(cbind, lapply(parts, `[[`, name))
  if (method_of(fit)$salient_codes) {
    return(t(each("salient")))
  }
  scales <- unlist(lapply(parts, `[[`, "scales"))
  part_to_unit(fit$data, each("salient"), each("input"), scales, totals)
}

first_basis <- function(fit) fit$stack[[1]][c("u", "s", "v")]

# For a method whose dictionary is not the data.
data_basis <- function(fit) {
  if (!is.null(fit[["basis"]])) {
    return(fit$basis)
  }
  input <- layer_part(fit, "input", 1)
  if (anyNA(input)) {
    input[is.na(input)] <- layer_part(fit, "reconstruction", 1)[is.na(input)]
  }
  with_engine(new_engine(), function(engine) cpp_svd(input, engine))
}

projection_map <- function(fit, layer) {
  steps <- lapply(seq_len(layer), function(number) {
    step <- fit$stack[[number]]
    list(u = step$u, p = step$p, kept = if (number < layer) core_diagonal(step) else 1)
  })
  list(apply = project_columns, steps = steps)
}

project_columns <- function(columns, map, engine) {
  for (step in map$steps) {
    codes <- step$kept * cpp_product(step$u, TRUE, columns, FALSE, engine)
    columns <- cpp_product(step$p, FALSE, codes, FALSE, engine)
  }
  columns
}
