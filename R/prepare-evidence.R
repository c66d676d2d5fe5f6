# The coordinates that the cut sees, and those in which its splits are tested.
#
# Some noise has groups in it that nobody would call clusters. Each kind is taken out here, so that
# the test itself needs to know nothing of the data.

# `space` is from fit_spaces().
core_space <- function(space) {
  fit <- space$fit
  data <- fit$data
  axes <- if (is_reduced(data)) reduction_directions(data$reduction) else method_of(fit)$basis(fit)$u
  leading <- seq_len(min(ncol(axes), most_directions(FALSE)))
  shorten <- function(codes) {
    if (ncol(axes) > length(leading)) {
      codes$codes <- codes$codes[leading, , drop = FALSE]
    }
    # The length of a cell or a document says only how much of it was read.
    if (data$scattered) replace(codes, "lengths", list(sign(codes$lengths))) else codes
  }
  tested <- shorten(space$clean %||% space$plain)
  if (isTRUE(data$recipe[["log"]])) {
    tested <- without_depth(tested, data$reduction %||% list(u = axes), axes[, leading, drop = FALSE])
  } else if (nrow(axes) <= 200 && ncol(axes) > 1) {
    tested <- without_tails(tested, axes)
  }
  list(codes = shorten(space$plain), tested = tested)
}

# After a logarithm, a shallow sample differs from a deep one of the same kind by a smooth function
# of each feature's abundance. Those few directions are removed.
without_depth <- function(codes, basis, axes) {
  abundance <- sqrt(abs(basis$u[, 1]) / max(abs(basis$u[, 1])))
  trends <- crossprod(axes, outer(abundance, 1:4, "^"))
  if (nrow(trends) <= 2 * ncol(trends)) {
    return(codes)
  }
  kept <- qr.Q(qr(trends), complete = TRUE)[, -seq_len(ncol(trends)), drop = FALSE]
  # The mean is among the trends, and the views expect the samples to share one.
  mean <- crossprod(axes, basis$u[, 1])
  map_codes(codes, function(values) rbind(drop(sqrt(crossprod(mean))), crossprod(kept, values)))
}

# Among few features with heavy tails, the samples that are extreme in the same feature form a
# group. Such features become normal scores of the same spread. One that has two modes of like size
# has light tails, and so keeps its gap.
without_tails <- function(codes, axes) {
  some <- evenly(seq_along(codes$lengths), 5000)
  values <- t(multiply(axes, cpp_unpack(codes$codes[, some, drop = FALSE]))) * codes$lengths[some]
  centred <- values - rep(colMeans(values), each = nrow(values))
  heavy <- which(colMeans(centred^4) > 4.5 * colMeans(centred^2)^2 & colMeans(centred^2) > 1e-12)
  if (length(heavy) == 0) {
    return(codes)
  }
  scores <- stats::qnorm(stats::ppoints(length(some)))
  tame <- lapply(heavy, function(j) {
    normal <- mean(values[, j]) + stats::sd(values[, j]) * scores
    stats::approxfun(sort(values[, j]), normal, rule = 2, ties = list("ordered", mean))
  })
  tamed <- map_codes(codes, function(block, lengths) {
    block <- t(multiply(axes, block)) * lengths
    block[, heavy] <- vapply(seq_along(heavy), function(j) tame[[j]](block[, heavy[j]]), lengths)
    t(block)
  }, lengths = TRUE)
  replace(tamed, "lengths", list(rep(1, length(codes$lengths))))
}

# In blocks, so that the codes are never all unpacked.
map_codes <- function(codes, transform, lengths = FALSE) {
  samples <- seq_along(codes$lengths)
  codes$codes <- do.call(cbind, lapply(split(samples, (samples - 1) %/% 20000), function(at) {
    values <- cpp_unpack(codes$codes[, at, drop = FALSE])
    cpp_pack(if (lengths) transform(values, codes$lengths[at]) else transform(values))
  }))
  codes
}
