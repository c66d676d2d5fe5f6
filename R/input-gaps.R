# Columns that were never measured in a whole cluster. The fit can only guess them there, so a new
# sample of that cluster that has the true value would be predicted as another.

# Fewer samples may all lack a column by chance.
least_lacking <- 10L

# The new samples `x`, each without the columns that its cluster lacks. That cluster is found from
# the columns that all clusters have.
with_cluster_gaps <- function(fit, x) {
  lacking <- if (!is_source(x)) lacking_columns(fit)
  if (!any(lacking) || all(colSums(lacking) > 0)) {
    return(x)
  }
  blanked <- function(x, rows, columns) {
    about <- attr(x, "about")
    x[rows, columns] <- NA
    structure(x, about = about)
  }
  shared <- blanked(x, seq_len(nrow(x)), which(colSums(lacking) > 0))
  labels <- with_engine(new_engine(), function(engine) {
    found <- silenced(embed_new(fit, shared, engine, compare = FALSE))
    vote_clusters(fit, shared, found, engine)$labels
  })
  for (cluster in intersect(which(rowSums(lacking) > 0), labels)) {
    x <- blanked(x, which(labels == cluster), which(lacking[cluster, ]))
  }
  x
}

# Clusters by columns: whether none of the cluster's samples has a value. NULL without gaps, and if
# the fit has left such columns out already.
lacking_columns <- function(fit) {
  if (is_slim(fit)) {
    return(fit[["lacking"]])
  }
  x <- fit$data$x
  if (is.null(fit$cluster) || is_source(x) || !is.null(fit$data[["measured"]])) {
    return(NULL)
  }
  if (anyNA(stored_values(x))) {
    rows <- which(!is.na(fit$cluster))
    members <- Matrix::sparseMatrix(fit$cluster[rows], rows, x = 1, dims = c(fit$k, nrow(x)))
    sizes <- tabulate(fit$cluster, fit$k)
    Matrix::as.matrix(members %*% (is.na(x) * 1)) == sizes & sizes >= least_lacking
  }
}
