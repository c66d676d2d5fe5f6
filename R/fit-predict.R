#' Predict the clusters of new samples
#'
#' Gives the clusters, probabilities, outlier scores, coordinates or salient features of new
#' samples, without a new fit. They are prepared and reduced as the fitted samples were. Sparse data
#' stays sparse, and data on disk is read in blocks, under the current [future::plan()] if there is
#' one. If the fitted data was on disk, `"salient"`, `"distance"` and `"cleaned"` may need its
#' file. [slim_fit()] makes a small fit that still predicts.
#'
#' @section Labels and confidence:
#' A new sample takes the cluster that is commonest among its ten nearest fitted samples, with more
#' weight for the nearer ones. Nearness is measured in the coordinates of `features(fit, "scores")`,
#' before those are cut to 50. It then follows the fit's [splits and merges][merge_clusters].
#' In a fit with `known`, the members of small classes get more weight too.
#'
#' `"confidence"` lies between 0 and 1. For a new sample it is the winning cluster's share of that
#' weight, times those neighbours' own confidence. It is low between clusters. It is not a
#' probability, and it does not say that the sample resembles the fitted data: a foreign sample
#' gets a label too, and may get it with high confidence. If most new samples lie far outside the
#' fitted values, there is a warning or an error; see [deeplrr-checks].
#'
#' @section Probabilities:
#' `"prob"` has a row for each sample that sums to 1 and is largest at its label. The label gets the
#' sample's confidence. The rest is shared among all clusters, by the inverse fourth power of the
#' distance to their five nearest samples. A sample without a label has a row of `NA`.
#'
#' These are probabilities of the fit's clusters, which may not be the classes that you have in
#' mind. `vignette("accuracy")` shows how they compare with true classes.
#'
#' @section Outlier scores:
#' `"outlier"` is higher for more unusual samples. It is the distance to the three nearest fitted
#' samples, relative to the same distance among those around it. The distance is a Mahalanobis one
#' in at most 64 principal components, by the covariance within the clusters. The length of what
#' lies outside those components is one more coordinate. The unit is standard deviations among the
#' fitted samples, so most samples score below 3.
#'
#' Foreign samples that were fitted together are near one another. So a fitted sample also scores
#' high if its nearest 5% of the samples, but at most 32, reach unusually far. The members of a very
#' small true group may do so too.
#'
#' About 2,000 fitted samples stand for all. A sample is not its own neighbour, so a fitted one
#' scores about the same when given as `newdata`. No score depends on the other new samples, except
#' through a correction of their batch.
#'
#' @section Samples of no cluster:
#' `reject = TRUE` gives `NA` to a new sample that is further from its neighbours than 97% of the
#' fitted ones. It therefore refuses a few samples of the fitted classes, and more if they come
#' from a new batch. A new class that resembles a fitted one is often missed.
#'
#' @section Scores:
#' `"scores"` are at most 50 coordinates, strongest first, for UMAP or a model. They are principal
#' components, scaled as in the view that fits the clusters best; see `vignette("method")`. Rows
#' have unit length, or are zero for a row of zeros, so compare them by their cosine. They agree
#' with `features(fit, "scores")` on fitted samples without missing values.
#'
#' @section Distances:
#' `"distance"` is each sample's Euclidean distance to each cluster's subspace, with a column per
#' cluster. [subspaces()] describes those and their unit, and finds them from the fitted data. A
#' sample with missing values is measured on its observed ones, and scaled up to all.
#'
#' @section Salient features:
#' The first layer's salient features are exactly \eqn{Px}, for the prepared and reduced \eqn{x}. A
#' deeper layer's input also involves \eqn{Z}, so each singular direction of a new sample is shrunk
#' as \eqn{Z} shrinks it on average. The result is then close to [features()], and not equal.
#'
#' @section Cleaned samples:
#' `"cleaned"` is `newdata` without its damage, as from [denoise()], but with the model learnt from
#' the fitted samples, whose values it needs. It comes in the form of `newdata`. If that had to be
#' resized or read from files, or is blocks, it is a matrix with the columns of `fitted()`. Neither
#' the layer nor the batches play a part. A computed term such as `log(a)` is restored in its
#' column; a damaged one that cannot be inverted is an error.
#'
#' @section Robust PCA:
#' A fit from [robust_pca()] has two types. `"cleaned"` is each sample without its gross errors and
#' with missing values filled in. `"scores"`, the default, are that sample's coordinates along at
#' most 50 leading directions of the low-rank part, in the unit of the data.
#'
#' @param object A fit from [deeplrr()] or another method of this package, or from [slim_fit()].
#' @param newdata New samples, in any form in [deeplrr-input], or one sample as a numeric vector.
#'   Columns are matched by name if both sides have names, and absent ones count as missing values,
#'   with a message. `NULL` means the fitted samples.
#'   A fit of [feature_blocks()] takes the same blocks, or some of them.
#' @param type `"labels"`, `"class"`, `"prob"`, `"confidence"`, `"outlier"`, `"scores"`,
#'   `"salient"`, `"distance"` or `"cleaned"`; for [robust_pca()], `"scores"` or `"cleaned"`.
#' @param layer The layer for `type = "salient"`, a whole number. `NULL` means the one that was cut.
#' @param assay The values to take if `newdata` is a Bioconductor or Seurat object, a string as in
#'   [deeplrr-input]. `NULL` means the assay that was fitted. A Seurat assay gives the layer that
#'   was fitted, so `assay = "RNA"` labels all cells by the fit of a sketch. For a fit of
#'   several blocks, a string for each block.
#' @param batch The batches of `newdata`, fitted or new ones, if the fit was given `batch`. `NULL`
#'   means the columns that gave the fitted batches, if `newdata` has them. See [deeplrr-batch].
#' @param covariates The covariates of `newdata`, likewise. See [deeplrr-covariates].
#' @param position The positions of `newdata`, likewise. See [deeplrr-position].
#' @param reject `TRUE` to give `NA` as the label or class of a new sample that belongs to no
#'   cluster.
#' @param occlusions For `type = "cleaned"`, whether to remove what covers a region, as in
#'   [denoise()]. `TRUE` or `FALSE`.
#' @inheritParams deeplrr
#' @return For `"labels"`, `"confidence"` and `"outlier"`, a vector named as the samples, and for
#'   `"class"` a factor of the clusters' [names][name_clusters]. Otherwise a matrix with a row per
#'   sample. Its columns are the clusters for `"prob"` and `"distance"`, `score1`, `score2` and so
#'   on for `"scores"`, the network's codes for the salient features of an autoencoder, and else
#'   those of the data.
#' @seealso [augment()][tidy.deeplrr] gives labels, confidence and outlier scores in one pass.
#' @examples
#' fit <- deeplrr(optdigits$x[1:500, ], k = 10)
#' new <- optdigits$x[501:1000, ]
#'
#' # Label new digits.
#' cluster_scores(predict(fit, new), optdigits$labels[501:1000])
#' round(predict(fit, new[1:3, ], type = "prob"), 2)
#'
#' # Spot an outlier: three digits, and one of them in negative.
#' four <- rbind(new[1:3, ], max(new) - new[1, ])
#' predict(fit, four, type = "outlier")
#' predict(fit, four, reject = TRUE)
#' @export
predict.deeplrr <- function(object, newdata = NULL,
                            type = c(
                              "labels", "salient", "confidence", "outlier", "scores", "cleaned",
                              "class", "distance", "prob"
                            ),
                            layer = NULL, ..., assay = NULL, batch = NULL, covariates = NULL,
                            position = NULL, reject = FALSE, occlusions = FALSE,
                            threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  fit <- check_predicting(object, newdata, type)
  method <- method_of(fit)
  type <- if (missing(type)) method$predictions[1] else check_prediction(fit, type)
  options <- list(layer = layer, batch = batch, covariates = covariates)
  layer <- check_layer(fit, layer)
  reject <- check_reject(reject, type, newdata)
  occlusions <- check_flag(occlusions, "occlusions")
  engine <- new_engine(threads)
  given <- Filter(Negate(is.null), mget(c("assay", "batch", "covariates", "position")))
  if (is.null(newdata) && length(given) > 0) {
    abort("argument", ticked(names(given)[1]), " applies to `newdata`, which is missing.")
  }
  if (type == "cleaned" && method$clusters) {
    return(predict_cleaned(fit, newdata, assay, options, engine, occlusions))
  }
  x <- if (!is.null(newdata)) study_newdata(fit, newdata, type, assay, batch, covariates, position)
  with_engine(engine, function(engine) {
    if (reject) {
      return(predict_clusters(fit, x, type, layer, engine, reject))
    }
    method$predict(fit, x, type, layer, engine)
  })
}

