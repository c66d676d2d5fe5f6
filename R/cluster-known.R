# Classes that the user knows for some samples.

# Returns NULL if none is known, or the known `rows`, their `codes`, and the `classes` that those
# number. Classes are numbered in the samples' own order, so their names cannot change the fit.
check_known <- function(known, data, k) {
  if (is.null(known)) {
    return(NULL)
  }
  types <- c("logical", "integer", "double", "character")
  if (!typeof(known) %in% types || length(dim(known)) > 1) {
    refuse_argument(known, "known", "a factor, or a vector of text or numbers")
  }
  known <- without_placeholders(known_by_row(known, data$x))
  rows <- unique(c(data$rows, seq_along(known)))
  rows <- rows[!is.na(as.vector(known)[rows])]
  if (length(rows) == 0) {
    return(NULL)
  }
  classes <- unique(known[rows])
  check_known_count(k, length(classes), length(known) - length(rows))
  codes <- match(known[rows], classes)
  if (length(rows) == length(known)) {
    note_all_known(codes, classes)
  }
  list(rows = rows, codes = codes, classes = classes)
}

# What people write for a class that they do not know. read.csv() gives empty text for empty cells.
placeholder_text <- paste0(
  "^(-+|[?.]+|-[0-9]+|9{3,}|n/?a|<na>|nan|null|missing|tbd|unk|",
  "(un|not.?)(known|label+ed|assigned|annotated|classified|defined|determined))?$"
)

without_placeholders <- function(known) {
  values <- as.vector(known)
  distinct <- unique(values[!is.na(values)])
  text <- tolower(trimws(as_utf8(distinct)))
  # A negative number is a class beside its opposite alone, or beside other negative ones.
  signs <- setequal(text, c("-1", "1")) || sum(grepl("^-[0-9]+$", text)) > 1
  blank <- grepl(placeholder_text, text) & !(signs & grepl("^-[0-9]", text))
  blank <- blank & (is_checking() | !nzchar(text))
  if (any(blank)) {
    unknown <- values %in% distinct[blank]
    inform(
      "placeholder", "`known` has ", enumerate(quoted(distinct[blank])), " for ",
      counted(sum(unknown), "sample"), ", whose class is taken to be unknown."
    )
    return(replace(known, unknown, NA))
  }
  # These may be classes, but hardly one that most samples have beside several others.
  most <- tabulate(match(values, distinct), length(distinct)) > length(values) / 2
  doubtful <- distinct[most & text %in% c("0", "other", "none")]
  if (length(doubtful) > 0 && length(distinct) > 2 && !anyNA(values)) {
    refuse_data(
      "`known` has ", describe(doubtful), " for most samples, and no NA. If their class is ",
      "unknown, give replace(known, known == ", describe(doubtful), ", NA)."
    )
  }
  known
}

# Nothing is left to cluster. A class that most samples have may be a placeholder of another name.
note_all_known <- function(codes, classes) {
  most <- which(tabulate(codes) > length(codes) / 2)
  inform(
    "known", "`known` gives every sample a class, so those are the clusters, with a confidence of ",
    "1. To name clusters that were found, use name_clusters().",
    if (length(most) > 0) paste0(" If ", quoted(classes[most]), " means unknown, use NA.")
  )
}

check_known_count <- function(k, classes, unknown) {
  if (isTRUE(k < classes)) {
    abort(
      "argument", "`k` is ", k, ", but `known` has ", classes, " classes. Each needs a cluster."
    )
  }
  if (isTRUE(k > classes + unknown)) {
    abort(
      "argument", "`k` is ", k, ", but `known` has ", classes, " classes and leaves only ", unknown,
      " samples for new ones."
    )
  }
}

# What the core sees. A node of repeated rows takes the class of the first, and a zero row has no
# node, so some classes may be `absent`. `codes` are those of the others.
known_nodes <- function(known, data) {
  nodes <- data$node[known$indices]
  first <- !is.na(nodes) & !duplicated(nodes)
  codes <- unique(known$codes[first])
  list(
    nodes = nodes[first], classes = match(known$codes[first], codes), codes = codes,
    absent = length(known$classes) - length(codes)
  )
}

# Gives the known rows their classes, and numbers the clusters by size again.
impose_known <- function(numbered, known, data, k) {
  present <- known_nodes(known, data)$codes
  of_class <- integer(length(known$classes))
  of_class[present] <- numbered$numbers[seq_along(present)]
  # If only zero rows are known, `k` may leave their classes no clusters of their own.
  sharing <- seq_len(max(0, length(numbered$numbers) + sum(of_class == 0) - (k %||% Inf)))
  of_class[sharing] <- sharing
  of_class[of_class == 0] <- length(numbered$numbers) + seq_len(sum(of_class == 0))
  cluster <- replace(numbered$cluster, known$rows, of_class[known$codes])
  by_size <- order(-tabulate(cluster))
  list(
    cluster = match(cluster, by_size), confidence = replace(numbered$confidence, known$rows, 1),
    classes = known$classes[match(by_size, of_class)], numbers = match(numbered$numbers, by_size)
  )
}
