# The plan: every decision about the route of a fit, each with its reason. It is plain data, and
# stays in the fit.

# All that the caller asked for. `input` holds the method's `input_arguments`. A weight that the
# caller has `fixed` belongs to the problem on the data as it is, which is then solved `exact`ly.
new_request <- function(name, k, settings, input = list()) {
  exact <- settings$paper || length(settings[["fixed"]]) > 0
  c(input, list(method = name, k = k, settings = settings, exact = exact))
}

# `seen` is from look_at(). Each decision is a `value` and a `reason`. The `steps` follow from them,
# and so do the requests that are `unmet`.
make_plan <- function(data, seen, request) {
  method <- find_method(request$method)
  plan <- list(
    asked = some_fields(request, c("prepare", "shape", "assay")),
    merge = rows_to_merge(request),
    prepare = seen$prepare, shape = seen$shape,
    reduce = decide_reduction(data, seen, request)
  )
  plan$sketch <- decide_sketch(data, method, request)
  plan$local <- decide_patterns(data, seen, method, request)
  plan$position <- if (!is.null(data[["position"]])) decision(TRUE, "they were given")
  plan$steps <- plan_steps(plan, data, seen, request)
  plan$unmet <- unmet_requests(data, plan, seen, request)
  plan
}

# Covariates come first, so that their effect inflates no column's unit and no direction. Count-like
# data would become dense by that, so there they come last. Batches follow in embed_samples().
plan_steps <- function(plan, data, seen, request) {
  covariates <- if (!is.null(data[["covariates"]])) "covariates"
  patterned <- plan$local$value && isTRUE(request[["in_block"]])
  bound <- "bound"[may_bound(data, request)]
  coordinates <- if (patterned) c("repair", "patterns") else if (plan$reduce$value) "reduce"
  switch(seen$form,
    blocks = "join",
    mixed = c(bound, covariates, "mixed"),
    numbers = c(
      bound, covariates[!data$count_like], "transform", "centre"[may_centre(data, request)],
      coordinates, covariates[data$count_like]
    )
  )
}

decision <- function(value, ...) list(value = value, reason = paste0(...))

# `value` for the first of the named `conditions` that holds, with its name as the reason. Else
# NULL.
decide_if <- function(value, conditions) {
  if (any(conditions)) decision(value, names(which(conditions))[1])
}

exact_reason <- function(request) {
  fixed <- request$settings[["fixed"]]
  cause <- if (request$settings$paper) "preset = \"paper\"" else enumerate(ticked(fixed))
  paste("a fit with", cause, "takes the data as it is")
}

asked_preparation <- function(request) {
  choice <- request[["prepare"]] %||% if (request$exact) "none" else "auto"
  check_choice(choice, "prepare", c(preparations, "mixed"))
}

# `kind` is the preparation that detect_kind() has found.
decide_preparation <- function(kind, request) {
  choice <- asked_preparation(request)
  if (choice == "auto") {
    return(decision(kind, kind_reasons[[kind]]))
  }
  decision(choice, if (is.null(request[["prepare"]])) exact_reason(request) else "it was asked for")
}

kind_reasons <- c(
  none = "the columns seem to share one unit", counts = "the values look like counts",
  text = "the values look like counts of words", standardise = "the columns differ in their units",
  blocks = "the features come in blocks", mixed = "the table is taken as one of mixed types"
)

# About what an iteration of a layer costs: its products, and its passes over the entries.
layer_work <- function(size) prod(size) * (min(size) + 150)

# Data is reduced as soon as that is quicker. Methods that must hold all samples anyway wait longer.
most_work <- c(eager = 5e7, patient = 1e10)

decide_reduction <- function(data, seen, request) {
  if (seen$form != "numbers") {
    return(decision(TRUE, seen$prepare$reason))
  }
  method <- find_method(request$method)
  size <- as.double(c(length(data$rows), ncol(data$x)))
  limit <- most_work[[if (method$extends) "eager" else "patient"]]
  worthwhile <- if (!request$exact) {
    decide_if(TRUE, c(
      "most features are absent from any one sample" = data$count_like,
      "copies of some rows would outweigh the others" =
        method$extends && max(tabulate(data$node)) > max(5, 0.02 * size[1]),
      "the data is large" = layer_work(size) > limit ||
        size[1] > min(sketch_limit(method), if (method$extends) solve_limit)
    ))
  }
  needed <- decide_if(TRUE, c(
    "blocks are joined by their coordinates" = isTRUE(request[["in_block"]]),
    "batches are corrected in coordinates" = isTRUE(request[["corrects"]]),
    "a group of samples lacks some of the columns" = !is.null(data[["measured"]]),
    "the method cannot take missing values, which the reduction fills in" =
      !seen$complete && !method$takes_missing
  ))
  worthwhile %||% needed %||%
    decision(FALSE, if (request$exact) exact_reason(request) else "the data is small")
}

# Data that is small enough has no reason.
decide_sketch <- function(data, method, request) {
  if (length(data$rows) <= sketch_limit(method) || isTRUE(request[["in_block"]])) {
    return(list(value = FALSE))
  }
  if (request$exact) {
    return(decision(FALSE, exact_reason(request)))
  }
  size <- sketch_limit(method)
  c(decision(TRUE, "there are over ", format(size, big.mark = ","), " samples"), size = size)
}

# Fewer samples cannot show which patterns are common.
least_patterned <- 20L

decide_patterns <- function(data, seen, method, request) {
  decide_if(FALSE, c(
    "the table is taken as one of mixed types" = seen$form == "mixed",
    "the columns have no order" = !is_ordered(data$order),
    "the method does not cluster" = !method$clusters,
    "preset = \"paper\" has none" = request$settings$paper,
    "a group of samples lacks some of the columns" = !is.null(data[["measured"]]),
    "the series are flat, and differ in their levels" = isTRUE(seen[["flat"]]),
    "there are too few distinct samples" = max(data$node) < least_patterned
  )) %||% decision(TRUE, "the columns have an order")
}

# Which rows share a node of the graph; see order_samples().
rows_to_merge <- function(request) {
  centred <- find_method(request$method)$centred
  if (request$settings$paper) "none" else if (centred) "equal" else "parallel"
}