check_reject <- function(reject, type, newdata) {
  reject <- check_flag(reject, "reject")
  if (reject && !type %in% c("labels", "class")) {
    abort("argument", "`reject` applies only to type = \"labels\" or \"class\".")
  }
  if (reject && is.null(newdata)) {
    abort(
      "argument", "`reject` applies to `newdata`, which is missing. To find outliers among ",
      "the fitted ones, use type = \"outlier\"."
    )
  }
  reject
}

check_prediction <- function(fit, type) {
  type <- check_choice(type, "type", eval(formals(predict.deeplrr)$type))
  method <- method_of(fit)
  offered <- c(method$predictions, if (method$clusters) c("class", "prob", "cleaned"))
  if (!type %in% offered) {
    refuse_generic(
      fit, paste0("type = ", quoted(type)), paste("its types are", enumerate(quoted(offered)))
    )
  }
  if (type == "salient" && !"salient" %in% available_features(fit)) {
    refuse_generic(fit, "type = \"salient\"", "its model has no projection P")
  }
  type
}

predict_clusters <- function(fit, x, type, layer, engine, reject = FALSE) {
  if (type == "distance") {
    return(subspace_distances(fit, x, engine))
  }
  if (is.null(x)) {
    return(switch(type,
      labels = fit$cluster,
      class = class_factor(fit, fit$cluster),
      prob = fitted_probabilities(fit, engine),
      confidence = fit$confidence,
      outlier = fitted_outliers(fit, engine),
      scores = fitted_scores(fit, engine),
      salient = features(fit, type, layer)
    ))
  }
  compare <- type != "outlier" && !reject
  found <- embed_new(with_resting(fit, x), x, engine, if (type == "salient") layer, compare)
  switch(type,
    salient = name_salient(fit, x, found$salient),
    scores = new_scores(fit, x, found, engine),
    prob = new_probabilities(fit, x, found, engine),
    outlier = stats::setNames(outlier_scores(fit, found, engine), rownames(x)),
    confidence = stats::setNames(vote_clusters(fit, x, found, engine)$confidence, rownames(x)),
    labels = new_labels(fit, x, found, reject, engine),
    class = class_factor(fit, new_labels(fit, x, found, reject, engine))
  )
}

