# How well denoise() restores, beside what an R user would do instead.
#
#   Rscript inst/benchmarks/restore.R DATA [--part=images,new,gaussian,gaps,clusters,scale]
#
# * images: the PSNR of six kinds of damage. The peers' threshold and rank are picked with the clean
#   images, which no user has.
# * new: a quarter of the images restored by a fit of the others, clean or damaged alike.
# * gaussian: non-local means and wavelets of scikit-image, which `--python` must have.
# * gaps: plain sets with a fifth of their entries hidden; needs softImpute.
# * clusters: the adjusted Rand index of deeplrr() before and after denoise().
# * scale: time and memory, on one thread.

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("script.R", "cases.R", "damage.R")) source(file.path(here, file))
library(deeplrr)
options(deeplrr.threads = 1)

command <- read_command("inst/benchmarks/restore.R", part = "all", python = "python3")
sets <- Filter(function(name) has_case(command$data, name), c("orl", "yale_b_10", "coil100_5"))
quietly <- function(work) suppressMessages(suppressWarnings(work))
cpu_seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self")])

over_cases <- function(kinds, measure) {
  jobs <- expand.grid(damage = kinds, case = sets, stringsAsFactors = FALSE)[2:1]
  rows <- Map(function(name, damage) {
    case <- damaged_case(command$data, name, damage)
    quietly(measure(c(case, name = name, damage = damage)))
  }, jobs$case, jobs$damage)
  data.frame(jobs, do.call(rbind, rows), row.names = NULL)
}

# The parts share their results. Each is a list of its `value` and its `seconds`.
done <- new.env()
once <- function(key, work) {
  key <- paste(key, collapse = " ")
  if (is.null(done[[key]])) {
    seconds <- cpu_seconds(work)
    done[[key]] <- list(value = work, seconds = seconds)
  }
  done[[key]]
}

restored <- function(case) once(c("x", case$name, case$damage), denoise(case$x, case$shape))

clustered <- function(case) {
  once(c("labels", case$name, case$damage), labels(deeplrr(case$x, case$k, shape = case$shape)))
}

measure_images <- function(case) {
  low_rank <- fitted(robust_pca(case$x, tol = 1e-5))
  c(
    peer_psnr(case), robust_pca = psnr(low_rank, case$clean),
    denoise = psnr(restored(case)$value, case$clean), seconds = restored(case)$seconds,
    fit_seconds = clustered(case)$seconds
  )
}

measure_new <- function(case) {
  new <- seq_len(nrow(case$x) %/% 4)
  fit_of <- function(x) deeplrr(x[-new, ], 2, shape = case$shape)
  cleaned <- function(fit) predict(fit, case$x[new, ], type = "cleaned")
  found <- list(
    together = restored(case)$value[new, ], fit_of_damaged = cleaned(fit_of(case$x)),
    fit_of_clean = cleaned(once(c("fit", case$name), fit_of(case$clean))$value)
  )
  vapply(found, psnr, double(1), case$clean[new, ])
}

# Both filters are told the true level of noise, and non-local means gets its best strength.
measure_gaussian <- function(case) {
  file <- tempfile()
  on.exit(unlink(file))
  writeBin(c(t(case$x), t(case$clean)), file)
  scores <- system2(
    command$python, shQuote(c(file.path(here, "restore.py"), file, case$shape, 0.1)), stdout = TRUE
  )
  c(
    stats::setNames(as.double(scores), c("nonlocal_means", "wavelets")),
    denoise = psnr(restored(case)$value, case$clean)
  )
}

measure_clusters <- function(case) {
  after <- labels(deeplrr(restored(case)$value, case$k, shape = case$shape))
  score <- function(found) cluster_scores(found, case$labels)[["ari"]]
  c(damaged = score(clustered(case)$value), restored = score(after))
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

# The memory is R's own, beyond the data. The core adds a part that does not grow with the samples.
measure_scale <- function(data, x, shape) {
  force(x)
  before <- sum(gc(reset = TRUE)[, 2])
  seconds <- cpu_seconds(quietly(denoise(x, shape)))
  peak <- sum(gc()[, 6]) - before
  data.frame(
    data = data, samples = nrow(x), pixels = ncol(x), seconds = seconds,
    microseconds_per_pixel = 1e6 * seconds / length(x), bytes_per_pixel = 2^20 * peak / length(x)
  )
}

measure_scales <- function() {
  set.seed(1, kind = "Mersenne-Twister")
  digits <- damages$impulse_10(read_set(command$data, "mnist")$x)
  rows <- lapply(c(7000, 70000), function(count) {
    measure_scale("digits", digits[seq_len(count), ], c(28, 28))
  })
  frames <- lapply(list(c(100, 240, 320), c(25, 480, 640), c(100, 480, 640)), function(size) {
    measure_scale("video", video(size[1], size[-1]), size[-1])
  })
  do.call(rbind, c(rows, frames))
}

parts <- list(
  images = function() over_cases(names(damages), measure_images),
  new = function() over_cases(names(damages)[-1], measure_new),
  gaussian = function() over_cases("gaussian", measure_gaussian),
  gaps = function() do.call(rbind, lapply(gap_sets(), function(name) quietly(measure_gaps(name)))),
  clusters = function() over_cases(names(damages), measure_clusters),
  scale = measure_scales
)
for (part in chosen(command$part, names(parts))) {
  print(write_table(parts[[part]](), paste0("restore-", part), command))
}
