# How well denoise() restores, beside what an R user would do instead.
#
#   Rscript inst/benchmarks/restore.R DATA [--part=images,unseen,new,gaps,scale]
#
# * images: the PSNR on the images and the damage that it was developed on. The peers' threshold,
#   rank and width are picked with the clean images, which no user has.
# * unseen: the same on other images, with other kinds and amounts of damage.
# * new: a quarter of the faces restored by a fit of the others, clean or damaged alike.
# * gaps: plain sets with a fifth of their entries hidden; needs softImpute.
# * scale: time and memory, on one thread. The memory is read from Linux.

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("script.R", "cases.R", "damage.R")) source(file.path(here, file))
library(deeplrr)
options(deeplrr.threads = 1)

command <- read_command("inst/benchmarks/restore.R", part = "all")
quietly <- function(work) suppressMessages(suppressWarnings(work))
cpu_seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self")])

over_cases <- function(sets, kinds, measure) {
  jobs <- expand.grid(damage = kinds, case = sets, stringsAsFactors = FALSE)[2:1]
  rows <- Map(function(name, damage) {
    quietly(measure(damaged_case(command$data, name, damage), occlusions = damage == "block"))
  }, jobs$case, jobs$damage)
  data.frame(jobs, do.call(rbind, rows), row.names = NULL)
}

measure_images <- function(case, occlusions) {
  seconds <- cpu_seconds(restored <- denoise(case$x, case$shape, occlusions = occlusions))
  c(peer_psnr(case), denoise = psnr(restored, case$clean), seconds = seconds)
}

developed_on <- function() {
  first <- names(damages)[1:7]
  later <- c("none", "impulse_10", "gaussian", names(damages)[-(1:7)])
  rbind(
    over_cases(c("orl", "coil100_5"), names(damages), measure_images),
    over_cases("yale_b_10", first, measure_images),
    over_cases(c("orl/4", "mnist_2000/400", "cells"), later, measure_images)
  )
}

unseen_sets <- c("umist/100", "fashion_mnist/150", "sign_digits/20", "warp_ar/6", "usps/300")

measure_new <- function(case, occlusions) {
  new <- seq_len(nrow(case$x) %/% 4)
  cleaned <- function(x) {
    fit <- deeplrr(x[-new, ], 2, shape = case$shape)
    predict(fit, case$x[new, ], type = "cleaned", occlusions = occlusions)
  }
  found <- list(
    alone = denoise(case$x[new, ], case$shape, occlusions = occlusions),
    fit_of_damaged = cleaned(case$x), fit_of_clean = cleaned(case$clean)
  )
  vapply(found, psnr, double(1), case$clean[new, ])
}

# The mean of the ten nearest rows that have the value.
nearest_filled <- function(x) {
  seen <- 1 - is.na(x)
  zeroed <- replace(x, is.na(x), 0)
  squares <- tcrossprod(zeroed^2, seen)
  distances <- (squares + t(squares) - 2 * tcrossprod(zeroed)) / tcrossprod(seen)
  for (i in seq_len(nrow(x))) {
    near <- order(distances[i, ])
    for (j in which(seen[i, ] == 0)) {
      zeroed[i, j] <- mean(x[utils::head(near[seen[near, j] == 1], 10), j])
    }
  }
  zeroed
}

