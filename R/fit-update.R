#' Fit again with other arguments
#'
#' Fits the same data again, with the values that the fit's arguments had. Changes to your variables
#' since then play no part. To change only `k`, [recluster()] is much faster.
#'
#' A cluster that recurs keeps its name, and its number if the new fit has that many clusters. It
#' recurs if over half of it and its successor, taken together, lies in both. Splits and merges are
#' not repeated.
#'
#' A new formula, `assay`, `shape`, `prepare`, `batch`, `covariates` or `position` has the data read
#' anew. A table or matrix of numbers is taken from the fit. Any other object must still exist as it
#' was where `update()` is called, or be given again as `x`.
#'
#' @param object A fit from [deeplrr()] or another method of this package.
#' @param ... Named arguments of the method, which replace or join those of the call. `NULL`
#'   restores the default. A formula, which needs no name, changes the fit's own as in
#'   [update.formula()]: `. ~ . - age` or `~ . - age`.
#' @param evaluate `TRUE` to fit, or `FALSE` to return the new call.
#' @return A fit, or a call.
#' @examples
#' fit <- deeplrr(iris[1:4], k = 3)
#' layers(update(fit, layers = 1))
#' @importFrom stats update
#' @export
update.deeplrr <- function(object, ..., evaluate = TRUE) {
  fit <- check_fit(object, "object")
  evaluate <- check_flag(evaluate, "evaluate")
  if (is.null(fit[["call"]])) {
    abort(
      "unsupported", "This fit has no call to update: it comes from an earlier version of the ",
      "package. Call ", fit$method, "() again."
    )
  }
  caller <- parent.frame()
  old <- as.list(str2lang(fit$call))[-1]
  changes <- name_changes(as.list(substitute(list(...)))[-1], old, caller)
  shown <- changed_arguments(old, changes)
  if (!evaluate) {
    return(as.call(c(as.name(fit$method), shown)))
  }
  given <- changed_arguments(old, fitted_arguments(fit, old, changes, caller))
  given <- changed_arguments(given, changes)
  lost <- vapply(given, is_lost, logical(1))
  if (any(lost)) {
    refuse_lost(names(given)[lost])
  }
  # The package need not be attached, and the method's name may be masked.
  new <- eval(as.call(c(call("::", quote(deeplrr), as.name(fit$method)), given)), caller)
  sampled <- shown[intersect(names(shown), sample_arguments)]
  call <- changed_arguments(as.list(str2lang(new$call))[-1], lapply(sampled, without_values))
  new$call <- call_text(as.call(c(as.name(fit$method), call)))
  with_old_numbers(new, fit, same_samples = !changes_samples(changes))
}

changed_arguments <- function(arguments, changes) {
  arguments[names(changes)] <- changes
  Filter(Negate(is.null), arguments)
}

changes_samples <- function(changes) {
  !is.null(changes[["data"]]) || !is.null(changes[["x"]]) && operator_of(changes$x) != "~"
}

is_lost <- function(code) is.language(code) && lost_value %in% all.names(code)

refuse_lost <- function(names) {
  abort(
    "argument", "The fit does not hold ", enumerate(ticked(names)), " as given, and its call no ",
    "longer leads there. Give ", if (length(names) > 1) "them" else "it", " to update() by name."
  )
}

# The one change that may come without a name is a formula. It becomes a change of `x`.
name_changes <- function(changes, old, caller) {
  unnamed <- which(!nzchar(names(changes) %||% character(length(changes))))
  if (length(unnamed) == 0) {
    return(changes)
  }
  new <- eval(changes[[unnamed[1]]], caller)
  if (length(unnamed) > 1 || !inherits(new, "formula")) {
    abort("argument", "Name the arguments to change, as in update(fit, k = 4).")
  }
  if (length(new) == 3 && identical(new[[2]], quote(.))) {
    new <- new[-2]
  }
  # Not update.formula(), which cannot simplify a `.` without the data.
  if (operator_of(old$x) == "~") {
    dot <- list(. = call("(", old$x[[2]]))
    new[[length(new)]] <- do.call(substitute, list(new[[length(new)]], dot))
  }
  c(changes[-unnamed], x = without_values(new))
}

# The arguments with something for each sample. A call has their code, and the fit their values.
sample_arguments <- c("x", "data", "known", "batch", "covariates", "position")

