# The path that every method takes: input, layers, cut, fit.

# The arguments of every clustering method that say how to take the data.
input_arguments <- c("prepare", "known", "data", "assay", "shape", "batch")

# The one entry of all methods. `name` finds the method's description; see new_method().
# `input` holds the method's `input_arguments`.
fit_method <- function(name, x, k, settings, threads, input = list()) {
  call <- stored_call(name, sys.parent(), parent.frame(2))
  engine <- new_engine(threads)
  if (missing(x)) {
    abort("argument", "`x` is missing: there is no data to fit.")
  }
  # A weight that the user gives belongs to the problem on the data as it is.
  weights <- mget(c("lambda", "rho", "alpha"), parent.frame(), ifnotfound = list(NULL))
  input$exact <- settings$paper || length(unlist(weights)) > 0
  fit <- with_engine(engine, function(engine) {
    data <- prepare_study(x, k, name, settings, input, engine)
    k <- check_k(k, nrow(data$x))
    known <- check_known(input[["known"]], data, k)
    fit <- solve_fit(name, data, k, settings, engine)
    if (!input$exact && has_local_patterns(fit)) {
      fit$local <- fit_local(fit, k, engine)
    }
    finish_fit(fit, k, known, engine)
  })
  fit$call <- call_text(call)
  fit
}

solve_fit <- function(name, data, k, settings, engine) {
  method <- find_method(name)
  stack <- method$solve(solver_data(data, engine), k, settings, engine)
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
