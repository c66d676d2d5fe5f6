# The step that describes images and series by their local patterns, which a small shift hardly
# changes, and gives them coordinates along the leading directions of those features.

step_patterns <- function() {
  new_step(learn_patterns, apply_patterns, function(step) "described by local patterns")
}

local_directions <- 128L

# The samples from which the patterns and their directions are learnt.
local_training <- 2500L

learn_patterns <- function(chunk, data, seen, engine) {
  training <- as_dense(rows_in_memory(chunk$x, evenly(seq_len(nrow(chunk$x)), local_training)))
  # Aligning batches leaves the mean of their fixed patterns in every sample, where it would hide
  # the samples' own edges. So each value is measured from the low end of its column.
  floor <- if (!is.null(data$steps[["batch"]])) apply(training, 2, stats::quantile, floor_share)
  training <- above_floor(training, floor)
  patterns <- local_recipe(data$order, training, engine)
  features <- cpp_local_features(training, patterns, engine)
  step <- c(cpp_directions(features, local_directions, engine), list(turned = TRUE))
  step[c("patterns", "floor")] <- list(patterns, floor)
  if (nrow(training) == nrow(chunk$x)) {
    step$chunk <- utils::modifyList(chunk, cpp_project(features, step$u, engine))
  }
  step
}

floor_share <- 0.1

above_floor <- function(block, floor) {
  if (is.null(floor)) block else block - rep(unname(floor), each = nrow(block))
}

# In parts, since the features of all samples can outgrow the data. A `unit` divides the values.
apply_patterns <- function(step, chunk, engine) {
  found <- join_chunks(lapply(in_groups(seq_len(nrow(chunk$x)), 5000L), function(some) {
    part <- above_floor(rows_in_memory(chunk$x, some, engine), step[["floor"]])
    if (!is.null(step[["unit"]])) {
      part <- part / step$unit
    }
    cpp_project(cpp_local_features(part, step$patterns, engine), step$u, engine)
  }))
  replace(chunk, names(found), found)
}

# All that cpp_local_features() needs, as plain data. `training` is a dense matrix of a few hundred
# samples in the unit of the blocks to come. A series has as many channels as its length fits in a
# row.
local_recipe <- function(shape, training, engine) {
  training <- unname(rows_in_memory(training, evenly(fixed_order(training), 1024), engine))
  if (length(shape) == 1) series_recipe(shape, training, engine) else image_recipe(shape, training)
}

# How the core reads a row: planes of `stored` size are averaged down to `size`, and each channel
# is shifted and scaled so that the two `limits` of its values become 0 and 1.
pattern_layout <- function(training, stored, size, limits) {
  plane <- prod(stored)
  ends <- vapply(seq(0, ncol(training) - 1, plane), function(before) {
    limits(training[, before + spread_indices(plane, 256)])
  }, double(2))
  scales <- ends[2, ] - ends[1, ]
  list(
    stored = as.integer(stored), size = as.integer(size), offsets = ends[1, ],
    scales = replace(scales, scales == 0, 1), fill = colMeans(training)
  )
}

image_recipe <- function(shape, training) {
  stored <- shape[1:2]
  size <- share_between_axes(stored, 32^2)
  layout <- pattern_layout(training, stored, size, function(values) {
    # A few hot pixels must not press all others into one tone.
    ends <- stats::quantile(values, c(0.001, 0.999), names = FALSE)
    if (ends[2] > ends[1]) ends else range(values)
  })
  pooling <- function(points) {
    grid <- share_between_axes(size, points)
    list(down = pooling_weights(size[1], grid[1]), across = pooling_weights(size[2], grid[2]))
  }
  # Tones tell objects and faces apart, but with more weight they blur strokes and gestures.
  c(list(kind = "image", edges = pooling(7^2), tones = pooling(2^2), tone_weight = 0.5), layout)
}

# A size of about `total` cells in the proportions of `size`, and no larger than it.
share_between_axes <- function(size, total) {
  round(pmax(1, pmin(size, total, size * sqrt(total / prod(size)))))
}

# A Gaussian for each of `points` evenly spaced points, in columns. They overlap, so that an edge
# moves smoothly from one point to the next.
pooling_weights <- function(pixels, points) {
  spacing <- pixels / points
  distances <- outer((seq_len(pixels) - 0.5) / spacing, seq_len(points) - 0.5, "-") / 0.6
  weights <- exp(-distances^2 / 2) * (abs(distances) < 4)
  weights / rep(colSums(weights), each = pixels)
}

series_recipe <- function(length, training, engine) {
  size <- min(length, 4096)
  layout <- pattern_layout(training, c(length, 1), c(size, 1), function(values) {
    mean(values) + c(0, mean(abs(values - mean(values))))
  })
  # From windows of nine values in a row to one that spans the series.
  steps <- as.integer(round(max(1, (size - 1) / 8)^(0:7 / 7)))
  recipe <- c(list(kind = "series", steps = steps), layout)
  c(recipe, list(shapes = cpp_series_shapes(training, recipe, engine)))
}
