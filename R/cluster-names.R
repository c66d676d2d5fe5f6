# What the clusters are called, and which of them an argument means.

# Each cluster's name, or NA. Known classes name their clusters until the user does.
given_names <- function(fit) fit[["names"]] %||% as_utf8(fit$classes %||% rep(NA, fit$k))

# A cluster without a name goes by its number, unless another has that for a name.
cluster_titles <- function(fit) {
  names <- given_names(fit)
  unnamed <- which(is.na(names))
  numbers <- ifelse(unnamed %in% names, paste("cluster", unnamed), unnamed)
  make.unique(replace(names, unnamed, numbers))
}

class_factor <- function(fit, labels) factor(labels, seq_len(fit$k), cluster_titles(fit))

# For tables. Programs rely on numbers for a fit with `known`, so its classes get a column of their
# own, from class_column(), until the user names or edits the clusters.
cluster_factor <- function(fit, labels) {
  if (!is.null(fit[["names"]])) {
    return(class_factor(fit, labels))
  }
  # factor() would turn each label into text first.
  levels <- as.character(seq_len(fit$k))
  structure(as.integer(labels), names = names(labels), levels = levels, class = "factor")
}

class_column <- function(fit, labels) if (!is.null(fit$classes)) class_factor(fit, unname(labels))

# The numbers of the clusters that `value` gives by number or by name. A factor counts as text.
find_clusters <- function(fit, value, arg, optional = FALSE) {
  if (optional && is.null(value)) {
    return(NULL)
  }
  text <- is.character(value) || is.factor(value)
  if (!any(text, is.numeric(value)) || length(value) == 0) {
    refuse_argument(value, arg, paste0("clusters, by number or name (", list_clusters(fit), ")"))
  }
  value <- if (text) as_utf8(value) else as.vector(value)
  found <- match(value, if (text) cluster_titles(fit) else seq_len(fit$k))
  found[is.na(found)] <- match(value[is.na(found)], seq_len(fit$k))
  if (anyNA(found)) {
    wrong <- unique(value[is.na(found)])
    abort(
      "argument", "`", arg, "` must hold clusters from 1 to ", fit$k, ", and there is no cluster ",
      enumerate(if (text) quoted(wrong) else wrong, last = "or"), ". The fit has ",
      list_clusters(fit), "."
    )
  }
  found
}

# "3" or "3 (\"B cell\")" for each of these clusters.
show_clusters <- function(fit, numbers = seq_len(fit$k)) {
  names <- given_names(fit)[numbers]
  paste0(numbers, ifelse(is.na(names), "", paste0(" (", quoted(names), ")")))
}

list_clusters <- function(fit) enumerate(show_clusters(fit), 40)

# Every cluster's name after the user's `new` ones.
renamed_clusters <- function(fit, new) {
  if (!(is.character(new) || is.factor(new) || (is.logical(new) && all(is.na(new))))) {
    refuse_argument(new, "names", "text, such as c(`1` = \"B cell\")")
  }
  all <- replace(given_names(fit), named_clusters(fit, new), as_utf8(new))
  if (any(!is.na(all) & !nzchar(trimws(all)))) {
    abort("argument", "`names` has empty text. Use NA for a cluster without a name.")
  }
  if (anyDuplicated(all, incomparables = NA)) {
    twice <- all[anyDuplicated(all, incomparables = NA)]
    abort(
      "argument", "Clusters ", enumerate(which(all == twice)), " would share the name ",
      quoted(twice), ". Join them with merge_clusters(), or name them apart."
    )
  }
  all
}

# The clusters that the elements of `new` are meant for.
named_clusters <- function(fit, new) {
  keys <- names(new)
  if (is.null(keys)) {
    if (length(new) != fit$k) {
      abort(
        "argument", "`names` has length ", length(new), ", but there are ", fit$k, " clusters: ",
        list_clusters(fit), ". Name all in order, or say which, as in c(`1` = \"B cell\")."
      )
    }
    return(seq_len(fit$k))
  }
  found <- find_clusters(fit, keys, "names(names)")
  ambiguous <- which(match(keys, seq_len(fit$k)) != found)
  if (length(ambiguous) > 0) {
    abort(
      "argument", quoted(keys[ambiguous[1]]), " is the number of one cluster and the name of ",
      "another: the fit has ", list_clusters(fit), ". Give all ", fit$k, " names in order."
    )
  }
  if (anyDuplicated(found)) {
    abort("argument", "`names` names cluster ", found[anyDuplicated(found)], " more than once.")
  }
  found
}
