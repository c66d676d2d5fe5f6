# What a fit says about its blocks of features.

block_table <- function(data) {
  if (!is_joined(data$x)) {
    return(NULL)
  }
  data.frame(
    block = names(data$x$tables), features = tabulate(data$recipe$owner),
    samples = vapply(data$x$tables, nrow, integer(1)),
    prepare = vapply(data$recipe$parts, `[[`, "", "name"),
    weight = vapply(block_frames(data), `[[`, double(1), "weight"), row.names = NULL
  )
}

describe_blocks <- function(data) {
  table <- block_table(data)
  if (!is.null(table)) {
    paste0("Blocks: ", enumerate(sprintf("%s (weight %.2f)", table$block, table$weight), 8), ".")
  }
}

# Moves the block from the start of each marker's name to a column of its own.
name_blocks <- function(markers, data) {
  if (!is_joined(data$x)) {
    return(markers)
  }
  block <- names(data$x$tables)[data$recipe$owner[markers$column]]
  markers$feature <- substring(as_utf8(markers$feature), nchar(as_utf8(block)) + 2)
  data.frame(markers[1], block = block, markers[-1])
}

# The columns of those blocks that a sample shows by any value but zero. `prepared` is some rows.
count_like_columns <- function(data, prepared) {
  frames <- block_frames(data)
  unlist(lapply(seq_along(frames), function(i) {
    columns <- which(data$recipe$owner == i)
    filled <- sum(stored_values(take_columns(prepared, columns)) != 0, na.rm = TRUE)
    if (frames[[i]]$data$count_like && filled < 0.9 * nrow(prepared) * length(columns)) columns
  }))
}
