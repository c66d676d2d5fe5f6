#' How far to trust the clusters
#'
#' Start with two measures, one for a cluster and one for a sample.
#'
#' * **`support`**, in [tidy()][tidy.deeplrr], is the evidence that the density of samples drops
#'   between a cluster and its nearest one. Below 0.9, the two may be halves of one group, and
#'   `print()` names the cluster. High support does not rule out that a cluster has parts.
#' * **`confidence`**, in the fit and from [augment()][tidy.deeplrr], says from 0 to 1 how certain a
#'   sample's label is. It is high if the sample's neighbours, and theirs, are in its cluster, and
#'   other ways of clustering agree. It cannot tell that a cluster joins two classes.
#'
#' A fit says by itself when the data has no clusters at all. Markers are no evidence, since any cut
#' of a cloud has some.
#'
#' | For | See |
#' | --- | --- |
#' | other values of `k` | [cluster_levels()] |
#' | whether subsamples give the same clusters, as a paper should report | [cluster_stability()] |
#' | probabilities and outlier scores | [predict()][predict.deeplrr] |
#' | how well batches mix | [summary()][summary.deeplrr] |
#' | agreement with true classes | [cluster_scores()] |
#'
#' @name deeplrr-trust
NULL
