backends <- deeplrr_backend()$available

# Turns progress on, and sends it to `line` in place of the usual status line.
local_status_line <- function(line, frame = parent.frame()) {
  force(line)
  usual <- asNamespace("deeplrr")$new_status_line
  utils::assignInNamespace("new_status_line", function() line, "deeplrr")
  withr::defer(utils::assignInNamespace("new_status_line", usual, "deeplrr"), frame)
  withr::local_options(deeplrr.progress = TRUE, .local_envir = frame)
}

skip_without_processes <- function() {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_not_installed("callr")
}

# Rows, columns and depth on both sides of a register, a tile, a packed block and a thread's share.
product_sizes <- rbind(
  as.matrix(expand.grid(c(1:9, 11:13, 15:17, 23:25), c(1, 3:5, 7:9), c(1, 9))),
  cbind(c(143:145, 289), c(63:65, 129), c(255:257, 513)),
  cbind(c(33, 7, 70), 1, c(17, 31, 259)),
  c(577, 5, 3), c(5, 577, 3), c(610, 70, 90), c(3, 5, 8193), c(3, 1, 8193),
  c(0, 3, 2), c(3, 0, 2), c(3, 2, 0)
)

for (backend in backends) {
  test_that(paste("products are R's own at awkward sizes on", backend), {
    withr::local_seed(1)
    engine <- test_engine(backend)
    # Sums of small whole numbers are exact in any order.
    draw <- function(rows, cols) matrix(sample(c(-9:-1, 1:9), rows * cols, TRUE) + 0, rows, cols)
    agrees <- apply(product_sizes, 1, function(size) {
      a <- draw(size[1], size[3])
      b <- draw(size[3], size[2])
      products <- list(
        cpp_product(a, FALSE, b, FALSE, engine), cpp_product(t(a), TRUE, b, FALSE, engine),
        cpp_product(a, FALSE, t(b), TRUE, engine), cpp_product(t(a), TRUE, t(b), TRUE, engine)
      )
      all(vapply(products, identical, TRUE, a %*% b))
    })
    expect_identical(apply(product_sizes, 1, toString)[!agrees], character())

    a <- matrix(rnorm(61 * 90), 61)
    expect_equal(cpp_product(a, FALSE, a, TRUE, engine), tcrossprod(a), tolerance = 1e-13)
    expect_error(cpp_product(a, FALSE, a, FALSE, engine), "do not conform")
  })

  test_that(paste("SVDs are R's own at awkward sizes on", backend), {
    withr::local_seed(1)
    engine <- test_engine(backend)
    for (rank in c(1:5, 8:10, 17, 31:34, 65, 97)) {
      a <- matrix(rnorm(rank * (rank + 7)), rank)
      a <- if (rank %% 2 == 0) t(a) else a
      parts <- cpp_svd(a, engine)
      expect_equal(parts$s, svd(a)$d)
      expect_equal(parts$u %*% (parts$s * t(parts$v)), a)
      expect_equal(crossprod(parts$u), diag(rank))
    }
    orthonormal <- function(rows) qr.Q(qr(matrix(rnorm(rows * 20), rows)))
    powers <- seq(0, -9, length.out = 20)
    graded <- orthonormal(610) %*% (10^powers * t(orthonormal(90)))
    expect_equal(log10(cpp_svd(graded, engine)$s), powers, tolerance = 1e-5)
  })
}

test_that("the SVD is right for repeated, close and graded singular values", {
  withr::local_seed(1)
  turn <- qr.Q(qr(matrix(rnorm(90^2), 90)))
  spectra <- list(
    rep(1, 90), rep(3:1, each = 30), 2 - 1e-14 * 1:90, 2 - 1e-8 * 1:90, 0.8^(1:90), 90:1
  )
  for (s in spectra) {
    for (x in list(diag(s), turn %*% (s * t(turn)))) {
      parts <- cpp_svd(x + 0, test_engine())
      expect_equal(parts$s, s, tolerance = 1e-12)
      expect_lt(max(abs(crossprod(parts$u) - diag(90))), 1e-12)
      expect_lt(relative_error(parts$u %*% (parts$s * t(parts$v)), x), 1e-12)
    }
  }
})

test_that("every backend gives the same fit", {
  x <- simulated(size = 30, noise = 0.05)$x
  fits <- lapply(backends, function(backend) {
    withr::local_options(deeplrr.backend = backend)
    expect_equal(deeplrr_backend()$backend, backend)
    list(deeplrr(x, 3), deeplrr(x, 3, 2, 0.1, 2, preset = "paper"), latlrr(x, 3))
  })
  for (other in fits[-1]) {
    expect_equal(lapply(other, coef, 1), lapply(fits[[1]], coef, 1), tolerance = 1e-4)
    expect_equal(lapply(other, labels), lapply(fits[[1]], labels))
  }
  withr::local_options(deeplrr.backend = "gpu")
  expect_refusal(deeplrr(x, 3), "argument", "deeplrr.backend")
})

test_that("the result does not depend on the number of threads", {
  fits <- lapply(1:2, function(threads) deeplrr(optdigits$x[1:600, ], 10, threads = threads))
  expect_identical(labels(fits[[1]]), labels(fits[[2]]))
  expect_identical(fitted(fits[[1]]), fitted(fits[[2]]))
})

