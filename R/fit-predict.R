#' Place new samples in a fit
#'
#' Gives the clusters, confidence, outlier scores, coordinates or salient features of new samples,
#' without a new fit. They are prepared and reduced as the fitted samples were. Sparse data stays
#' sparse, and data on disk is read in blocks, under the current [future::plan()] if there is one.
#' If the fitted data was on disk, its file is needed only for salient features.
#'
#' @section Labels and confidence:
#' A new sample takes the cluster that is commonest among its ten nearest fitted samples, with more
#' weight for the nearer ones. Nearness is measured in the coordinates of `features(fit, "scores")`,
#' before those are cut to 50.
#'
#' `"confidence"` lies between 0 and 1. For a new sample it is the winning cluster's share of that
#' weight, times those neighbours' own confidence. It is low between clusters. It is not a
#' probability, and it does not say that the sample resembles the fitted data: a foreign sample
#' gets a label too, and may get it with high confidence. If most new samples lie far outside the
#' fitted values, as when only one side was scaled or logged, there is a warning.
#'
#' @section Outlier scores:
#' `"outlier"` is higher for stranger samples. It takes two distances: the mean to the three nearest
#' fitted samples, which is large for a lone sample, and that within which 5% of the fitted samples
#' lie, which is large for a small clump. Each is measured in robust standard deviations from its
#' median among the fitted samples, and the larger counts. Most samples score below 3.
#'
#' Distances are taken among at most 2,000 evenly chosen fitted samples, both between positions and
#' between directions from the mean, and the stranger view wins. Counts and text use directions
#' alone, and data of fewer than ten dimensions uses positions alone. Any unusual part of a sample
#' outside the fitted subspace adds to its distances. A sample is not its own neighbour, so a fitted
#' one scores about the same when given as `newdata`. The clusters play no part.
#'
#' The score is a ranking and not a test. A true group of under 5% of the samples can score high,
#' and a foreign group of more can score low. A new class that resembles the fitted ones, such as
#' another digit, is often missed, above all when it was part of the fit.
#'
#' @section Scores:
#' `"scores"` are at most 50 coordinates, strongest first, for UMAP or a model. They are principal
#' components, scaled as in the view that fits the clusters best; see `vignette("method")`. Rows
#' have unit length, or are zero for a row of zeros, so compare them by their
#' cosine. They agree with `features(fit, "scores")` on fitted samples without missing values.
#'
#' @section Salient features:
#' The first layer's salient features are exactly \eqn{Px}, for the prepared and reduced \eqn{x}. A
#' deeper layer's input also involves \eqn{Z}, so each singular direction of a new sample is shrunk
#' as \eqn{Z} shrinks it on average. The result is then close to [features()], and not equal.
#'
#' @section Robust PCA:
#' A fit from [robust_pca()] has two types. `"cleaned"` is each sample without its gross errors and
#' with missing values filled in. `"scores"`, the default, are that sample's coordinates along at
#' most 50 leading directions of the low-rank part, in the unit of the data.
#'
#' @param object A fit from [deeplrr()] or another method of this package.
#' @param newdata New samples, in any form in [deeplrr-input], or one sample as a numeric vector.
#'   Columns are matched by name if both sides have names. Missing values are allowed. `NULL`
#'   means the fitted samples. A fit of [feature_blocks()] takes the same blocks, or some of them.
#' @param type `"labels"`, `"confidence"`, `"outlier"`, `"scores"` or `"salient"`; for
#'   [robust_pca()], `"scores"` or `"cleaned"`.
#' @param layer The layer for `type = "salient"`, a whole number. `NULL` means the one that was cut.
#' @param assay The values to take if `newdata` is a Bioconductor or Seurat object, a string as in
#'   [deeplrr-input]. `NULL` means the assay that was fitted. A Seurat assay gives the layer that
#'   was fitted, so `assay = "RNA"` places all cells in the fit of a sketch. For a fit of
#'   several blocks, a string for each block.
#' @param batch The batches of `newdata`, fitted or new ones, if the fit was given `batch`. `NULL`
#'   means the columns that gave the fitted batches, if `newdata` has them. See [deeplrr-batch].
#' @inheritParams deeplrr
#' @return For `"labels"`, `"confidence"` and `"outlier"`, a vector named as the samples. Otherwise
#'   a matrix with a row per sample. Its columns are `score1`, `score2` and so on for `"scores"`,
#'   the network's codes for the salient features of an autoencoder, and else those of the data.
#' @seealso [augment()][tidy.deeplrr] gives labels, confidence and outlier scores in one pass.
#' @examples
#' fit <- deeplrr(optdigits$x[1:500, ], k = 10)
#' new <- optdigits$x[501:1000, ]
#'
#' # Label new digits.
#' cluster_scores(predict(fit, new), optdigits$labels[501:1000])
#'
#' # Spot a strange sample: three digits, and one of them in negative.
#' predict(fit, rbind(new[1:3, ], max(new) - new[1, ]), type = "outlier")
#' @export
predict.deeplrr <- function(object, newdata = NULL,
                            type = c(
                              "labels", "salient", "confidence", "outlier", "scores", "cleaned"
                            ),
                            layer = NULL, ..., assay = NULL, batch = NULL,
                            threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  fit <- check_fit(object, "object")
  method <- method_of(fit)
  type <- if (missing(type)) method$predictions[1] else check_prediction(fit, type)
  layer <- check_layer(fit, layer)
  engine <- new_engine(threads)
  if (is.null(newdata) && !is.null(assay)) {
    abort("argument", "`assay` chooses the values of `newdata`, which is missing.")
  }
  if (is.null(newdata) && !is.null(batch)) {
    abort("argument", "`batch` gives the batches of `newdata`, which is missing.")
  }
  x <- if (!is.null(newdata)) study_newdata(fit, newdata, type, assay, batch)
  with_engine(engine, function(engine) method$predict(fit, x, type, layer, engine))
}

