# Every error is a `deeplrr_error` and a `deeplrr_error_<kind>`; warnings and messages likewise.

new_condition <- function(type, kind, ...) {
  structure(
    list(message = as_utf8(paste0(...)), call = NULL),
    class = c(paste("deeplrr", type, kind, sep = "_"), paste0("deeplrr_", type), type, "condition")
  )
}

abort <- function(kind, ...) stop(new_condition("error", kind, ...))

warn <- function(kind, ...) warning(new_condition("warning", kind, ...))

inform <- function(kind, ...) message(new_condition("message", kind, ..., "\n"))

# "a, b and c", cut short after `most` items.
enumerate <- function(items, most = 5, last = "and") {
  if (length(items) > most) {
    items <- c(items[seq_len(most)], paste(length(items) - most, "more"))
  }
  if (length(items) == 1) {
    return(as.character(items))
  }
  paste(paste(items[-length(items)], collapse = ", "), last, items[length(items)])
}

ticked <- function(names) paste0("`", as_utf8(names), "`")

quoted <- function(values) paste0("\"", as_utf8(values), "\"")

# "row 3" or "rows 3 and `b`": by name where there is one.
locate <- function(noun, positions, names = NULL) {
  shown <- as.character(positions)
  if (!is.null(names)) {
    named <- !is.na(names[positions]) & nzchar(names[positions])
    shown[named] <- ticked(names[positions][named])
  }
  paste0(noun, if (length(positions) > 1) "s", " ", enumerate(shown))
}

describe <- function(value) {
  if (is.null(value)) {
    "NULL"
  } else if (is.atomic(value) && length(value) == 1 && !is.object(value)) {
    if (is.character(value)) quoted(value) else format(value)
  } else {
    sprintf("an object of class %s and length %d", class(value)[1], length(value))
  }
}

need_package <- function(package, purpose,
                         advice = paste0("Run install.packages(\"", package, "\").")) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort("package", "The ", package, " package is needed to ", purpose, ". ", advice)
  }
  least <- least_version(package)
  if (length(least) > 0 && package_version(getNamespaceVersion(package)) < least) {
    abort(
      "package", "Version ", least, " or later of the ", package, " package is needed to ", purpose,
      ", and this is ", getNamespaceVersion(package), ". Update it, and restart R."
    )
  }
}

# R does not enforce the versions of suggested packages. The DESCRIPTION is read once, since this is
# asked for each image file.
least_version <- local({
  entries <- NULL
  function(package) {
    entries <<- entries %||% strsplit(utils::packageDescription("deeplrr")$Suggests, ",\\s*")[[1]]
    gsub(".*>=\\s*|[)]", "", entries[grepl(">=", entries) & sub("\\s.*", "", entries) == package])
  }
})

`%||%` <- function(value, default) if (is.null(value)) default else value
