# The clusters of a recording as runs of consecutive samples.

#' The runs of each cluster in time
#'
#' For a fit whose [position][deeplrr-position] is a time, or any other single coordinate, lists the
#' stretches of consecutive samples that share a cluster.
#'
#' @param fit A fit from [deeplrr()] or another clustering method.
#' @return A data frame with a row for each run, in the order of time. `start` and `end` are the
#'   times of its first and last sample, in the class of `position`. `cluster` is a factor, and
#'   `size` counts the samples. If the fit has several recordings, `batch` names each run's.
#' @examples
#' # A wave that is slow, then fast, then slow again.
#' set.seed(1)
#' speed <- rep(c(0.3, 0.8, 0.3), each = 200)
#' wave <- sin(cumsum(speed)) + rnorm(600, sd = 0.1)
#' fit <- deeplrr(wave, 2, position = as.Date("2020-01-01") + 0:599)
#' cluster_segments(fit)
#' @export
cluster_segments <- function(fit) {
  fit <- check_fit(fit)
  check_clusters(fit, "cluster_segments()")
  table <- fit$data[["position"]]$table
  if (is.null(table) || position_axes(table) > 1) {
    refuse_generic(fit, "cluster_segments()", "it needs times as `position`")
  }
  rows <- order(table$.section, as.double(table[[1]]), fit$cluster)
  rows <- rows[!is.na(fit$cluster[rows])]
  changes <- diff(unname(fit$cluster[rows])) != 0 | diff(as.integer(table$.section[rows])) != 0
  first <- which(c(TRUE, changes))
  last <- which(c(changes, TRUE))
  list2DF(c(
    if (nlevels(table$.section) > 1) list(batch = table$.section[rows[first]]),
    list(
      start = table[[1]][rows[first]], end = table[[1]][rows[last]],
      cluster = cluster_factor(fit, unname(fit$cluster[rows[first]])), size = last - first + 1L
    )
  ))
}