check_prediction <- function(fit, type) {
  type <- check_extended_choice(
    type, "type", c("labels", "salient"), c("confidence", "outlier", "scores", "cleaned")
  )
  offered <- method_of(fit)$predictions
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

predict_clusters <- function(fit, x, type, layer, engine) {
  if (is.null(x)) {
    return(switch(type,
      labels = fit$cluster,
      confidence = fit$confidence,
      outlier = fitted_outliers(fit, engine),
      scores = fitted_view_scores(fit, engine),
      salient = features(fit, type, layer)
    ))
  }
  found <- place_samples(fit, x, engine, if (type == "salient") layer, compare = type != "outlier")
  switch(type,
    salient = at_own_times(
      structure(found$salient, dimnames = salient_names(fit, x)),
      if (!method_of(fit)$salient_codes) attr(x, "layout")
    ),
    scores = new_scores(fit, x, found, engine),
    outlier = stats::setNames(outlier_scores(fit, found, engine), rownames(x)),
    stats::setNames(vote_clusters(fit, x, found, engine)[[type]], rownames(x))
  )
}

new_scores <- function(fit, x, found, engine) {
  name_scores(view_scores(fit, found, engine) * (found$peak > 0), rownames(x))
}

salient_names <- function(fit, x) {
  names <- list(rownames(x), if (!method_of(fit)$salient_codes) colnames(x))
  if (length(unlist(names)) > 0) names
}

# The linear view that stands in for the one that led the cut, with the fitted samples' codes.
leading_view <- function(fit, engine) {
  own <- if (is_led_locally(fit)) fit$local else fit
  codes <- leading_codes_of(fit)
  list(view = ridge_view(own, fit$cut$view, codes, engine, is_reduced(own$data)), codes = codes)
}

# The codes that the leading view takes: of the new samples `found`, or else of the fitted ones.
leading_codes_of <- function(fit, found = NULL) {
  if (is_led_locally(fit)) relative_local_codes(fit, found$local) else found %||% sample_codes(fit)
}

# A function that gives the ten nearest fitted samples of those that place_samples() `found`.
neighbour_finder <- function(fit, engine) {
  lead <- leading_view(fit, engine)
  points <- function(codes) cpp_view_points(lead$view, codes, seq_len(ncol(codes$codes)), engine)
  fitted <- points(lead$codes)
  function(found, engine) {
    new <- points(leading_codes_of(fit, found))
    cpp_nearest(fitted, new, min(10L, ncol(fitted)), length(lead$view$centre) > 0, engine)
  }
}

vote_clusters <- function(fit, x, found, engine) {
  nearest <- neighbour_finder(fit, engine)(found, engine)
  prediction <- cpp_vote(nearest, fit$cluster[fit$data$rows], fit$confidence[fit$data$rows])
  zero <- found$peak == 0
  if (any(zero)) {
    warn_zero_rows(x, found$peak, "newdata")
  }
  list(
    labels = replace(prediction$labels, zero, 1L),
    confidence = replace(prediction$confidence, zero | found$lengths == 0, 0)
  )
}
