# Separate R processes, reached by sockets on the loopback interface.
local_workers <- function(frame = parent.frame()) {
  workers <- parallel::makePSOCKcluster(2, master = "localhost")
  parallel::clusterCall(workers, base::eval, call(".libPaths", .libPaths()))
  # Version 1.31 of future would otherwise take it for an earlier cluster, whose worker died.
  attr(workers, "name") <- basename(tempfile())
  before <- future::plan(future::cluster, workers = workers)
  withr::defer(envir = frame, {
    quietly(future::plan(before))
    for (i in 1:2) {
      try(parallel::stopCluster(workers[i]), silent = TRUE)
      try(close(workers[[i]]$con), silent = TRUE)
    }
  })
}
