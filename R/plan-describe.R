# The plan in plain words, and the requests that it could not meet.

# A sentence for each request that has no meaning for this data.
unmet_requests <- function(data, plan, seen, request) {
  given <- request[["prepare"]]
  covariates <- data[["covariates"]]$table
  constant <- setdiff(names(covariates), varying_covariates(covariates))
  own <- Map(function(route, name) {
    sprintf("In block `%s`, %s", name, route$data$plan$unmet)
  }, seen[["blocks"]], names(seen[["blocks"]]))
  unmet <- c(
    shape_unmet(plan, seen, request),
    if (seen$form == "mixed" && !all(given %in% c("auto", "mixed", "standardise"))) {
      paste0(
        "prepare = ", quoted(given), " was not used, since it takes numbers only, and the table ",
        "has other columns too."
      )
    },
    if (length(constant) > 0 && !isTRUE(request[["in_block"]])) {
      paste0("nothing was taken out for ", enumerate(ticked(constant)), ", which does not vary.")
    }
  )
  as.character(c(unmet, unlist(own)))
}

shape_unmet <- function(plan, seen, request) {
  shape <- request[["shape"]]
  if (!is_ordered(shape) || plan$local$value || !find_method(request$method)$clusters) {
    return(NULL)
  }
  if (seen$form != "blocks") {
    return(paste0("`shape` gave no local patterns, since ", plan$local$reason, "."))
  }
  if (!is.list(shape)) {
    first <- names(seen$blocks)[1]
    paste0("`shape` was not used, since it names no block, as list(", first, " = ) would.")
  }
}

note_unmet <- function(plan) {
  if (length(plan$unmet) > 0) {
    inform("unmet", "Not as asked: ", paste(plan$unmet, collapse = " "))
  }
}

# Only the steps can tell whether positions help, so this comes after the other requests.
note_unused_position <- function(plan) {
  if (isFALSE(plan[["position"]]$value)) {
    inform("unmet", "The positions were not used, since ", plan$position$reason, ".")
  }
}

# A fit of an earlier format has its steps, but not the reasons for them.
describe_plan <- function(fit) {
  data <- fit$data
  plan <- data[["plan"]]
  frames <- block_frames(data)
  in_order <- function(steps, where = "") {
    words <- paste(setdiff(describe_steps(steps), "none"), collapse = "; ")
    if (nzchar(words)) paste0("Steps", where, ", in order: ", words, ".")
  }
  c(
    if (!is.null(plan)) describe_decisions(plan, fit),
    unlist(Map(function(frame, name) {
      in_order(frame$data$steps, paste(" in block", ticked(name)))
    }, frames, names(frames)), use.names = FALSE),
    in_order(c(data$steps, if (uses_positions(fit)) fit$local$data$steps)),
    sprintf("Not as asked: %s", plan$unmet)
  )
}

describe_decisions <- function(plan, fit) {
  because <- function(decision, ...) paste0(..., ", since ", decision$reason, ".")
  yes_no <- function(decision, yes, no) because(decision, if (decision$value) yes else no)
  shape <- plan$shape$value
  order <- paste(if (is_series(shape)) "series of" else "images of", show_shape(shape))
  order <- if (is_ordered(shape)) order else "unordered"
  fixed <- fit$settings[["fixed"]]
  c(
    because(plan$prepare, "The preparation is ", quoted(plan$prepare$value)),
    if (plan$prepare$value %in% preparations) because(plan$shape, "The columns count as ", order),
    if (is_ordered(shape)) {
      yes_no(plan$local, "Local patterns are compared too", "Local patterns are not used")
    },
    if (!is.null(plan[["position"]])) {
      yes_no(plan$position, "Positions are used", "Positions are not used")
    },
    yes_no(
      plan$reduce, "The layers are solved on the samples' coordinates",
      "The layers are solved on all features"
    ),
    if (plan$reduce$value && length(fixed) > 0) {
      paste("So the given", enumerate(ticked(fixed)), "applied to those, and not to `x` as it is.")
    },
    if (!is.null(plan$sketch$reason)) {
      yes_no(plan$sketch, "A sketch is clustered, and labels the rest", "No sketch is drawn")
    }
  )
}
