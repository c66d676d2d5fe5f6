# Speed as ratios within one run.
#
#   Rscript inst/benchmarks/speed.R DATA --openblas=/path/libopenblas.so.0 [--only=fields,mnist]
#
# Run it from a source checkout, which has the plain R solvers, on an R with the reference BLAS.
# Each measurement takes a new process, into which OpenBLAS is preloaded where a row says so.

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "script.R"))
command <- read_command("inst/benchmarks/speed.R", only = "all", openblas = "", cells = 1e7)
if (!file.exists(command$openblas)) {
  message("No --openblas library was given, so every row uses R's own BLAS.")
}

# Calls the function `name` of the timings*.R files in a new process.
measure <- function(name, ..., openblas = TRUE, env = NULL) {
  preload <- if (openblas && file.exists(command$openblas)) command$openblas else ""
  rows <- callr::r(
    function(here, name, ...) {
      library(deeplrr)
      library(Matrix)
      plain <- file.path(here, "../../tests/testthat", c("helper-oracle.R", "helper-plain.R"))
      scripts <- c("script.R", "cases.R", "peers.R", list.files(here, "^timings"))
      for (file in c(plain, file.path(here, scripts))) source(file)
      get(name)(...)
    },
    list(here, name, command$data, ...),
    env = c(LD_PRELOAD = preload, env), show = TRUE
  )
  data.frame(rows, blas = if (nzchar(preload)) "OpenBLAS" else "R's own")
}

benchmarks <- list(
  fields = function() measure("time_fields", env = c(OPENBLAS_NUM_THREADS = "1")),
  mnist = function() rbind(measure("time_peer", "mnist"), measure("time_default", "mnist")),
  sizes = function() measure("time_sizes"),
  millions = function() do.call(rbind, Map(measure, "time_millions", c(5e5, 5e6, 5e6), c(1, 1, 4))),
  missing = function() measure("time_missing"),
  disk = function() {
    file <- tempfile(fileext = ".h5")
    on.exit(unlink(paste0(file, c("", ".rds"))))
    measure("write_cells", file, command$cells)
    measure("time_disk", file)
  },
  stages = function() {
    do.call(rbind, lapply(c("orl", "pbmc_facs", "mnist"), measure, name = "time_stages"))
  },
  kernels = function() measure("time_kernels"),
  blas = function() {
    rbind(
      measure("time_default", "yale_b_20"), measure("time_default", "yale_b_20", openblas = FALSE)
    )
  },
  oracle = function() measure("time_oracle"),
  rpca = function() measure("time_rpca")
)
for (name in chosen(command$only, names(benchmarks))) {
  rows <- benchmarks[[name]]()
  if ("seconds" %in% names(rows)) {
    rows$time_ratio <- rows$seconds / rows$seconds[match(rows$case, rows$case)]
  }
  print(write_table(rows, paste0("speed-", name), command), digits = 4, row.names = FALSE)
}
