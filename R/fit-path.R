# The path that every method takes: input, plan, steps, embedding, layers, clusters.

# The arguments of every clustering method that say how to take the data.
input_arguments <- c(
  "prepare", "known", "data", "assay", "shape", "batch", "covariates", "position", "reach"
)

# The one entry of all methods. `name` finds the method's description; see new_method().
# `input` holds the method's `input_arguments`.
fit_method <- function(name, x, k, settings, threads, input = list()) {
  call <- stored_call(name, sys.parent(), parent.frame(2))
  engine <- new_engine(threads)
  if (missing(x)) {
    abort("argument", "`x` is missing: there is no data to fit.")
  }
  request <- new_request(name, k, settings, input)
  fit <- with_engine(engine, function(engine) fit_study(read_study(x, request), request, engine))
  fit$call <- call_text(call)
  fit
}

# `study` is from read_study().
fit_study <- function(study, request, engine) {
  data <- prepare_study(study, request, engine)
  note_unmet(data$plan)
  k <- check_k(request$k, nrow(data$x))
  known <- check_known(request[["known"]], data, k)
  fit <- solve_fit(request$method, data, k, request$settings, engine)
  fit <- with_local(fit, k, engine)
  note_unused_position(fit$data$plan)
  finish_fit(fit, k, known, engine)
}

prepare_study <- function(study, request, engine) {
  request$corrects <- !is.null(study[["batch"]])
  route <- learn_route(study, request, engine)
  data <- embed_samples(route, request, engine)
  if (!request$corrects || !is.null(data$steps[["batch"]])) {
    return(data)
  }
  # No batch was moved, so the fit is the one without `batch`.
  request$corrects <- FALSE
  data$plan <- route$data$plan <- make_plan(route$data, route$seen, request)
  if (data$plan$reduce$value) {
    return(data)
  }
  check_plan_memory(route$data, route$seen, request)
  embed_samples(learn_steps(route$data, route$seen, engine), request, engine)
}

# Returns the `data` with its plan and its steps, what was `seen` of it, and the `chunk` of its
# training samples.
learn_route <- function(study, request, engine) {
  look <- look_at(study, request, engine)
  look$data$plan <- make_plan(look$data, look$seen, request)
  check_plan_memory(look$data, look$seen, request)
  learn_steps(look$data, look$seen, engine)
}

# `stack` is the method's layers, if they have been solved already.
solve_fit <- function(name, data, k, settings, engine, stack = NULL) {
  method <- find_method(name)
  stack <- stack %||% method$solve(solver_data(data, engine), k, settings, engine)
  if (method$extends && is_reduced(data)) {
    stack <- lapply(stack, compact_layer, engine)
  }
  fit <- new_fit(name, data, stack, settings)
  # predict() must not need the file, so a basis that is made from the data is kept.
  if (is_source(data$x) && !is_reduced(data) && !identical(method$basis, first_basis)) {
    fit$basis <- method$basis(fit)
  }
  fit
}

finish_fit <- function(fit, k, known, engine) {
  method <- method_of(fit)
  warn_unconverged(fit)
  method$diagnose(fit, k)
  if (method$clusters) cut_fit(fit, k, NULL, known, engine) else fit
}
