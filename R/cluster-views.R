# The views of a fit's samples, and each sample's neighbours in them.
#
# A view is a way to compare samples. It has a `kind`, a `layer`, and a `space`: "data", or "local"
# for the local patterns of images and series.
#
# * "coding": samples are alike if they code one another in the layer. Opposite samples are alike
#   too, since they lie in one subspace.
# * "centred": the cosine about the mean, in PCA scores that a ridge filter has evened out.
# * "distance": the Euclidean distance in the leading PCA scores.
#
# The last two are the coarsest, and count to the last layer.

# Each kind's place in the core's Centring. Only saved fits are led by a "position" view.
centrings <- c(coding = 1L, centred = 2L, position = 3L, distance = 4L)

# The degrees of freedom of the centred view's filter.
centred_freedom <- c(data = 5, local = 40)

# Beyond this many samples, neighbours are fewer, and are not sought in over `most_searched` degrees
# of freedom.
many_samples <- 20000
most_searched <- 64

# All that a cut is made from:
#
# * `views`, each with the `index` and `strength` of every node's neighbours;
# * `coordinates`, the nodes' leading PCA scores in each space;
# * `tested`, the nodes' points in the views in which gaps are sought.
#
# A `layer` stands for its coding view of the data alone.
view_samples <- function(fit, layer, engine) {
  spaces <- fit_spaces(fit)[c("data", if (is.null(layer) && !is.null(fit[["local"]])) "local")]
  nodes <- node_samples(fit$data)
  distances <- lapply(spaces, ridge_metric, list(kind = "distance"), engine)
  views <- do.call(c, unname(Map(plan_views, spaces, names(spaces), distances, list(layer))))
  metrics <- lapply(views, function(view) {
    measure <- if (view$kind == "coding") coding_metric else ridge_metric
    if (view$kind == "distance") distances[[view$space]] else measure(spaces[[view$space]], view, engine)
  })
  # Heavy tails leave gaps between the directions from the mean, so those are not tested.
  tested <- c(unname(distances), metrics[field_of(views, "kind") == "coding"])
  list(
    views = with_neighbours(views, metrics, fit$views, nodes, engine),
    coordinates = lapply(distances, function(metric) {
      cpp_view_coordinates(metric$view, metric$codes, nodes, engine)
    }),
    tested = lapply(tested, function(metric) {
      points <- cpp_view_points(metric$view, metric$codes, nodes, engine)
      list(points = points, signed = length(metric$view$centre) > 0)
    })
  )
}

# Each set of features that has layers: the `fit` that holds them, and its samples' `codes`.
fit_spaces <- function(fit) {
  lapply(c(list(data = fit), unclass(fit)[intersect("local", names(fit))]), function(own) {
    list(fit = own, codes = sample_codes(own))
  })
}

has_centred_views <- function(fit) method_of(fit)$centred && fit$preset == "auto"

# The first layer and the last, since those between add nothing to them. In a plane, a direction is
# only an angle, along which even noise is cut cheaply.
plan_views <- function(space, name, distance, layer) {
  fit <- space$fit
  view <- function(layer, kind, ...) list(kind = kind, layer = layer, space = name, ...)
  last <- length(fit$stack)
  if (!is.null(layer) || !has_centred_views(fit)) {
    return(lapply(layer %||% unique(c(1L, last)), view, "coding"))
  }
  slow <- max(fit$data$node) > many_samples &
    vapply(fit$stack, `[[`, double(1), "freedom") > most_searched
  directions <- c(
    lapply(unique(c(min(1L + sum(slow), last), last)), view, "coding"),
    list(view(last, "centred", freedom = centred_freedom[[name]]))
  )
  c(if (ncol(distance$view$map) > 2) directions, list(view(last, "distance")))
}

field_of <- function(items, name) unlist(lapply(items, `[[`, name))

view_key <- function(view) paste(view$space, view$kind, view$layer)

# A metric is the core's `view` and the `codes` that it maps.
ridge_metric <- function(space, view, engine) {
  codes <- leading_codes(space$codes)
  list(view = ridge_view(space$fit, view, codes, engine), codes = codes)
}

# For a coding view, this is the ridge filter that stands in for its layer.
ridge_view <- function(fit, view, codes, engine, trim = TRUE, least = 0L) {
  freedom <- view[["freedom"]] %||% if (view$kind == "distance") 0 else layer_freedom(fit, view$layer)
  # The length of a cell or a document says only how much of it was read.
  if (fit$data$scattered) {
    codes$lengths <- sign(codes$lengths)
  }
  found <- cpp_ridge_view(codes, centrings[[view$kind]], freedom, trim, engine, least)
  replace(found, "lengths", found$lengths && !fit$data$scattered)
}

# Coefficients without factors give their neighbours directly, from the `stored` layer.
coding_metric <- function(space, view, engine) {
  fit <- space$fit
  layer <- method_of(fit)$auto_layers(fit, view$layer, engine)[[1]]
  if (!is.null(stored_coefficients(layer))) {
    return(c(ridge_metric(space, view, engine), list(stored = layer)))
  }
  found <- cpp_coding_view(layer_core(layer), engine)
  if (!is_compact_layer(layer)) {
    return(list(view = found, codes = list(codes = cpp_pack(t(layer$v)), lengths = double())))
  }
  found$map <- multiply(coordinate_map(fit$stack, view$layer), found$map, flip_left = TRUE)
  list(view = found, codes = space$codes)
}

# Views that the fit has `kept` are not searched again.
with_neighbours <- function(views, metrics, kept, nodes, engine, exact = FALSE) {
  at <- match(vapply(views, view_key, ""), vapply(kept, view_key, ""))
  views[!is.na(at)] <- kept[at[!is.na(at)]]
  count <- min(if (length(nodes) > many_samples) 20L else 30L, length(nodes) - 1L)
  # The coding views of a space share the cells of an approximate search, and so do its others.
  # Those are built from the last view, which has the fewest dimensions.
  sorts <- paste(field_of(views, "space"), field_of(views, "kind") == "coding")
  for (group in lapply(split(which(is.na(at)), sorts[is.na(at)]), rev)) {
    stored <- metrics[[group[1]]][["stored"]]
    found <- if (is.null(stored)) {
      cpp_neighbours(metrics[group], nodes, count, exact, engine)
    } else {
      list(cpp_stored_neighbours(stored, nodes, count))
    }
    views[group] <- Map(c, views[group], found)
  }
  views
}

layer_freedom <- function(fit, number) {
  freedom <- fit$stack[[number]]$freedom
  if (is.na(freedom)) single_freedom(fit$data, unedited(fit)$k) else max(freedom, 1)
}

solved_layers <- function(fit, layers, engine) fit$stack[layers]

# The view that fits the clusters best, in words. Only a coding view shows a layer's own work.
describe_leader <- function(fit) {
  view <- fit$cut$view
  source <- if (view$kind == "coding") paste("layer", fit$layer) else "the principal components"
  paste0(source, if (identical(view$space, "local")) " of the local patterns")
}
