#' Simulate samples from a union of subspaces
#'
#' The generator of section 4.2 of Li et al. (2020). The first subspace has a random orthonormal
#' basis, each further basis is the previous one under one fixed random rotation, and the samples
#' have standard normal coefficients. The defaults are the paper's sizes, without its noise.
#' With more than `max(256, 4 * k * dimension)` features, the rotation acts within a random
#' subspace of that dimension, which spares a `features` x `features` matrix.
#'
#' The paper adds noise of "variance 0.1", or `noise = sqrt(0.1)`. At the default sizes that is
#' twice the energy of the signal, whose entries have variance `dimension / features`, and the
#' blocks of its Figure 3 are lost. `noise = 0.1` gives pictures like the paper's.
#'
#' @param k The number of subspaces, a whole number.
#' @param size The number of samples in each, one whole number or `k` of them.
#' @param dimension The dimension of each subspace, one whole number or `k` of them, up to
#'   `features`. Smaller subspaces take the first columns of their rotated basis.
#' @param features The number of features, a whole number.
#' @param noise The standard deviation of Gaussian noise on every entry, a number of at least 0.
#' @param corruption The chance that an entry is replaced by a uniform draw from the range of the
#'   clean data, a number from 0 to 1.
#' @return A list: `x`, a matrix with samples in rows; `labels`, the subspace of each; `clean`, the
#'   matrix before noise and corruption; and `bases`, a list with each subspace's orthonormal basis
#'   in the columns of a matrix.
#' @inherit deeplrr references
#' @examples
#' data <- simulate_subspaces(noise = 0.1)
#' dim(data$x)
#'
#' sapply(simulate_subspaces(k = 3, dimension = c(2, 3, 5))$bases, dim)
#' @export
simulate_subspaces <- function(k = 10, size = 9, dimension = 10, features = 200, noise = 0,
                               corruption = 0) {
  k <- check_count(k, "k")
  size <- check_each_cluster(size, "size", k)
  features <- check_count(features, "features")
  dimension <- check_each_cluster(dimension, "dimension", k)
  noise <- check_number(noise, "noise")
  corruption <- check_number(corruption, "corruption", max = 1)
  widest <- max(dimension)
  if (widest > features) {
    refuse_argument(widest, "dimension", paste("at most `features`, which is", features))
  }
  check_memory(
    (4 * sum(as.double(size)) + sum(as.double(dimension))) * features, "This simulation",
    "Ask for less data."
  )

  room <- min(features, max(256, 4 * k * widest))
  rotation <- random_orthonormal(room, room)
  rotation[, 1] <- rotation[, 1] * determinant(rotation)$sign
  basis <- random_orthonormal(room, widest)
  blocks <- bases <- vector("list", k)
  for (i in seq_len(k)) {
    bases[[i]] <- basis[, seq_len(dimension[i]), drop = FALSE]
    blocks[[i]] <- tcrossprod(matrix(stats::rnorm(size[i] * dimension[i]), size[i]), bases[[i]])
    basis <- rotation %*% basis
  }
  clean <- do.call(rbind, blocks)
  if (room < features) {
    frame <- random_orthonormal(features, room)
    clean <- tcrossprod(clean, frame)
    bases <- lapply(bases, function(basis) frame %*% basis)
  }
  x <- clean + stats::rnorm(length(clean), sd = noise)
  hit <- which(stats::runif(length(x)) < corruption)
  x[hit] <- stats::runif(length(hit), min(clean), max(clean))
  list(x = x, labels = rep(seq_len(k), size), clean = clean, bases = bases)
}

# Uniformly distributed: the signs undo those that QR imposes.
random_orthonormal <- function(rows, cols) {
  decomposition <- qr(matrix(stats::rnorm(as.double(rows) * cols), rows))
  qr.Q(decomposition) * rep(sign(diag(qr.R(decomposition))), each = rows)
}
