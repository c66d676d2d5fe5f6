#' Fit again with other arguments
#'
#' Runs the fit's call again where `update()` is called, so the objects that it names must still
#' exist there. To change only `k`, [recluster()] is much faster.
#'
#' A call never holds data. If the data reached the method as a value, as through [do.call()], or
#' through another function's dots, give it to `update()` again.
#'
#' @param object A fit from [deeplrr()] or another method of this package.
#' @param ... Named arguments of the method, which replace or join those of the call. `NULL`
#'   restores the default. A formula, which needs no name, changes the fit's own as in
#'   [update.formula()].
#' @param evaluate `TRUE` to fit, or `FALSE` to return the new call.
#' @return A fit, or a call.
#' @examples
#' fit <- deeplrr(iris[1:4], k = 3)
#' layers(update(fit, layers = 1))
#' @importFrom stats update
#' @export
update.deeplrr <- function(object, ..., evaluate = TRUE) {
  fit <- check_fit(object, "object")
  if (!isTRUE(evaluate) && !isFALSE(evaluate)) {
    refuse_argument(evaluate, "evaluate", "TRUE or FALSE")
  }
  if (is.null(fit[["call"]])) {
    abort(
      "unsupported", "This fit has no call to update: it comes from an earlier version of the ",
      "package. Call ", fit$method, "() again."
    )
  }
  caller <- parent.frame()
  call <- str2lang(fit$call)
  changes <- name_changes(as.list(substitute(list(...)))[-1], call, caller)
  arguments <- as.list(call)[-1]
  arguments[names(changes)] <- changes
  arguments <- Filter(Negate(is.null), arguments)
  lost <- vapply(arguments, function(value) lost_value %in% all.names(value), logical(1))
  if (any(lost)) {
    abort(
      "argument", "The fit's call does not hold ", enumerate(ticked(names(arguments)[lost])),
      ". Give ", if (sum(lost) > 1) "them" else "it", " to update() by name."
    )
  }
  call <- as.call(c(as.name(fit$method), arguments))
  if (!evaluate) {
    return(call)
  }
  # The package need not be attached, and the method's name may be masked.
  call[[1]] <- call("::", quote(deeplrr), call[[1]])
  eval(call, caller)
}

# The one change that may come without a name is a formula.
name_changes <- function(changes, call, caller) {
  unnamed <- which(!nzchar(names(changes) %||% character(length(changes))))
  if (length(unnamed) == 0) {
    return(changes)
  }
  value <- function(code) if (!lost_value %in% all.names(code)) eval(code, caller)
  new <- value(changes[[unnamed[1]]])
  old <- if (inherits(new, "formula")) value(call$x)
  if (length(unnamed) > 1 || !inherits(old, "formula")) {
    abort("argument", "Name the arguments to change, as in update(fit, k = 4).")
  }
  # Not update.formula(), which cannot simplify a `.` without the data.
  right <- do.call(substitute, list(new[[length(new)]], list(. = call("(", old[[length(old)]]))))
  new[[length(new)]] <- right
  c(changes[-unnamed], x = without_values(new))
}

# Stands in a call for what cannot be evaluated again.
lost_value <- "<not stored>"

# The call of the method that runs in frame number `frame`, and was called from `caller`.
stored_call <- function(name, frame, caller) {
  call <- match.call(sys.function(frame), sys.call(frame), envir = caller)
  call[[1]] <- as.name(name)
  without_values(call)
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
