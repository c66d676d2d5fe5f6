# The measurements of speed.R on parts of a fit.

# A stage lasts from its report of progress to the next one.
time_stages <- function(folder, case) {
  set <- draw_case(folder, case)
  stages <- c(
    surveying = "survey and prepare", reducing = "reduce", projecting = "reduce",
    decomposing = "layers", layer = "layers", describing = "local patterns",
    finding = "neighbours", cutting = "candidates", testing = "evidence"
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
  do.call(rbind, lapply(c("yale_b_20", "mnist_2000"), function(case) {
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
