# From any input to what the solvers see, in at most three passes over the data: a survey, a
# reading of the training samples, and a projection of all.

# `input$exact` says that the layers must be solved on all of the data.
prepare_data <- function(x, k, name, settings, input, engine) {
  method <- find_method(name)
  choice <- input[["prepare"]] %||% if (input$exact) "none" else "auto"
  choice <- check_choice(choice, "prepare", preparations)
  sketch <- may_sketch(method, input)
  check_size <- function(size) {
    check_fit_memory(size, check_k(k, size[1]), method, settings, !input$exact, sketch)
  }
  data <- shaped_samples(x, input[["shape"]], !input$exact, function(x) {
    as_samples(x, "x", check_size, input[["data"]], input[["assay"]], keep = TRUE)
  })
  data <- screen_table(data)
  data$x <- as_source(data$x)
  survey <- survey_data(data$x, name, settings, engine)
  data$x <- with_fingerprint(data$x, survey)
  data <- c(data, order_samples(survey, rows_to_merge(method, settings)))
  data$directions <- min(max(data$node), sum(survey$nonzero > 0))

  places <- training_places(data, survey)
  training <- if (choice != "none" || !input$exact) read_rows(data$x, data$rows[places], engine)
  few <- if (!is.null(training)) rows_in_memory(training, evenly(seq_along(places), 200))
  kind <- if (!is.null(training)) detect_kind(few, survey, is_ordered(data$order))
  data$recipe <- new_recipe(if (choice == "auto") kind$name else choice, data$x, training, survey)
  data$scattered <- any(kind$scattered, data$recipe[["log"]])
  data$order <- data$order %||% found_order(few, input$exact || data$scattered)
  data$totals <- if (data$scattered && all(survey$lowest == 0)) survey$total
  reduced <- !input$exact && needs_reduction(data, method, sum(survey$missing) == 0)
  data <- screen_values(data, survey, training, places, choice, reduced, engine)
  size <- structure(dim(data$x), held = held_doubles(data$x), ordered = is_ordered(data$order))
  check_fit_memory(size, k, method, settings, reduced, sketch)
  if (reduced) {
    return(reduce_data(data, training, places, method, engine, sketch))
  }
  data$scales <- whole_scales(data, survey, method, settings, engine)
  data
}

rows_to_merge <- function(method, settings) {
  if (settings$paper) "none" else if (method$centred) "equal" else "parallel"
}

found_order <- function(few, unordered) if (unordered) NA_integer_ else detect_shape(few)

survey_data <- function(x, name, settings, engine) {
  method <- find_method(name)
  survey <- survey_samples(x, engine)
  check_values(x, survey, "x")
  check_missing(x, survey$missing, name)
  check_zeros(x, survey$peak, method)
  if (settings$paper && !method$scale_free) {
    check_range(max(survey$peak))
  }
  # A column of zeros should not change the order of the samples. On large data that is not worth
  # another pass.
  live <- survey$nonzero > 0
  if (all(live) || nrow(x) > solve_limit) survey else survey_samples(x, engine, cumsum(live))
}

whole_scales <- function(data, survey, method, settings, engine) {
  if (data$recipe$name != "none") {
    survey <- survey_samples(prepared_rows(data, seq_len(nrow(data$x)), engine), engine)
  }
  if (method$scale_free) {
    return(rep(max(survey$peak), length(data$rows)))
  }
  if (settings$paper) rep(1, length(data$rows)) else survey$length[data$rows]
}

prepared_rows <- function(data, rows, engine) {
  apply_recipe(read_rows(data$x, rows, engine), data$recipe, data$totals[rows], engine)
}

is_reduced <- function(data) !is.null(data[["reduction"]])

# What a method's `solve` gets: a dense `x`, of which it takes `rows`, each over its scale.
solver_data <- function(data, engine) {
  if (!is_reduced(data)) {
    x <- as_dense(prepared_rows(data, seq_len(nrow(data$x)), engine))
    return(c(list(x = x), data[c("rows", "scales", "node", "directions")]))
  }
  count <- length(data$solved)
  list(
    x = t(cpp_unpack(data$codes[, data$solved, drop = FALSE])), rows = seq_len(count),
    scales = rep(1, count), node = cumsum(c(TRUE, diff(data$node[data$solved]) > 0)),
    directions = min(data$directions, count)
  )
}
