# Speed as ratios within one run.
#
#   Rscript inst/benchmarks/speed.R DATA --openblas=/path/libopenblas.so.0 [--only=fields,mnist]
#
# Run it from a source checkout, which has the plain R solvers. Each measurement takes a new
# process, into which OpenBLAS is preloaded. Times are processor seconds on one thread, which other
# work on the machine hardly changes.

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "script.R"))
command <- read_command("inst/benchmarks/speed.R", only = "all", openblas = "", cells = 1e7)
if (!file.exists(command$openblas)) {
  message("No --openblas library was given, so every row uses R's own BLAS.")
}

# Calls the function `name` of the timings*.R files in a new process.
measure <- function(name, ...) {
  preload <- if (file.exists(command$openblas)) command$openblas else ""
  rows <- callr::r(
    function(here, name, ...) {
      library(deeplrr)
      library(Matrix)
      options(deeplrr.threads = 1)
      plain <- file.path(here, "../../tests/testthat", "helper-oracle.R")
      scripts <- c("script.R", "cases.R", "peers.R", list.files(here, "^timings"))
      for (file in c(plain, file.path(here, scripts))) source(file)
      get(name)(...)
    },
    list(here, name, command$data, ...),
    env = c(LD_PRELOAD = preload, OPENBLAS_NUM_THREADS = "1"), show = TRUE
  )
  data.frame(rows, blas = if (nzchar(preload)) "OpenBLAS" else "R's own")
}

benchmarks <- list(
  fields = function() measure("time_fields"),
  mnist = function() rbind(measure("time_peer", "mnist"), measure("time_default", "mnist")),
  millions = function() do.call(rbind, Map(measure, "time_millions", c(5e5, 5e6, 5e6), c(1, 1, 4))),
  disk = function() {
    file <- tempfile(fileext = ".h5")
    on.exit(unlink(paste0(file, c("", ".rds"))))
    measure("write_cells", file, command$cells)
    measure("time_disk", file)
  },
  kernels = function() measure("time_kernels"),
  oracle = function() measure("time_oracle")
)
for (name in chosen(command$only, names(benchmarks))) {
  rows <- benchmarks[[name]]()
  if ("seconds" %in% names(rows)) {
    rows$time_ratio <- rows$seconds / rows$seconds[match(rows$case, rows$case)]
  }
  print(write_table(rows, paste0("speed-", name), command), digits = 4, row.names = FALSE)
}
