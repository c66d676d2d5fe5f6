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
  distinct <- unique(known[rows])
  keys <- identity_keys(distinct)
  classes <- distinct[!duplicated(keys)]
  check_known_count(k, length(classes), length(known) - length(rows))
  codes <- match(keys, unique(keys))[match(known[rows], distinct)]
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
  suspect <- distinct[most & text %in% c("0", "other", "none")]
  if (length(suspect) > 0 && length(distinct) > 2 && !anyNA(values)) {
    refuse_data(
      "`known` has ", describe(suspect), " for most samples, and no NA. If their class is ",
      "unknown, give replace(known, known == ", describe(suspect), ", NA)."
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

# The `cluster` of each node, and its class's `share` in the node, which is NA in a new cluster. The
# known classes spread along the views' graphs, and along one more whose metric is learnt from them.
# `blind` are the clusters found without them, and `weights` the views' shares of the vote.
spread_known <- function(blind, seeds, k, seen, graphs, weights, engine) {
  edges <- lapply(graphs, `[[`, "broad")
  count <- nrow(edges[[1]]$index)
  centred <- field_of(seen$views, "kind") != "coding"
  best <- which.max(weights)
  coordinates <- seen$coordinates[[seen$views[[best]]$space]]
  learned <- if (any(centred)) cpp_learned_neighbours(coordinates, seeds, count, engine)
  if (!is.null(learned)) {
    edges <- c(edges, list(cpp_edges(learned, count)$broad))
    # That view has seen the labels that test it, so it starts with the weight of a centred one.
    weights <- c(weights, max(weights[centred]))
  }
  shares <- cpp_spread_classes(edges, weights, seeds, engine)
  labels <- with_new_classes(max.col(shares, "first"), blind, seeds, k)
  if (isTRUE(max(labels) > k)) {
    labels <- cpp_merge_down(edges[[best]], labels, coordinates, k, ncol(shares), engine)
  } else if (isTRUE(max(labels) < k)) {
    labels <- with_singletons(labels, apply(shares, 1, max), seeds$nodes, k)
  }
  class <- replace(labels, labels > ncol(shares), NA)
  list(cluster = labels, share = shares[cbind(seq_along(labels), class)])
}

# The `propagated` classes, except that the `blind` clusters with few known samples become new
# classes after those, as far as `k` leaves room.
with_new_classes <- function(propagated, blind, seeds, k) {
  classes <- max(seeds$classes)
  sizes <- tabulate(blind)
  counts <- cross_table(blind[seeds$nodes], seeds$classes, length(sizes), classes)
  reached <- cross_table(blind, propagated, length(sizes), classes)
  # A class's home is the cluster with most of its known samples, or of equals the one that it has
  # spread over most. It claims another by its density of those samples, relative to the home's.
  homes <- apply(counts + reached / (sizes + 1), 2, which.max)
  density <- counts / sizes
  claims <- apply(t(density) / density[cbind(homes, seq_len(classes))], 2, max)
  room <- (k %||% Inf) - classes
  is_new <- room > 0 & claims < 1 / 3 & (rank(claims, ties.method = "first") <= room | claims == 0)
  labels <- replace(ifelse(is_new[blind], classes + blind, propagated), seeds$nodes, seeds$classes)
  match(labels, union(seq_len(classes), labels))
}

# Makes up `k` clusters from the nodes of the lowest `certainty` that are not `known`.
with_singletons <- function(labels, certainty, known, k) {
  nodes <- order(replace(certainty, known, Inf))
  # Each cluster keeps a node.
  spare <- setdiff(nodes[duplicated(labels[nodes], fromLast = TRUE)], known)
  chosen <- utils::head(spare, k - max(labels))
  replace(labels, chosen, max(labels) + seq_along(chosen))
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
