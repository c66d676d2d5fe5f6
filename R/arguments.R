# Checks of single arguments. Each returns the value in the type that the core expects.

refuse_argument <- function(value, name, wanted) {
  abort("argument", "`", name, "` must be ", wanted, ", not ", describe(value), ".")
}

is_number <- function(value) is.numeric(value) && length(value) == 1 && is.finite(value)

check_number <- function(value, name, min = 0, max = Inf, open = FALSE, optional = FALSE) {
  if (optional && is.null(value)) {
    return(NULL)
  }
  if (!is_number(value) || !all(value >= min, value <= max, !open || value > min)) {
    lower <- if (open) paste("above", min) else paste("of at least", min)
    refuse_argument(
      value, name, paste0("a number ", lower, if (max < Inf) paste(" and at most", max))
    )
  }
  as.double(value)
}

check_positive <- function(value, name, optional = FALSE) {
  check_number(value, name, open = TRUE, optional = optional)
}

check_count <- function(value, name, min = 1, optional = FALSE) {
  if (optional && is.null(value)) {
    return(NULL)
  }
  whole <- is_number(value) && value == round(value)
  if (!whole || value < min || value > .Machine$integer.max) {
    refuse_argument(value, name, paste("a whole number of at least", min))
  }
  as.integer(value)
}

# Applies a check to each element of a vector.
check_each <- function(values, name, check, ...) {
  if (!is.numeric(values) || length(values) == 0) {
    refuse_argument(values, name, "a numeric vector")
  }
  unlist(lapply(values, check, name, ...), use.names = FALSE)
}

check_string <- function(value, name, optional = FALSE) {
  if (optional && is.null(value)) {
    return(NULL)
  }
  if (!is.character(value) || length(value) != 1 || is.na(value)) {
    refuse_argument(value, name, "a single string")
  }
  value
}

check_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) {
    refuse_argument(value, name, "TRUE or FALSE")
  }
  isTRUE(value)
}

# The whole vector of choices, as in a default, means the first.
check_choice <- function(value, name, choices) {
  if (identical(value, choices)) {
    return(choices[1])
  }
  if (!is.character(value) || length(value) != 1 || is.na(pmatch(value, choices))) {
    refuse_argument(value, name, enumerate(quoted(choices), Inf, "or"))
  }
  choices[pmatch(value, choices)]
}

# As check_data_shape(), for images of one or three channels.
check_shape <- function(shape, features = NULL) {
  if (!is.null(shape) && !(is.numeric(shape) && isTRUE(is_image_shape(shape)))) {
    refuse_argument(shape, "shape", "c(height, width) or c(height, width, 3)")
  }
  check_data_shape(shape, features)
}

check_k <- function(k, samples) {
  k <- check_count(k, "k", optional = TRUE)
  if (!is.null(k) && k > samples) {
    abort("argument", "`k` is ", k, ", but `x` has only ", samples, " samples (rows).")
  }
  k
}

# `...` is there to catch misspelt arguments, which are compared with the caller's own.
check_dots <- function(...) {
  if (...length() == 0) {
    return(invisible())
  }
  refuse_stray(as_utf8(c(...names(), "")[1]), names(formals(sys.function(sys.parent()))))
}

refuse_stray <- function(stray, known) {
  if (is.na(stray) || !nzchar(stray)) {
    abort("argument", "There is an unnamed argument too many. Name the arguments after the second.")
  }
  meant <- likely_argument(stray, setdiff(known, "..."))
  hint <- if (!is.null(meant)) paste0(" Did you mean `", meant, "`?")
  abort("argument", "There is no argument `", stray, "`.", hint)
}

likely_argument <- function(stray, known) {
  # What other clustering functions call it.
  count <- "^(cent(er|re)s|(n|num|k)?[._]?clust(er)?s?|G)$"
  if ("k" %in% known && grepl(count, stray, ignore.case = TRUE)) {
    return("k")
  }
  distance <- c(utils::adist(stray, known, ignore.case = TRUE))
  # Any short name is within two edits of any other.
  close <- distance <= 2 & distance < pmin(nchar(stray), nchar(known))
  if (any(close)) known[close][which.min(distance[close])]
}

# What every iterative method takes. `tolerances` holds each preset's default.
solver_settings <- function(preset, tol, max_iter, tolerances) {
  preset <- check_choice(preset, "preset", c("auto", "paper"))
  list(
    preset = preset,
    paper = preset == "paper",
    tol = check_positive(tol, "tol", optional = TRUE) %||% tolerances[[preset]],
    max_iter = check_count(max_iter, "max_iter")
  )
}
