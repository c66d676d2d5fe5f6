# Every clustering method at its defaults. Labels only score the result.

method_calls <- list(
  "DeepLRR" = deeplrr::deeplrr,
  "LRR" = deeplrr::lrr,
  "LatLRR" = deeplrr::latlrr,
  "FLLRR" = deeplrr::fllrr,
  "RPCA+LRR" = deeplrr::rpca_lrr,
  "BDR-B" = deeplrr::bdr,
  "BDR-Z" = function(...) deeplrr::bdr(..., use = "Z"),
  "rLRR" = deeplrr::rlrr,
  "SA-LatLRR" = deeplrr::sa_latlrr,
  "LRAE" = deeplrr::lrae,
  "SSC" = deeplrr::ssc,
  "EnSC" = deeplrr::ensc,
  "PARTY" = deeplrr::party_ae
)

score_method <- function(job, folder) {
  scores <- vapply(draw_problems(folder, job$case, job$draw), function(set) {
    set.seed(job$draw, kind = "Mersenne-Twister")
    start <- proc.time()[["elapsed"]]
    fit <- method_calls[[job$method]](set$x, set$k, shape = set$shape)
    c(deeplrr::cluster_scores(fit, set$labels), seconds = proc.time()[["elapsed"]] - start)
  }, double(5))
  as.list(rowMeans(scores))
}

score_methods <- function(command, cases, methods = names(method_calls), draws = command$draws) {
  run_jobs(job_grid(command, cases, draws, method = methods), "defaults", score_method, command)
}
