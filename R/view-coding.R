# The view of a layer's coefficients: samples are alike if they code one another. Opposite samples
# are alike too, since they lie in one subspace.

view_coding <- function() new_view("none", coding_layers, search = coding_neighbours)

# Among many samples, a search in more directions than this is slow.
most_searched <- 64

# The layers between the first and the last add nothing to those two.
coding_layers <- function(fit) {
  last <- length(fit$stack)
  many <- has_many_samples(fit) && has_centred_views(fit)
  slow <- if (many) vapply(fit$stack, `[[`, double(1), "freedom") > most_searched
  if (!has_levels(fit)) c(min(1L + sum(slow), last), last)
}

coding_neighbours <- function(space, views, nodes, count, exact, engine) {
  fit <- space$fit
  numbers <- vapply(views, `[[`, integer(1), "layer")
  layers <- method_of(fit)$auto_layers(fit, numbers, engine)
  if (!is.null(stored_coefficients(layers[[1]]))) {
    return(list(cpp_stored_neighbours(layers[[1]], nodes, count)))
  }
  entries <- Map(function(layer, number) {
    view <- cpp_coding_view(layer_core(layer), engine)
    if (!is_compact_layer(layer)) {
      return(list(view = view, codes = list(codes = cpp_pack(t(layer$v)), lengths = double())))
    }
    view$map <- multiply(coordinate_map(fit$stack, number), view$map, flip_left = TRUE)
    list(view = view, codes = space$plain)
  }, layers, numbers)
  cpp_neighbours(entries, nodes, count, exact, engine)
}
