# The views of a fit's samples, and each sample's neighbours in them.
#
# * "coding": the layer's coefficients. Opposite samples are alike, as in a subspace.
# * "centred": the directions of the samples, without their error, about their mean, under a ridge
#   filter with the layer's degrees of freedom.
# * "position": the same, with the samples' lengths kept.
# * "distance": the leading principal components as they are.

# In the order of the core's Centring.
view_kinds <- c("coding", "centred", "position", "distance")

# Beyond this many samples, further views cost more than they tell.
many_samples <- 20000

# Each set of features that has layers: the `fit` that holds them, and its samples' codes, `plain`
# and `clean` of gross errors.
fit_spaces <- function(fit) {
  lapply(c(list(data = fit), unclass(fit)[intersect("local", names(fit))]), function(own) {
    plain <- sample_codes(own)
    list(fit = own, plain = plain, clean = if (has_centred_views(own)) clean_codes(own, plain))
  })
}

has_centred_views <- function(fit) method_of(fit)$centred && fit$preset == "auto"

# A `layer` stands for its coding view of the data alone.
plan_views <- function(spaces, layer = NULL) {
  names <- if (is.null(layer)) names(spaces) else "data"
  do.call(c, lapply(names, function(name) plan_space(spaces[[name]]$fit, name, layer)))
}

plan_space <- function(fit, space, layer) {
  last <- length(fit$stack)
  plan <- function(kind, layers) {
    lapply(unique(layers), function(i) list(kind = kind, layer = i, space = space))
  }
  if (!is.null(layer) || !has_centred_views(fit)) {
    return(plan("coding", layer %||% seq_len(last)))
  }
  few <- max(fit$data$node) <= many_samples
  c(
    plan("coding", if (few) seq_len(last) else pmin(3:4, last)),
    plan("centred", max(1L, last - 1L)),
    # The length of a cell or a document says only how much of it was read.
    if (!fit$data$scattered) c(if (few) plan("position", last), plan("distance", last)),
    if (fit$data$scattered && last > 1) plan("centred", last)
  )
}

view_key <- function(view) paste(view$space, view$kind, view$layer)

# The planned views with their neighbours. Those that the fit holds are not searched again.
find_views <- function(fit, plan, spaces, engine, exact = FALSE) {
  views <- c(fit$views, plan)
  views <- views[match(vapply(plan, view_key, ""), vapply(views, view_key, ""))]
  fresh <- which(vapply(views, function(view) is.null(view[["index"]]), logical(1)))
  sorts <- vapply(views[fresh], function(view) paste(view$space, view$kind == "coding"), "")
  nodes <- node_samples(fit$data)
  count <- min(if (length(nodes) > many_samples) 20L else 30L, length(nodes) - 1L)
  # The last view of a sort has the fewest dimensions, and so gives the best cells for all.
  for (group in lapply(split(fresh, sorts), rev)) {
    first <- views[[group[1]]]
    search <- if (first$kind == "coding") coding_neighbours else centred_neighbours
    found <- search(spaces[[first$space]], views[group], nodes, count, exact, engine)
    views[group] <- Map(c, views[group], found)
  }
  views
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

centred_neighbours <- function(space, views, nodes, count, exact, engine) {
  entries <- lapply(views, function(view) {
    list(view = ridge_view(space$fit, view, space$clean, engine), codes = space$clean)
  })
  cpp_neighbours(entries, nodes, count, exact, engine)
}

ridge_view <- function(fit, view, codes, engine, trim = TRUE) {
  cpp_ridge_view(codes, match(view$kind, view_kinds), layer_freedom(fit, view$layer), trim, engine)
}

layer_freedom <- function(fit, number) {
  freedom <- fit$stack[[number]]$freedom
  if (is.na(freedom)) single_freedom(fit$data, fit$k) else max(freedom, 1)
}

solved_layers <- function(fit, layers, engine) fit$stack[layers]
