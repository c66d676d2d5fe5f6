# The data sets and the random draws from them.
#
# A set is found in the data folder under its name, as an .rds file of list(x, labels, shape), a
# .mat file, or a folder of images with a subfolder per class.

find_set <- function(folder, name) {
  paths <- file.path(folder, paste0(c("", "", "", "fields/"), name, c(".rds", ".mat", "", ".rds")))
  paths[file.exists(paths)][1]
}

read_set <- function(folder, name) {
  path <- find_set(folder, name)
  if (is.na(path)) {
    stop("There is no ", name, ".rds, ", name, ".mat or ", name, "/ in ", folder, call. = FALSE)
  }
  if (dir.exists(path)) {
    return(deeplrr::read_images(path, shape = c(32, 32)))
  }
  set <- if (endsWith(path, ".mat")) deeplrr::read_matlab(path) else readRDS(path)
  if (is.raw(set$x)) {
    set$x <- array(as.integer(set$x), dim(set$x)) / 255
  }
  set
}

has_blocks <- function(set) is.list(set$x) && !is.data.frame(set$x)

keep_rows <- function(set, rows) {
  take <- function(x) x[rows, , drop = FALSE]
  set$x <- if (has_blocks(set)) lapply(set$x, take) else take(set$x)
  set$batch <- set$batch[rows]
  set$labels <- set$labels[rows]
  set
}

# `pick` takes some of the items: sample() random ones, and head() the first.
per_class <- function(set, size, pick = sample) {
  keep_rows(set, unlist(lapply(split(seq_along(set$labels), set$labels), pick, size)))
}

some_classes <- function(set, count, pick = sample) {
  keep_rows(set, which(set$labels %in% pick(unique(set$labels), count)))
}

# Replaces a share of the pixels by uniform noise.
corrupt_pixels <- function(set, percent) {
  hit <- which(stats::runif(length(set$x)) < percent / 100)
  set$clean <- set$x
  set$x[hit] <- stats::runif(length(hit))
  set
}

# The variance is in grey levels from 0 to 255.
add_noise <- function(set, variance) {
  set$x <- set$x + stats::rnorm(length(set$x), sd = sqrt(variance) / 255)
  set
}

# A case is named <set>[[_first]_<size>][_corrupt_<percent> | _noise_<variance>]. The size counts
# classes for umist, images per class for the other image sets, and all samples for mnist. They are
# drawn at random, unless the name asks for the first ones.
parse_case <- function(name) {
  pattern <- "^(.*?)(?:(_first)?_([0-9]+))?(?:_(corrupt|noise)_([0-9]+))?$"
  parts <- regmatches(name, regexec(pattern, name, perl = TRUE))[[1]]
  list(
    set = parts[2], first = nzchar(parts[3]), size = as.double(parts[4]), harm = parts[5],
    level = as.double(parts[6])
  )
}

has_case <- function(folder, names) {
  vapply(names, function(name) !is.na(find_set(folder, parse_case(name)$set)), logical(1))
}

# Rows are shuffled, so that no method gains from the order of the classes.
draw_case <- function(folder, name, draw = 1) {
  case <- parse_case(name)
  set <- read_set(folder, case$set)
  set.seed(draw, kind = "Mersenne-Twister")
  if (!is.na(case$size)) {
    pick <- if (case$first) utils::head else sample
    set <- switch(case$set,
      umist = some_classes(set, case$size, pick),
      mnist = per_class(set, case$size / 10, pick),
      per_class(set, case$size, pick)
    )
  }
  set <- switch(case$harm,
    corrupt = corrupt_pixels(set, case$level),
    noise = add_noise(set, case$level),
    set
  )
  rows <- sample.int(length(set$labels))
  set <- keep_rows(set, rows)
  set$clean <- set$clean[rows, , drop = FALSE]
  set$k <- length(unique(set$labels))
  set
}

# Hopkins155 is many small problems; every other case is one.
draw_problems <- function(folder, name, draw = 1) {
  if (name != "hopkins155") {
    return(list(draw_case(folder, name, draw)))
  }
  lapply(read_set(folder, name), function(set) c(set, k = length(unique(set$labels))))
}

# The sets in the folder `fields`, which has an index.csv of their names, parts, kinds and sizes.
field_sets <- function(folder) utils::read.csv(file.path(folder, "fields", "index.csv"))

# The default is told a set's batches and blocks, but not its field or its shape.
fit_field <- function(set, k) {
  x <- if (has_blocks(set)) do.call(deeplrr::feature_blocks, set$x) else set$x
  deeplrr::deeplrr(x, k, batch = set$batch)
}
