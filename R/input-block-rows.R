# Which rows of several blocks are the same sample.

# The numbers of a block's samples, with their names if they have any.
sample_rows <- function(block) {
  names <- if (is.data.frame(block)) own_rows(block) else rownames(block)
  stats::setNames(seq_len(NROW(block)), if (is_listing(block)) names(block) else names)
}

# The names of all `samples`, and their `indices` among each block's `rows`, or NA. `rows` holds the
# sample_rows() of each block.
match_blocks <- function(rows) {
  names <- Filter(Negate(is.null), lapply(rows, names))
  if (length(names) < length(rows)) {
    if (length(unique(lengths(rows))) > 1) {
      abort(
        "input", "The blocks must have the same samples in rows, or all have row names. They have ",
        enumerate(paste0(lengths(rows), " (", ticked(names(rows)), ")")), " rows."
      )
    }
    check_same_order(names, "row names")
    return(list(samples = c(names, list(NULL))[[1]], indices = lapply(rows, unname)))
  }
  pair <- function(wanted, given, block) {
    pair_names(wanted, given, "The blocks", where = paste(" in", ticked(block)))
  }
  samples <- names[[1]]
  for (block in names(names)[-1]) {
    own <- names[[block]]
    blamed <- if (anyDuplicated(own)) block else names(names)[1]
    samples <- c(samples, own[is.na(pair(own, samples, blamed))])
  }
  indices <- stats::setNames(Map(pair, list(samples), names, names(names)), names(names))
  check_block_names(names, indices)
  list(samples = samples, indices = indices)
}

# A block must share some names with the others, and not spell any of theirs in another way.
check_block_names <- function(names, indices) {
  holders <- Reduce(`+`, lapply(indices, Negate(is.na)))
  for (i in seq_along(names)[any(holders < length(names))]) {
    others <- unlist(names[-i], use.names = FALSE)
    block <- ticked(names(names)[i])
    near <- near_miss(names[[i]], others)
    alone <- holders[!is.na(indices[[i]])] == 1
    if (all(alone)) {
      abort(
        "input", "Blocks are matched by row name, and ", block, " has no name in common with the ",
        "others: its first is ", ticked(names[[i]][1]), ", and theirs ", ticked(others[1]), ".",
        near, " Samples must be rows. Remove the names to match by position."
      )
    }
    if (!is.null(near)) {
      refuse_data(
        "Blocks are matched by row name, and ", sum(alone), " names of ", block,
        " are in no other block.", near, " Spell them alike."
      )
    }
  }
}

# Rows are about to be matched by position. Stops if the `keys` of two blocks contradict that.
check_same_order <- function(keys, what) {
  keys <- lapply(keys, identity_keys)
  for (block in names(keys)[-1]) {
    own <- keys[[block]]
    differ <- if (length(own) == length(keys[[1]])) which(own != keys[[1]] & own %in% keys[[1]])
    if (length(differ) > 0) {
      abort(
        "input", "The ", what, " of ", ticked(names(keys)[1]), " and ", ticked(block),
        " disagree: row ", differ[1], " is ", ticked(keys[[1]][differ[1]]), " and ",
        ticked(own[differ[1]]), ". Give every block distinct row names, or sort them alike."
      )
    }
  }
}

# Tables that were read from files name their samples in a column, which becomes their row names.
named_by_identifiers <- function(blocks) {
  found <- lapply(blocks, identifier_columns, linking_column(blocks))
  shared <- unlist(lapply(found, names))
  found <- lapply(found, function(own) {
    utils::head(own[order(
      vapply(own, anyDuplicated, 0L) > 0, !names(own) %in% shared[duplicated(shared)]
    )], 1)
  })
  keyed <- lengths(found) > 0
  if (!any(keyed) || length(blocks) < 2) {
    return(blocks)
  }
  keys <- Map(function(own, block) {
    unlist(own, use.names = FALSE) %||%
      if (is_container(block)) colnames(block) else names(sample_rows(block_by_sample(block)))
  }, found, blocks)
  columns <- vapply(found[keyed], names, "")
  repeats <- any(vapply(keys[keyed], anyDuplicated, 0L) > 0)
  if (repeats || !are_linked(keys)) {
    check_same_order(keys[keyed][columns == columns[1]], paste("columns", ticked(columns[1])))
    return(blocks)
  }
  inform("paired", "Matched the rows of the blocks by ", enumerate(ticked(unique(columns))), ".")
  blocks[keyed] <- Map(function(block, column, names) {
    block <- if (is.data.frame(block)) as.data.frame(block) else block
    `rownames<-`(block[, colnames(block) != column, drop = FALSE], names)
  }, blocks[keyed], columns, keys[keyed])
  blocks
}

# Whether every block has names, and those of each are, or nearly are, among the others'.
are_linked <- function(keys) {
  all(vapply(seq_along(keys), function(i) {
    others <- unlist(keys[-i], use.names = FALSE)
    any(keys[[i]] %in% others) || !is.null(near_miss(keys[[i]], others))
  }, logical(1)))
}

has_named_columns <- function(block) {
  inherits(block, c("data.frame", "matrix")) && length(colnames(block)) > 1
}

# Under any name, the one column in which the first two tables hold mostly the same distinct whole
# numbers. Measurements do not agree so, and ranks do in many columns.
linking_column <- function(blocks) {
  tables <- utils::head(Filter(has_named_columns, blocks), 2)
  shared <- if (length(tables) == 2) intersect(colnames(tables[[1]]), colnames(tables[[2]]))
  linking <- Filter(function(name) {
    own <- lapply(tables, function(table) table_column(table, match(name, colnames(table))))
    all(vapply(own, can_identify, logical(1), may_repeat = FALSE)) &&
      sum(own[[1]] %in% own[[2]]) >= max(10, 0.8 * min(lengths(own)))
  }, utils::head(shared, 20))
  if (length(linking) == 1) linking
}

# As text: whole numbers or text under a name like `id` or that of the `linking` column, and text
# that differs in every row.
identifier_columns <- function(block, linking) {
  if (!has_named_columns(block)) {
    return(list())
  }
  named <- colnames(block) %in% linking | is_id_name(colnames(block))
  text <- if (is.data.frame(block)) vapply(block, is_text_column, logical(1)) else FALSE
  at <- which(named | text)
  columns <- lapply(stats::setNames(at, colnames(block)[at]), table_column, table = block)
  # Among the words of a wide table, "case" or "patient" is a count.
  usable <- Map(can_identify, columns, named[at] & ncol(block) < 100)
  lapply(columns[unlist(usable)], identity_keys)
}

can_identify <- function(column, may_repeat) {
  whole <- is_text_column(column) || (is.numeric(column) && all(as_doubles(column) %% 1 == 0))
  isTRUE(whole) && !anyNA(column) && (may_repeat || !anyDuplicated(column))
}