# A matrix with a row for each of these `rows` of the fitted data. `own` has those of the samples in
# the graph, and `work(found, engine)` gives those of samples outside a sketch, which are read for
# it. Rows of zeros get `zero`, and rows without values NA.
by_fitted_row <- function(fit, own, work, engine, rows = seq_len(nrow(fit$data$x)), zero = 0) {
  data <- fit$data
  result <- matrix(zero, length(rows), ncol(own))
  at <- match(rows, data$rows)
  result[!is.na(at), ] <- own[at[!is.na(at)], ]
  index_of <- replace(integer(nrow(data$x)), rows, seq_along(rows))
  others <- data[["others"]][index_of[data[["others"]]] > 0]
  if (length(others) > 0) {
    over_others(fit, function(found, engine) {
      result[index_of[found$rows], ] <<- work(found, engine)
      NULL
    }, engine, others)
  }
  result[index_of[data[["empty"]]], ] <- NA
  result
}

new_labels <- function(fit, x, found, reject, engine) {
  labels <- stats::setNames(vote_clusters(fit, x, found, engine)$labels, rownames(x))
  if (reject) replace(labels, is_rejected(fit, found, engine), NA) else labels
}

name_salient <- function(fit, x, salient) {
  is_codes <- method_of(fit)$salient_codes
  names <- list(rownames(x), if (!is_codes) colnames(x))
  dimnames(salient) <- if (length(unlist(names)) > 0) names
  at_own_times(salient, if (!is_codes) attr(x, "layout"))
}