# The values of those, as far as the `changes` leave them.
fitted_arguments <- function(fit, old, changes, caller) {
  values <- lapply(stats::setNames(nm = about_arguments), function(arg) about_as_given(fit, arg))
  values[c("known", "position")] <- list(known_as_given(fit), position_as_given(fit))
  values <- values[intersect(names(values), names(old))]
  reformed <- operator_of(changes$x) == "~"
  if (changes_samples(changes)) {
    return(c(values, if (is.null(changes[["data"]])) list(data = NULL)))
  }
  if (!any(names(changes) %in% setdiff(input_arguments, c("known", "reach")), reformed)) {
    study <- study_of(fit$data)
    # An order that was found, and not given, is sought again.
    study$order <- if (length(c(old[["shape"]], study$shape, study[["series"]])) > 0) study$order
    return(c(values, list(x = structure(study, class = "deeplrr_study"))))
  }
  c(values, fitted_source(fit, changed_arguments(old, values), reformed, caller))
}

# The `x` and `data` that the fit was made from. With `reformed`, they are to suit a new formula.
fitted_source <- function(fit, old, reformed, caller) {
  input <- tryCatch(error = function(e) NULL, {
    input <- lapply(old[intersect(names(old), c("x", input_arguments))], eval, caller)
    request <- new_request(fit$method, NULL, fit$settings, input[names(input) != "x"])
    if (is_same_source(silenced(read_study(input$x, request))$x, fit$data$x)) input
  })
  formula <- operator_of(old$x) == "~"
  if (is.null(input)) {
    made <- c("schema", "series", "computed", "assay", "shape", "position", about_arguments)
    if (is_source(fit$data$x) || any(lengths(fit$data[made]) > 0) || formula && reformed) {
      refuse_lost(if (formula) "data" else "x")
    }
    input <- list(x = fit$data$x)
  }
  list(x = input$x, data = if (reformed && !formula) input$x else input$data)
}

# Data on disk is compared in a few rows.
is_same_source <- function(one, other) {
  if (!is_source(other) || !identical(dim(one), dim(other))) {
    return(identical(one, other))
  }
  rows <- evenly(seq_len(nrow(one)), 100)
  identical(read_rows(one, rows), read_rows(other, rows))
}

about_as_given <- function(fit, arg) {
  about <- fit$data[[arg]]
  if (is.null(about) || !is.null(about[["columns"]])) {
    return(about$columns)
  }
  table <- about$table
  for (name in names(about[["units"]])) {
    seconds <- table[[name]] * unname(about$units[[name]])
    dated <- names(about$units[[name]]) == "dates"
    table[[name]] <- if (dated) .POSIXct(seconds) else .difftime(seconds, "secs")
  }
  structure(table, samples = rownames(fit$data$x))
}

position_as_given <- function(fit) {
  position <- fit$data[["position"]]
  if (is.null(position)) {
    return(NA)
  }
  axes <- position$table[seq_len(position_axes(position$table))]
  position[["columns"]] %||% structure(axes, samples = rownames(fit$data$x))
}

known_as_given <- function(fit) {
  rows <- fit[["known_rows"]]
  if (is.null(rows)) {
    return(NULL)
  }
  cut <- unedited(fit)
  classes <- cut[["classes"]] %||% seq_len(cut$k)
  stats::setNames(classes[replace(cut$cluster, -rows, NA)], rownames(fit$data$x))
}

# The placeholder, in a stored call, for an argument that cannot be evaluated again.
lost_value <- "<not stored>"

# The call of the method that runs in frame number `frame`, and was called from `caller`. Variables
# change, so it has the values of formulas and of all arguments that are not given by sample.
stored_call <- function(name, frame, caller) {
  call <- as.list(match.call(sys.function(frame), sys.call(frame), envir = caller))[-1]
  shown <- lapply(call, without_values)
  own <- sys.frame(frame)
  settings <- intersect(names(call), names(formals(sys.function(frame))))
  settings <- setdiff(settings, c(sample_arguments, "truth"))
  shown[settings] <- mget(settings, own)
  # On an S4 object, inherits() loads the package of its class, which may be missing.
  if ("x" %in% names(call) && is.call(own$x) && inherits(own$x, "formula")) {
    shown$x <- without_values(own$x)
  }
  as.call(c(as.name(name), shown))
}

# A fit keeps its call as text, so that it stays plain data.
call_text <- function(call) {
  deparse1(call, "\n", control = c("keepNA", "keepInteger", "showAttributes", "digits17"))
}

# do.call() and bquote() put whole objects into a call, and formulas and source references bring
# environments. A saved fit would carry them all.
without_values <- function(code) {
  if (is.call(code)) {
    parts <- as.list(unclass(code))
    if (identical(parts[[1]], quote(`function`))) {
      return(as.call(list(parts[[1]], parts[[2]], without_values(parts[[3]]))))
    }
    return(as.call(lapply(parts, without_values)))
  }
  kept <- if (is.name(code)) {
    !grepl("^[.][.][0-9]+$", as.character(code))
  } else {
    is.null(code) || (is.atomic(code) && is.null(dim(code)) && length(code) <= 10)
  }
  if (kept) code else as.name(lost_value)
}
