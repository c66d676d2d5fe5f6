# Speed as ratios within one run.
#
#   Rscript inst/benchmarks/speed.R DATA --openblas=/path/libopenblas.so.0 [--only=oracle,peers]
#
# Run it from a source checkout, which has the plain R solvers, on an R with the reference BLAS.
# Each measurement takes a new process, into which OpenBLAS is preloaded where a row says so.

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "script.R"))
command <- read_command("inst/benchmarks/speed.R", only = "all", openblas = "")
if (!file.exists(command$openblas)) {
  message("No --openblas library was given, so every row uses R's own BLAS.")
}

# Calls the function `name` of timings.R in a new process.
measure <- function(name, ..., openblas = TRUE) {
  preload <- if (openblas && file.exists(command$openblas)) command$openblas else ""
  rows <- callr::r(
    function(here, name, ...) {
      library(deeplrr)
      plain <- file.path(here, "../../tests/testthat", c("helper-oracle.R", "helper-plain.R"))
      for (file in c(plain, file.path(here, c("script.R", "cases.R", "timings.R")))) source(file)
      get(name)(...)
    },
    list(here, name, command$data, ...),
    env = c(LD_PRELOAD = preload), show = TRUE
  )
  data.frame(rows, blas = if (nzchar(preload)) "OpenBLAS" else "R's own")
}

benchmarks <- list(
  oracle = function() measure("time_oracle"),
  blas = function() {
    rbind(
      measure("time_default", "yale_b_20"), measure("time_default", "yale_b_20", openblas = FALSE)
    )
  },
  rate = function() measure("time_solver", openblas = FALSE),
  peers = function() rbind(measure("time_peers", "yale_b_10"), measure("time_peers", "yale_b")),
  latlrr = function() measure("time_latlrr"),
  rpca = function() measure("time_rpca"),
  scale = function() {
    do.call(
      rbind, lapply(c("mnist_7000", "mnist"), measure, name = "time_default", openblas = FALSE)
    )
  }
)
for (name in chosen(command$only, names(benchmarks))) {
  rows <- benchmarks[[name]]()
  if ("seconds" %in% names(rows)) {
    rows$time_ratio <- rows$seconds / rows$seconds[match(rows$case, rows$case)]
  }
  if (name == "scale") {
    rows$time_ratio <- rows$seconds / rows$seconds[1]
  }
  print(write_table(rows, paste0("speed-", name), command), digits = 4, row.names = FALSE)
}
