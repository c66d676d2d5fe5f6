# How the core runs: backend, threads and progress.

#' Which matrix routines are in use
#'
#' The heavy products and factorisations have five implementations, which agree to rounding error.
#'
#' * `"avx512"` and `"avx2"`: the package's own routines for x86-64 processors with those
#'   instructions. Windows has `"avx2"` only.
#' * `"neon"`: the same routines for 64-bit ARM processors, such as Apple's.
#' * `"portable"`: the same routines at the compiler's default instruction set.
#' * `"blas"`: the BLAS and LAPACK that R is linked to. That library sets its own number of
#'   threads. Work in single precision, and work that is already shared among threads, still goes
#'   through the package's routines.
#'
#' The default is the first of these that can run, so it is never `"blas"` and always obeys
#' `threads`. Set `options(deeplrr.backend = )` to choose for yourself. `"blas"` may pay where R
#' has a tuned library and only `"portable"` is available besides.
#'
#' @return A list: `backend`, the one in use; `available`, those that can run here; and `blas`, the
#'   path of R's BLAS.
#' @examples
#' deeplrr_backend()
#' @export
deeplrr_backend <- function() {
  list(
    backend = chosen_backend(), available = available_backends(), blas = extSoftVersion()[["BLAS"]]
  )
}

available_backends <- function() c(cpp_kernels(), "blas")

chosen_backend <- function() {
  choices <- c("auto", available_backends())
  chosen <- check_choice(getOption("deeplrr.backend", "auto"), "options(deeplrr.backend)", choices)
  if (chosen == "auto") choices[2] else chosen
}

ignore_stage <- function(stage) invisible()

new_engine <- function(threads = getOption("deeplrr.threads", 2)) {
  list(backend = chosen_backend(), threads = check_count(threads, "threads"))
}

quiet_engine <- function(...) c(new_engine(...), progress = ignore_stage)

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

# Runs `work(engine)` with progress, and gives the core's failures the package's classes. Any
# engine that the work makes for itself has the same threads.
with_engine <- function(engine, work, progress = getOption("deeplrr.progress", interactive())) {
  before <- options(deeplrr.threads = engine$threads)
  on.exit(options(before))
  if (isTRUE(progress)) {
    status <- new_status_line()
    on.exit(status$clear(), add = TRUE)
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

# A list of `u`, `s` and `v`, without the singular values that are only rounding error.
thin_svd <- function(x) with_engine(new_engine(), function(engine) cpp_svd(x, engine))
