# Coordinates for the rows of a mixed table.
#
# `data$x` is the table as encode_table() gives it. `data$mixed` holds its `schema`, the `centre`
# and `map` that give the coordinates, and the `profile` of its columns of `numbers`.

# Two levels lie 1 apart, and so do two random values of a number with this standard deviation.
number_spread <- sqrt(0.5)

prepare_mixed <- function(table, named, k, method, settings, engine) {
  schema <- table_schema(table)
  widths <- pmax(1, vapply(schema, function(about) length(about$levels), integer(1)))
  size <- structure(c(nrow(table), sum(widths)), compact = FALSE)
  check_fit_memory(size, check_k(k, nrow(table)), method, settings, reduced = TRUE)
  x <- encode_table(table, schema, "x")
  survey <- survey_samples(x, engine)
  check_values(x, survey, "x")
  check_missing(x, survey$missing, "deeplrr")
  kinds <- rep(vapply(schema, `[[`, "", "kind"), widths)
  numbers <- which(kinds == "number")
  profile <- screen_mixed_numbers(x[, numbers, drop = FALSE], named, engine)
  inform("mixed", "Used the columns ", describe_schema(schema), ".")

  weights <- unname(c(logical = 1, factor = sqrt(0.5), ordered = 1)[kinds])
  weights[kinds == "number"] <- number_spread / column_units(x)[kinds == "number"]
  data <- list(
    x = x, shape = NULL, recipe = list(name = "mixed", weights = weights), scattered = FALSE,
    mixed = list(
      schema = schema, centre = colMeans(x, na.rm = TRUE), numbers = numbers, profile = profile
    )
  )
  training <- evenly(order(survey$key), solve_limit)
  ranked <- split(seq_along(kinds), rep(seq_along(schema), widths))
  ranked <- Filter(function(columns) kinds[columns[1]] == "ordered", ranked)
  centred <- centred_table(data, x[training, , drop = FALSE])
  data$mixed$map <- mixed_map(centred, weights, ranked, engine)
  values <- mixed_coordinates(data, x)
  data <- with_coordinates(data, values, double(nrow(x)), method, settings, engine)
  # The first layer keeps 60% of this number. The directions dropped above count towards the rest.
  data$directions <- min(max(data$node), ncol(x), most_directions(TRUE))
  data
}

# The checks of a numeric table that suit the numbers of a mixed one. Returns their profile.
screen_mixed_numbers <- function(x, named, engine) {
  if (ncol(x) == 0 || nrow(x) < 5) {
    return(NULL)
  }
  # The checks take a lone column for the data itself.
  beside <- cbind(x, 0)
  check_identifiers(beside, which(colnames(x) %in% named))
  survey <- survey_samples(x, engine)
  rows <- which(survey$peak > 0)
  if (length(rows) > 0) {
    few <- few_samples(list(x = x, rows = rows), survey, NULL, NULL)
    check_missing_codes(x, few)
    value_profile(few, survey)
  }
}

screen_new_numbers <- function(data, x, engine) {
  if (!is.null(data$mixed$profile)) {
    numbers <- x[, data$mixed$numbers, drop = FALSE]
    check_alike(numbers, survey_samples(numbers, engine), data$mixed$profile, data$recipe)
  }
}

# A missing entry lies at the mean, and so favours no cluster.
centred_table <- function(data, x) {
  centred <- unname(x) - rep(data$mixed$centre, each = nrow(x))
  replace(centred, is.na(centred), 0)
}

# Each level parts the rows perfectly, so a graph of the table as it is falls apart along single
# columns. Shrinking the weaker principal directions leaves what many columns agree on.
mixed_map <- function(centred, weights, ranked, engine) {
  weighted <- scale_columns(centred, weights)
  # An ordered factor counts as one number, its rank.
  ranks <- lapply(ranked, function(columns) {
    rank <- seq_along(columns)
    spread <- stats::sd(centred[, columns, drop = FALSE] %*% rank)
    if (isTRUE(spread > 0)) number_spread * rank / spread else 0 * rank
  })
  for (i in seq_along(ranked)) {
    columns <- ranked[[i]]
    weighted[, columns] <- 0
    weighted[, columns[1]] <- centred[, columns, drop = FALSE] %*% ranks[[i]]
  }
  if (all(abs(weighted) < 1e-12)) {
    abort("input", "The rows of `x` are all alike, so there is nothing to cluster.")
  }
  basis <- cpp_svd(weighted, engine)
  # Weaker directions change no neighbours. If they were kept, the rows of each level would lie in a
  # subspace of their own, and the subspace proposal would return the levels as clusters.
  kept <- seq_len(min(sum(basis$s > basis$s[1] / 4), most_directions(TRUE)))
  emphasis <- (basis$s[kept] / basis$s[1])^3
  spread <- sqrt(sum((emphasis * basis$s[kept])^2) / nrow(centred))
  map <- scale_columns(basis$v[, kept, drop = FALSE], emphasis / spread)
  for (i in seq_along(ranked)) {
    map[ranked[[i]], ] <- outer(ranks[[i]], map[ranked[[i]][1], ])
  }
  map * weights
}

# Equal rows get equal coordinates, to the last digit.
mixed_coordinates <- function(data, x) {
  rbind(1, t(multiply(centred_table(data, x), data$mixed$map)))
}