# The error in the hidden entries of standardised columns, where 1 is that of the columns' means.
# softImpute's penalty is picked with the hidden values.
measure_gaps <- function(name) {
  x <- read_set(command$data, name)$x
  set.seed(1, kind = "Mersenne-Twister")
  x <- as.matrix(x[sample.int(nrow(x), min(nrow(x), 500)), ])
  spread <- apply(x, 2, stats::sd)
  clean <- unname(scale(x[, utils::head(order(-spread), min(500, sum(spread > 0)))])[, ])
  hidden <- matrix(stats::runif(length(clean)) < 0.2, nrow(clean))
  hidden[rowSums(!hidden) == 0, 1] <- FALSE
  x <- replace(clean, hidden, NA)
  error <- function(filled) sqrt(mean((filled - clean)[hidden]^2) / mean(clean[hidden]^2))
  soft <- vapply(softImpute::lambda0(x) * c(0.3, 0.1, 0.03, 0.01), function(lambda) {
    fit <- softImpute::softImpute(x, min(dim(x) - 1, 48), lambda)
    error(softImpute::complete(x, fit))
  }, double(1))
  data.frame(
    name = name, samples = nrow(x), features = ncol(x), soft_impute = min(soft),
    nearest = error(nearest_filled(x)), denoise = error(denoise(x, NA))
  )
}

# The first complete sets of numbers of each kind, among those that no default was chosen on.
gap_sets <- function() {
  index <- field_sets(command$data)
  kinds <- c("table", "bulk", "spectra", "embedding", "cytometry", "single_cell")
  index <- index[index$part == "check" & index$kind %in% kinds, ]
  turn <- stats::ave(seq_len(nrow(index)), index$kind, FUN = seq_along)
  usable <- function(name) {
    x <- read_set(command$data, name)$x
    !anyNA(x) && (!is.data.frame(x) || all(vapply(x, is.numeric, logical(1))))
  }
  utils::head(Filter(usable, utils::head(index$name[order(turn)], 15)), 10)
}

# A still scene of faces, with a square that moves over it and some noise.
video <- function(frames, shape) {
  faces <- read_set(command$data, "orl")$x
  row <- rep(seq_len(shape[1]) - 1, shape[2])
  column <- rep(seq_len(shape[2]) - 1, each = shape[1])
  scene <- faces[cbind(1 + row %/% 32 + 15 * (column %/% 32), 1 + row %% 32 + 32 * (column %% 32))]
  t(vapply(seq_len(frames), function(i) {
    corner <- c(i * 0.37, i * 0.13) %% 1 * 0.8 * shape
    object <- abs(row - corner[1] - 20) < 20 & abs(column - corner[2] - 20) < 20
    replace(scene, object, 1) + stats::rnorm(length(scene), 0, 0.02)
  }, scene))
}

resident_bytes <- function(field) {
  line <- grep(paste0("^", field), readLines("/proc/self/status"), value = TRUE)
  1024 * as.double(gsub("\\D", "", line))
}

# The memory is the process's peak beyond what it held before, so it counts the core's too.
measure_scale <- function(data, x, shape) {
  force(x)
  gc()
  writeLines("5", "/proc/self/clear_refs")
  before <- resident_bytes("VmRSS")
  seconds <- cpu_seconds(quietly(denoise(x, shape)))
  peak <- resident_bytes("VmHWM") - before
  data.frame(
    data = data, samples = nrow(x), pixels = ncol(x), seconds = seconds,
    microseconds_per_pixel = 1e6 * seconds / length(x), bytes_per_pixel = peak / length(x)
  )
}

measure_scales <- function() {
  set.seed(1, kind = "Mersenne-Twister")
  digits <- damages$impulse_10(read_set(command$data, "mnist")$x)
  rows <- lapply(c(7000, 70000), function(count) {
    measure_scale("digits", digits[seq_len(count), ], c(28, 28))
  })
  frames <- lapply(list(c(100, 240, 320), c(100, 480, 640)), function(size) {
    measure_scale("video", video(size[1], size[-1]), size[-1])
  })
  do.call(rbind, c(rows, frames))
}

parts <- list(
  images = developed_on,
  unseen = function() over_cases(unseen_sets, names(unseen_damages), measure_images),
  new = function() over_cases("orl/200", names(damages)[2:7], measure_new),
  gaps = function() do.call(rbind, lapply(gap_sets(), function(name) quietly(measure_gaps(name)))),
  scale = measure_scales
)
for (part in chosen(command$part, names(parts))) {
  print(write_table(parts[[part]](), paste0("restore-", part), command))
}
