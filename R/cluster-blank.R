# The labels of rows that are not in the graph: those without values, and those of zeros.

# `fit$zero_cluster` is where new rows of zeros go. The `known` rows keep their class.
label_blank_rows <- function(fit, known) {
  data <- fit$data
  fit$zero_cluster <- cluster_at_zero(fit)
  zeros <- setdiff(seq_along(fit$cluster)[-embedded_rows(fit)], c(data[["empty"]], known))
  fit$cluster[zeros] <- fit$zero_cluster
  fit$cluster[setdiff(data[["empty"]], known)] <- NA
  if (length(zeros) > 0 && embeds_zeros(fit) && is_led_locally(fit)) {
    fit$cluster[zeros] <- with_engine(new_engine(), function(engine) {
      found <- list(local = fitted_smoothed(fit, zeros, engine))
      nearest <- neighbour_finder(fit, engine)(found, engine)
      fit$cluster[data$rows[nearest$index[1, ] + 1L]]
    })
  } else if (length(zeros) > 0) {
    inform(
      "zero_rows", "`x` is all zero in ", locate("row", zeros, rownames(data$x)), ". Such a row ",
      if (is.na(fit$zero_cluster)) "has no direction, so its label is NA." else
        "joins the cluster of the samples nearest to zero."
    )
  }
  fit
}

# The samples nearest to zero are the shortest. If only directions count, or the origin was
# moved, no cluster is nearest to zero.
cluster_at_zero <- function(fit) {
  data <- fit$data
  embedded <- method_of(fit)$centred && fit$preset == "auto" && !data$count_like
  if (!embedded || !is.null(data$steps[["centre"]])) {
    return(NA_integer_)
  }
  nearest <- fit$cluster[data$rows[utils::head(order(data$scales), 5)]]
  unname(nearest[which.max(tabulate(nearest)[nearest])])
}
