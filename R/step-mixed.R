# The step that gives coordinates to the rows of a mixed table, as encode_table() gives it. They are
# centred, and follow a constant 1, which serves as the intercept when they are mapped back.

step_mixed <- function() {
  new_step(learn_mixed, apply_mixed, function(step) describe_recipe("mixed"), invert_by_regression)
}

# Two levels lie 1 apart, and so do two random values of a number with this standard deviation.
number_spread <- sqrt(0.5)

learn_mixed <- function(chunk, data, seen, engine) {
  narrow <- narrow_columns(data$schema)
  x <- narrowed(chunk$x, narrow)
  kinds <- narrow$kinds
  weights <- unname(c(logical = 1, factor = sqrt(0.5), ordered = 1)[kinds])
  weights[kinds == "number"] <- number_spread / column_units(x)[kinds == "number"]
  recipe <- list(name = "mixed", weights = ifelse(is.na(narrow$into), 1, weights[narrow$into]))
  centre <- colMeans(x, na.rm = TRUE)
  training <- x[evenly(order(seen$survey$key[chunk$rows]), solve_limit), , drop = FALSE]
  centred <- about_means(unname(training), centre)
  for (j in which(kinds == "ordered")) {
    spread <- stats::sd(centred[, j])
    weights[j] <- if (isTRUE(spread > 0)) number_spread / spread else 0
  }
  relevance <- column_relevance(centred, narrow$owner, kinds, engine)[narrow$owner]
  list(
    recipe = recipe, centre = centre, narrow = if (ncol(x) < ncol(chunk$x)) narrow,
    map = mixed_map(scale_columns(centred, weights), relevance, engine) * weights,
    levels = any(relevance[kinds != "number"] > 0),
    # The first layer's dof are a share of this number, which includes the dropped directions.
    directions = min(dense_width(data$schema), most_directions(TRUE))
  )
}

# Equal rows get equal coordinates, to the last digit. A missing entry lies at the mean, and so
# favours no cluster.
apply_mixed <- function(step, chunk, engine) {
  centred <- about_means(unname(narrowed(chunk$x, step[["narrow"]])), step$centre)
  with_coordinates(chunk, rbind(1, t(multiply(centred, step$map))))
}

# The weight of each of the table's own columns: the root of its squared canonical correlations with
# the others, less what chance gives. The levels of any factor would make perfect clusters, so one
# that is independent of all else must get none. `owner` has that column for each encoded one.
column_relevance <- function(centred, owner, kinds, engine) {
  bases <- lapply(split(seq_along(owner), owner), function(columns) {
    factors <- qr(centred[, columns, drop = FALSE])
    qr.Q(factors)[, seq_len(factors$rank), drop = FALSE]
  })
  ranks <- vapply(bases, ncol, integer(1))
  all <- do.call(cbind, bases)
  squares <- rowSums(cpp_product(all, TRUE, all, FALSE, engine)^2) - 1
  column <- factor(rep(seq_along(ranks), ranks), seq_along(ranks))
  shared <- tapply(squares, column, sum, default = 0)
  # Between independent columns, this sum times the samples is about chi-squared.
  dof <- ranks * (sum(ranks) - ranks)
  beyond <- c(shared) - stats::qchisq(0.999, dof) / max(1, nrow(centred) - 1)
  # If no columns share anything, only a number can still have groups of its own.
  numbers <- kinds[!duplicated(owner)] == "number" & ranks > 0
  unname(if (any(beyond > 1e-9)) sqrt(pmax(beyond, 0)) else as.double(numbers | !any(numbers)))
}

# Each level separates the rows perfectly, so a graph of the table as it is falls apart along single
# columns. Shrinking the weaker principal directions leaves what many columns agree on.
mixed_map <- function(weighted, relevance, engine) {
  if (all(abs(weighted) < 1e-12)) {
    abort("input", "The rows of `x` are all alike, so there is nothing to cluster.")
  }
  basis <- cpp_svd(scale_columns(weighted, relevance), engine)
  # Weaker directions change no neighbours. If they were kept, the rows of each level would lie in a
  # subspace of their own, and the layers would return the levels as clusters.
  kept <- seq_len(min(sum(basis$s > basis$s[1] / 4), most_directions(TRUE)))
  emphasis <- basis$s[kept] / basis$s[1]
  spread <- sqrt(sum((emphasis * basis$s[kept])^2) / nrow(weighted))
  scale_columns(basis$v[, kept, drop = FALSE], emphasis / spread) * relevance
}