# The linear view that stands in for the one that led the cut, and the fitted samples' PCA scores.
leading_view <- function(fit, engine, least = 0L) {
  if (is_slim(fit)) {
    return(fit$voters["view"])
  }
  own <- if (is_led_locally(fit)) fit$local else fit
  pcs <- if (is_led_locally(fit)) relative_local_pcs(fit, NULL) else sample_pcs(fit)
  view <- ridge_view(own, fit$cut$view, pcs, engine, is_reduced(own$data), least)
  list(view = view, pcs = pcs)
}

# Whether that view tells a sample from its opposite.
has_signed_view <- function(fit) fit$cut$view$kind != "coding"

all_points <- function(view, pcs, engine) {
  cpp_view_points(view, pcs, seq_len(ncol(pcs$pcs)), engine)
}

# The samples that embed_new() `found`, in the fit's leading `view`.
new_points <- function(fit, view, found, engine) {
  all_points(view, if (is_led_locally(fit)) relative_local_pcs(fit, found$local) else found, engine)
}

# The fitted samples as `points` in the leading `view`, whether their cosines are `signed`, and the
# `count` of them that votes on a new sample.
fitted_points <- function(fit, engine) {
  lead <- leading_view(fit, engine)
  points <- all_points(lead$view, lead$pcs, engine)
  list(view = lead$view, points = points, signed = has_signed_view(fit), count = 10L)
}

# The same with their `labels` and `confidence` before any edit, the `ballots` or vote weight
# of a sample of each such cluster, and their labels `now`.
voters_of <- function(fit, engine) {
  if (is_slim(fit)) {
    return(fit$voters)
  }
  voters <- fitted_points(fit, engine)
  own <- function(values) unname(values)[fit$data$rows]
  labels <- own(unedited(fit)$cluster)
  # Known classes need not be apart, so a large one would outvote a small one beside it. Weights of
  # 1 / size would let one stray neighbour decide.
  ballots <- pmax(tabulate(labels), voters$count)^if (isTRUE(fit$cut[["balanced"]])) -0.6 else 0
  c(voters, list(
    labels = labels, confidence = own(unedited(fit)$confidence), ballots = ballots,
    now = own(fit$cluster)
  ))
}

# A function that gives the nearest of the `fitted` points to samples that embed_new() `found`.
neighbour_finder <- function(fit, engine, fitted = fitted_points(fit, engine)) {
  force(fitted)
  function(found, engine) {
    new <- new_points(fit, fitted$view, found, engine)
    cpp_nearest(fitted$points, new, min(fitted$count, ncol(fitted$points)), fitted$signed, engine)
  }
}

vote_clusters <- function(fit, x, found, engine, voters = voters_of(fit, engine)) {
  nearest <- neighbour_finder(fit, engine, voters)(found, engine)
  prediction <- cpp_vote(nearest, voters$labels, voters$confidence, voters$ballots)
  prediction <- with_runs(prediction, found$local[["recording"]])
  zero <- found$peak == 0
  # Fits of earlier formats gave rows of zeros to their largest cluster.
  prediction$labels[zero] <- fit[["zero_cluster"]] %||% 1L
  prediction <- follow_edits(fit, x, found, prediction, nearest$index[1, ] + 1L, engine)
  prediction$confidence[zero | found$lengths == 0] <- 0
  prediction$labels[found$empty] <- NA
  prediction$confidence[found$empty] <- 0
  prediction
}
