#' Which measure of trust answers which question
#'
#' No one number says that clusters are right. Each measure below can be high while another is low.
#'
#' | Question | Measure | Worry if | It cannot tell |
#' | --- | --- | --- | --- |
#' | Are there clusters at all? | `fit$structured` | `FALSE` | overlapping classes from none |
#' | Is `k` settled? | `fit$k_estimate$clear` | `FALSE` | which level you care about |
#' | Which other `k` would do? | `score` in [cluster_levels()] | two are close | if any is real |
#' | Is there a gap around this cluster? | `tidy(fit)$support` | under 0.9 | if it has parts |
#' | Do other cuts find it? | `tidy(fit)$stability` | under 0.5 | what other samples give |
#' | Do subsamples give it? | `jaccard` in [cluster_stability()] | under 0.75 | if it has a gap |
#' | Is it one batch? | `mixing` in `summary(fit)$batches` | near 0 | biology from batch |
#' | Is this sample near a border? | `fit$confidence` | low for the fit | the chance of error |
#' | Does it keep its cluster? | `samples` in [cluster_stability()] | under 0.5 | if it is right |
#' | Is it like the fitted ones? | `predict(type = "outlier")` | over 3 | a subtle new class |
#' | Do the clusters match labels? | [cluster_scores()] | `ari` near 0 | whose fault that is |
#'
#' The limits are rules of thumb. For a paper, report `support` and `jaccard` for each cluster: the
#' first says that it stands apart, and the second that it does not hang on a few samples.
#' Markers are no evidence, since any cut of a cloud has some.
#'
#' @name deeplrr-trust
NULL
