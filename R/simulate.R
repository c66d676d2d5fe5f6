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
#' @param dimension The dimension of each subspace, a whole number up to `features`.
#' @param features The number of features, a whole number.
#' @param noise The standard deviation of Gaussian noise on every entry, a number of at least 0.
#' @param corruption The chance that an entry is replaced by a uniform draw from the range of the
#'   clean data, a number from 0 to 1.
#' @return A list: `x`, a matrix with samples in rows; `labels`, the subspace of each; and `clean`,
#'   the matrix before noise and corruption.
#' @inherit deeplrr references
#' @examples
#' data <- simulate_subspaces(noise = 0.1)
#' dim(data$x)
#' @export
simulate_subspaces <- function(k = 10, size = 9, dimension = 10, features = 200, noise = 0,
                               corruption = 0) {
  k <- check_count(k, "k")
  size <- check_each(size, "size", check_count)
  features <- check_count(features, "features")
  dimension <- check_count(dimension, "dimension")
  noise <- check_number(noise, "noise")
  corruption <- check_number(corruption, "corruption", max = 1)
  if (!length(size) %in% c(1, k)) {
    refuse_argument(size, "size", paste("one number or", k, "of them"))
  }
  if (dimension > features) {
    refuse_argument(dimension, "dimension", paste("at most `features`, which is", features))
  }
  size <- rep_len(size, k)
  check_memory(4 * sum(as.double(size)) * features, "This simulation", "Ask for less data.")

  room <- min(features, max(256, 4 * k * dimension))
  rotation <- random_orthonormal(room, room)
  rotation[, 1] <- rotation[, 1] * determinant(rotation)$sign
  basis <- random_orthonormal(room, dimension)
  blocks <- vector("list", k)
  for (i in seq_len(k)) {
    blocks[[i]] <- tcrossprod(matrix(stats::rnorm(size[i] * dimension), size[i]), basis)
    basis <- rotation %*% basis
  }
  clean <- do.call(rbind, blocks)
  if (room < features) {
    clean <- tcrossprod(clean, random_orthonormal(features, room))
  }
  x <- clean + stats::rnorm(length(clean), sd = noise)
  hit <- which(stats::runif(length(x)) < corruption)
  x[hit] <- stats::runif(length(hit), min(clean), max(clean))
  list(x = x, labels = rep(seq_len(k), size), clean = clean)
}

# Uniformly distributed: the signs undo those that QR imposes.
random_orthonormal <- function(rows, cols) {
  decomposition <- qr(matrix(stats::rnorm(as.double(rows) * cols), rows))
  qr.Q(decomposition) * rep(sign(diag(qr.R(decomposition))), each = rows)
}
