# How the core runs: backend, threads and progress.

session <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  session$process <- Sys.getpid()
}

#' Which matrix routines are in use
#'
#' The heavy products and factorisations have three implementations, which agree to rounding
#' error:
#'
#' * `"avx2"`: Eigen with AVX2 and FMA, on x86-64 processors that have them, except on Windows.
#' * `"portable"`: Eigen at the compiler's default instruction set.
#' * `"blas"`: the BLAS and LAPACK that R is linked to. That library sets its own number of
#'   threads. Work in single precision still goes through Eigen.
#'
#' The default is `"avx2"` where it is available, because it keeps pace with a tuned BLAS and
#' obeys `threads`. Elsewhere it is `"blas"` if the library's file name shows a tuned one
#' (OpenBLAS, MKL, Accelerate, BLIS, FlexiBLAS, Arm Performance Libraries), and `"portable"`
#' if not. Set `options(deeplrr.backend = )` to choose for yourself.
#'
#' @return A list: `backend`, the one in use; `available`, those that can run here; `openmp`,
#'   whether threads are available; and `blas`, the path of R's BLAS.
#' @examples
#' deeplrr_backend()
#' @export
deeplrr_backend <- function() {
  capabilities <- cpp_capabilities()
  available <- c(if (capabilities[["avx2"]]) "avx2", "portable", "blas")
  blas <- extSoftVersion()[["BLAS"]]
  tuned <- grepl("openblas|mkl|accelerate|veclib|blis|flexiblas|armpl", blas, ignore.case = TRUE)
  chosen <- check_choice(
    getOption("deeplrr.backend", "auto"), "options(deeplrr.backend)", c("auto", available)
  )
  if (chosen == "auto") {
    chosen <- if (tuned && !capabilities[["avx2"]]) "blas" else available[1]
  }
  list(backend = chosen, available = available, openmp = capabilities[["openmp"]], blas = blas)
}

ignore_stage <- function(stage) invisible()

new_engine <- function(threads = getOption("deeplrr.threads", 2)) {
  list(backend = deeplrr_backend()$backend, threads = check_count(threads, "threads"))
}

# Shows the current stage on one line, once the work has lasted `delay` seconds.
new_status_line <- function(delay = 2) {
  due <- proc.time()[["elapsed"]] + delay
  shown <- FALSE
  list(
    show = function(stage) {
      now <- proc.time()[["elapsed"]]
      if (now >= due) {
        message(sprintf("\r%-50s", stage), appendLF = FALSE)
        due <<- now + 0.1
        shown <<- TRUE
      }
    },
    clear = function() if (shown) message(sprintf("\r%50s\r", ""), appendLF = FALSE)
  )
}

# Runs `work(engine)` with progress, and gives the core's failures the package's classes.
with_engine <- function(engine, work, progress = getOption("deeplrr.progress", interactive())) {
  # OpenMP's threads do not survive a fork, and waiting for them would hang.
  if (Sys.getpid() != session$process) {
    engine$threads <- 1L
  }
  if (isTRUE(progress)) {
    status <- new_status_line()
    on.exit(status$clear())
    engine$progress <- status$show
  } else {
    engine$progress <- ignore_stage
  }
  tryCatch(
    work(engine),
    `std::bad_alloc` = function(e) abort("memory", "The machine ran out of memory."),
    `C++Error` = function(e) abort("numeric", "The computation failed: ", conditionMessage(e), ".")
  )
}

# left %*% right, or with either one transposed, at the backend's speed.
multiply <- function(left, right, flip_left = FALSE, flip_right = FALSE) {
  with_engine(
    new_engine(), function(engine) cpp_product(left, flip_left, right, flip_right, engine)
  )
}
