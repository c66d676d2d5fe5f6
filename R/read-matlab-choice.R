# Which of a MATLAB file's variables are the data and the labels.

data_names <- c("fea", "x", "data")

label_names <- c("gnd", "y", "label", "labels", "truth", "s")

# "train.X{2}" is the leaf "X" of the parent "train".
leaf_name <- function(names) gsub("^.*\\.|\\{[0-9]+\\}", "", names)

parent_name <- function(names) sub("\\.?[^.]*$", "", names)

is_called <- function(variables, usual) tolower(leaf_name(names(variables))) %in% usual

is_table <- function(value) sum(dim(value) > 1) > 1

# Once the data is known by its name, another matrix is of use only as labels. `sizes` has the
# dimensions of each variable that holds numbers.
are_wanted <- function(sizes, data, labels) {
  tables <- vapply(sizes, function(size) sum(size > 1) > 1, logical(1))
  is_data <- if (is.null(data)) {
    tables & is_called(sizes, data_names)
  } else {
    names(sizes) == sub("[.{].*", "", data)
  }
  !any(is_data) | is_data | !tables | names(sizes) %in% labels | is_called(sizes, label_names)
}

# The name given, or else the only conventional name, or else the only candidate.
pick_variable <- function(candidates, given, arg, usual, path) {
  found <- names(candidates)
  if (!is.null(given)) {
    if (!given %in% found) {
      abort(
        "file", quoted(path), " has no variable ", ticked(given), " that could be `", arg, "`.",
        if (length(found) > 0) paste0(" It has ", enumerate(ticked(found), 10), ".")
      )
    }
    return(given)
  }
  if (sum(tolower(leaf_name(found)) %in% usual) == 1) {
    return(found[tolower(leaf_name(found)) %in% usual])
  }
  if (length(found) > 1) {
    abort(
      "file", "In ", quoted(path), ", the ", arg, " could be ", enumerate(ticked(found), 10, "or"),
      ". Name one with read_matlab(", arg, " = )."
    )
  }
  if (length(found) == 1) found
}

pick_data <- function(variables, given, path) {
  tables <- Filter(is_table, variables)
  if (is.null(given)) {
    tables <- prefer(tables, function(all) {
      is_called(all, data_names) | vapply(all, function(one) is.null(from_one_hot(one)), logical(1))
    })
    tables <- prefer(tables, function(all) is_called(all, data_names))
    tables <- prefer(tables, function(all) !grepl("[.{]", names(all)))
  }
  pick_variable(tables, given, "data", data_names, path) %||%
    abort("file", quoted(path), " holds no numeric matrix.")
}

# The candidates that pass the test, or all of them if none does.
prefer <- function(candidates, test) {
  passed <- test(candidates)
  if (any(passed)) candidates[passed] else candidates
}

pick_labels <- function(variables, given, data, size, sides, path) {
  vectors <- lapply(variables, function(one) {
    if (is_table(one)) from_one_hot(one) else as.vector(one)
  })
  vectors <- vectors[lengths(vectors) > 1]
  if (is.null(given)) {
    # `fea` has samples in rows, so a vector as long as its columns needs a conventional name.
    counts <- size[if (leaf_name(data) == "fea") sides[1] else sides]
    vectors <- likely_labels(vectors, counts, size[sides])
    vectors <- prefer(vectors, function(all) is_called(all, label_names))
    vectors <- prefer(vectors, function(all) parent_name(names(all)) == parent_name(data))
  }
  name <- pick_variable(vectors, given, "labels", label_names, path)
  if (is.null(name)) {
    unread <- vapply(variables, function(one) length(dim(one)) == 2 && is_table(one), logical(1))
    for (name in names(variables)[unread & is_called(variables, label_names)]) {
      inform("unlabelled", ticked(name), " is a matrix that is not one-hot, so it gives no labels.")
    }
    return(NULL)
  }
  if (is.null(given) && !is_called(vectors[name], label_names)) {
    inform("guessed", "Took ", ticked(name), " as the labels of the samples.")
  }
  vectors[[name]]
}

likely_labels <- function(vectors, counts, sizes) {
  named <- is_called(vectors, label_names)
  # One letter can also name a coordinate or a spectrum.
  axis <- vapply(vectors, function(one) is_axis(one) && !setequal(one, seq_along(one)), logical(1))
  named <- named & !(axis & is_called(vectors, c("y", "s")))
  # Those of the wrong length are kept for the error, unless they belong to some struct.
  named <- named & (lengths(vectors) %in% sizes | parent_name(names(vectors)) == "")
  vectors[named | (lengths(vectors) %in% counts & vapply(vectors, is_classes, logical(1)))]
}

is_classes <- function(values) {
  seen <- values[!is.na(values)]
  whole <- is.character(seen) || all(seen == round(seen))
  # 1 to N is one sample per class. In rising order, it could just as well number the features.
  numbered <- setequal(values, seq_along(values)) && is.unsorted(values)
  numbered || (whole && anyDuplicated(seen) > 0 && !is_axis(values))
}

# A rounded axis can have a few ties.
is_axis <- function(values) {
  if (!is.numeric(values) || is_table(values) || anyNA(values)) {
    return(FALSE)
  }
  values <- as.vector(values)
  length(unique(values)) > 0.75 * length(values) && !(is.unsorted(values) && is.unsorted(-values))
}

# The classes, if each row or each column has a single 1 among zeros or among -1, and else NULL.
from_one_hot <- function(x) {
  if (length(dim(x)) != 2 || anyNA(x) || max(x) != 1) {
    return(NULL)
  }
  hot <- x == 1
  if (sum(x != 0) != sum(hot) && sum(x == -1) + sum(hot) != prod(dim(x))) {
    return(NULL)
  }
  if (all(Matrix::rowSums(hot) == 1)) {
    as.integer(as.vector(hot %*% seq_len(ncol(x))))
  } else if (all(Matrix::colSums(hot) == 1)) {
    as.integer(as.vector(seq_len(nrow(x)) %*% hot))
  }
}