test_that("a fit has as many threads as asked for, and leaves none behind", {
  skip_on_cran()
  # Under wine this folder exists, but is that of wine's server.
  skip_on_os("windows")
  skip_if_not(dir.exists("/proc/self/task"), "threads cannot be counted here")
  skip_if_not(isTRUE(parallel::detectCores() >= 2), "there is one processor")
  # A thread stays listed for a moment after it has been joined.
  count_threads <- function(expected) {
    for (attempt in 1:100) {
      count <- length(dir("/proc/self/task"))
      if (count <= expected) break
      Sys.sleep(0.01)
    }
    count
  }
  x <- optdigits$x[1:600, ]
  before <- count_threads(0)
  count_new <- function(expected) count_threads(before + expected) - before
  watch <- function(stage) if (most <= threads) most <<- max(most, count_new(threads - 1) + 1)
  local_status_line(list(show = watch, clear = function() NULL))
  for (threads in 1:2) {
    most <- 0
    deeplrr(x, 10, layers = 1, threads = threads)
    expect_equal(most, threads)
    expect_equal(count_new(0), 0)
  }
})

test_that("a fit reports its stages on one line, and clears it", {
  x <- simulated()$x
  stages <- character()
  local({
    local_status_line(
      list(show = function(stage) stages <<- c(stages, stage), clear = function() NULL)
    )
    deeplrr(x, 3, layers = 2)
  })
  expected <- c(
    "surveying", "decomposing", "layer 1, iteration", "layer 2, iteration", "neighbours",
    "cutting the graphs", "testing the gaps", "cutting"
  )
  for (stage in expected) {
    expect_match(stages, stage, all = FALSE)
  }

  local_status_line(new_status_line(delay = 0))
  shown <- capture_messages(deeplrr(x, 3))
  expect_match(shown[1], "^\rsurveying the data +$")
  expect_match(shown[length(shown)], "^\r +\r$")
})

test_that("a fit shows no progress before the delay, or when told not to", {
  x <- simulated()$x
  lines <- lapply(c(Inf, 0), new_status_line)
  local_status_line(lines[[1]])
  expect_silent(deeplrr(x, 3))
  local_status_line(lines[[2]])
  withr::local_options(deeplrr.progress = FALSE)
  expect_silent(deeplrr(x, 3))
})

test_that("an exception on a thread, or an error from R, leaves the core usable", {
  fit <- deeplrr(simulated()$x, 3)
  broken <- fit
  broken$views[[1]]$strength <- cpp_pack(cpp_unpack(fit$views[[1]]$strength) * NaN)
  cut <- function(engine) core_clusters(broken, NULL, 3, NULL, integer(), engine)
  expect_refusal(with_engine(new_engine(2), cut), "numeric", "computation failed")
  stopping <- test_engine(
    progress = function(stage) if (grepl("iteration 2", stage)) stop("enough")
  )
  data <- solver_data(fit$data, quiet_engine())
  expect_error(cpp_stack(data, list(), with_first_dof(fit$settings, data), stopping), "enough")
  expect_identical(labels(deeplrr(simulated()$x, 3)), labels(fit))
})

test_that("an interrupt stops a fit and leaves R usable", {
  skip_without_processes()
  started <- withr::local_tempfile()
  process <- callr::r_bg(function(started) {
    x <- deeplrr::optdigits$x
    stopped <- tryCatch(
      {
        file.create(started)
        deeplrr::deeplrr(x, 10, preset = "paper", tol = 1e-300, max_iter = 1e9)
      },
      interrupt = function(condition) "interrupted"
    )
    list(stopped, deeplrr::deeplrr(x[1:50, ], 2)$k)
  }, list(started))
  withr::defer(process$kill())
  while (!file.exists(started) && process$is_alive()) Sys.sleep(0.05)
  Sys.sleep(1)
  process$interrupt()
  process$wait(120000)
  expect_equal(process$get_result(), list("interrupted", 2))
})

test_that("a time limit is an error that can be caught, and leaves R usable", {
  skip_without_processes()
  skip_if_not_installed("R.utils")
  result <- callr::r(function() {
    x <- deeplrr::optdigits$x
    endless <- function() deeplrr::deeplrr(x, 10, preset = "paper", tol = 1e-300, max_iter = 1e9)
    caught <- tryCatch(R.utils::withTimeout(endless(), timeout = 1), error = class)
    list(caught = caught, k = deeplrr::deeplrr(x[1:50, ], 2)$k)
  }, timeout = 120)
  expect_true("TimeoutException" %in% result$caught)
  expect_equal(result$k, 2)
})

test_that("forks finish after another package's threads, and after our own", {
  skip_without_processes()
  skip_if_not_installed("data.table")
  x <- optdigits$x[1:600, ]
  results <- callr::r(function(x) {
    cluster <- function(k) labels(deeplrr::deeplrr(x, k, layers = 1, threads = 2))
    # mclapply() would leave a fork that hangs running after the test.
    in_forks <- function() {
      lapply(2:3, function(k) {
        job <- parallel::mcparallel(cluster(k))
        result <- parallel::mccollect(job, wait = FALSE, timeout = 60)
        if (is.null(result)) tools::pskill(job$pid, tools::SIGKILL)
        result[[1]]
      })
    }
    data.table::setDTthreads(2)
    data.table::setorderv(data.table::data.table(value = stats::runif(2e5)), "value")
    stopifnot(!isNamespaceLoaded("deeplrr"))
    list(unloaded = in_forks(), direct = lapply(2:3, cluster), loaded = in_forks())
  }, list(x), timeout = 300)
  expect_identical(results$unloaded, results$direct)
  expect_identical(results$loaded, results$direct)
})

test_that("`threads` holds for every call to the core that a fit makes", {
  threads <- NULL
  make <- new_engine
  local_function("new_engine", function(...) {
    engine <- make(...)
    threads <<- c(threads, engine$threads)
    engine
  })
  withr::local_options(deeplrr.threads = 2)
  deeplrr(iris[1:4], 3, threads = 1)
  expect_gt(length(threads), 1)
  expect_setequal(threads, 1)
  expect_identical(getOption("deeplrr.threads"), 2)
})
