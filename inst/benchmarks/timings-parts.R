# The measurements of speed.R on parts of a fit.

# A stage lasts from its report of progress to the next one.
time_stages <- function(folder, case) {
  set <- draw_case(folder, case)
  stages <- c(
    surveying = "survey and prepare", reducing = "reduce", projecting = "reduce",
    decomposing = "layers", layer = "layers", describing = "local patterns",
    finding = "neighbours", weighing = "weigh the views", building = "hierarchy",
    testing = "evidence", cutting = "proposals", fitting = "proposals"
  )
  seen <- character()
  times <- double()
  note <- function(stage) {
    seen <<- c(seen, sub(" .*", "", stage))
    times <<- c(times, proc.time()[["elapsed"]])
  }
  utils::assignInNamespace("new_status_line", function() list(show = note, clear = list), "deeplrr")
  options(deeplrr.progress = TRUE)
  note("surveying")
  deeplrr(set$x, set$k)
  waits <- diff(c(times, proc.time()[["elapsed"]]))
  spent <- tapply(waits, factor(stages[seen], unique(stages)), sum, default = 0)
  data.frame(case, stage = names(spent), share = c(spent) / sum(waits), longest_wait = max(waits))
}

time_kernels <- function(folder) {
  backends <- setdiff(deeplrr_backend()$available, "blas")
  do.call(rbind, lapply(c("yale_b_20", "mnist_7000"), function(case) {
    set <- draw_case(folder, case)
    calls <- lapply(stats::setNames(nm = backends), function(backend) {
      function() {
        options(deeplrr.backend = backend)
        deeplrr(set$x, set$k)
      }
    })
    clustering_rows(case, set, calls)
  }))
}

# The 20 nearest neighbours of MNIST digits in the 50 coordinates of features(fit, "scores").
time_neighbours <- function(folder) {
  set <- draw_case(folder, "mnist")
  scores <- features(deeplrr(set$x, set$k), "scores")
  do.call(rbind, lapply(c(2000, 10000, 70000), function(size) {
    points <- scores[seq_len(size), ]
    view <- list(map = diag(ncol(points)), centre = double(ncol(points)), lift = 0, lengths = FALSE)
    entry <- list(view = view, codes = list(codes = deeplrr:::cpp_pack(t(points)), lengths = 1))
    ours <- function(exact) {
      engine <- deeplrr:::quiet_engine()
      t(deeplrr:::cpp_neighbours(list(entry), seq_len(size), 20, exact, engine)[[1]]$index) + 1
    }
    runs <- lapply(list(
      "deeplrr" = function() ours(FALSE),
      "blocked exact" = function() ours(TRUE),
      "HNSW" = function() RcppHNSW::hnsw_knn(points, 21, n_threads = 2)$idx,
      "Annoy" = function() uwot:::annoy_nn(points, 21, n_trees = 20, n_threads = 2)$idx
    ), timed)
    recall <- function(run) {
      truth <- runs[["blocked exact"]]$result
      mean(vapply(seq(1, size, 20), function(i) mean(truth[i, ] %in% run$result[i, ]), double(1)))
    }
    data.frame(
      case = size, call = names(runs), seconds = vapply(runs, `[[`, double(1), "seconds"),
      recall = vapply(runs, recall, double(1))
    )
  }))
}

# An iteration has four products of the data's size by the rank, and two by the rank squared. The
# gap checks and the final assembly are in the time but not in the count.
time_solver <- function(folder) {
  set <- draw_case(folder, "yale_b")
  settings <- deeplrr:::stack_settings(1, NULL, NULL, NULL, "auto", NULL, 500)
  engine <- deeplrr:::quiet_engine()
  data <- deeplrr:::prepare_data(set$x, set$k, "deeplrr", settings, list(exact = TRUE), engine)
  settings <- deeplrr:::with_first_freedom(settings, data)
  data$basis <- deeplrr:::cpp_first_basis(data, settings, engine)
  layer <- deeplrr:::cpp_stack(data, list(), settings, engine)[[1]]
  rank <- length(layer$s)
  flops <- length(layer$residuals) * (8 * length(set$x) * rank + 4 * min(dim(set$x)) * rank^2)
  bare <- 2 * length(set$x) * ncol(set$x) / deeplrr:::cpp_time_product(t(set$x), TRUE, 10, engine)
  rates <- c(bare, flops / layer$seconds)
  data.frame(
    work = c("bare product, single precision", "first layer of yale_b"),
    gflops = rates / 1e9, share = rates / bare
  )
}
