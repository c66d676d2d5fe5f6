# The views of a fit's samples, and each sample's neighbours in them.
#
# A view is a way to compare samples. It has a `kind`, a `layer`, and a `space`: "data", or "local"
# for the local patterns of images and series or the neighbourhood means of samples with positions.
#
# * "coding": samples are alike if the layer has large coefficients between them. Opposite samples
#   are alike too, since they lie in one subspace.
# * "centred": the cosine about the mean, in PCA scores that a ridge filter has evened out.
# * "distance": the Euclidean distance in the leading PCA scores.
#
# The last two are the coarsest, and count to the last layer.

# Each kind's number in the core's Centring. Only saved fits are led by a "position" view.
centrings <- c(coding = 1L, centred = 2L, position = 3L, distance = 4L)

distance_view <- list(kind = "distance", dof = 0)

# The degrees of freedom of the centred view's filter. Neighbourhood means have those of the data.
centred_dof <- c(data = 5, local = 40)

# Beyond this many samples, neighbours are fewer, and are not sought in over `most_searched` degrees
# of freedom.
many_samples <- 20000
most_searched <- 64

# The levels of a factor split a table's rows into groups that share no edge. Noise of this size,
# relative to the samples' spread, is added for the neighbour search, and bridges those gaps.
level_blur <- 0.4

# All that a cut is made from:
#
# * `views`, each with the `index` and `strength` of every node's neighbours;
# * `coordinates`, the nodes' leading PCA scores in each space;
# * `tested`, the nodes' points in the views in which gaps are sought;
# * `depths`, the nodes' totals if they are counts;
# * `has_levels`, whether the levels of factors part the nodes;
# * `averaged`, whether the nodes are means over their neighbours in space or time.
#
# A `layer` stands for its coding view of the data alone.
view_samples <- function(fit, layer, engine) {
  positioned <- is.null(layer) && uses_positions(fit)
  local <- is.null(layer) && !is.null(fit[["local"]])
  spaces <- fit_spaces(fit)[c("data", "local")[c(!positioned, local)]]
  has_levels <- fit$prepare == "mixed" && !isFALSE(fit$data$steps$mixed[["levels"]])
  blur <- if (positioned) fit$local$data$steps$position$blur else if (has_levels) level_blur
  nodes <- node_samples(fit$data)
  distances <- lapply(spaces, ridge_metric, distance_view, engine)
  views <- do.call(c, unname(Map(plan_views, spaces, names(spaces), distances, list(layer))))
  metrics <- lapply(views, function(view) {
    metric <- switch(view$kind,
      coding = coding_metric(spaces[[view$space]], view, engine),
      centred = ridge_metric(spaces[[view$space]], view, engine),
      distance = distances[[view$space]]
    )
    c(metric, blur = blur)
  })
  # Noise has gaps between its directions from the mean, and between its angles in a plane.
  coding <- vapply(views, function(view) view$kind == "coding" && is.null(view[["planar"]]), NA)
  if (positioned) {
    distances <- lapply(distances, with_own_noise, fit)
  }
  tested <- c(unname(distances), metrics[coding & !positioned])
  coordinates <- lapply(distances, function(metric) {
    cpp_view_points(metric$view, metric$pcs, nodes, engine, unit = FALSE)
  })
  coordinates$data <- coordinates[[1]]
  list(
    views = with_neighbours(views, metrics, fit$views, nodes, engine), coordinates = coordinates,
    tested = lapply(tested, function(metric) {
      points <- cpp_view_points(metric$view, metric$pcs, nodes, engine)
      list(points = points, signed = length(metric$view$centre) > 0)
    }),
    depths = fit$data[["totals"]][node_rows(fit$data)], has_levels = has_levels,
    averaged = positioned
  )
}

# Each set of features that has layers: the `fit` that holds them, and its samples' `pcs`.
fit_spaces <- function(fit) {
  lapply(c(list(data = fit), unclass(fit)[intersect("local", names(fit))]), function(own) {
    list(fit = own, pcs = sample_pcs(own))
  })
}

has_centred_views <- function(fit) method_of(fit)$centred && fit$preset == "auto"

# The first layer and the last, since those between add nothing to them. Data in a plane has no
# centred view, and its coding view is marked as `planar`.
plan_views <- function(space, name, distance, layer) {
  fit <- space$fit
  view <- function(layer, kind, ...) list(kind = kind, layer = layer, space = name, ...)
  last <- length(fit$stack)
  if (!is.null(layer) || !has_centred_views(fit)) {
    return(lapply(layer %||% unique(c(1L, last)), view, "coding"))
  }
  dimensions <- ncol(distance$view$map)
  if (dimensions <= 2) {
    lines <- if (dimensions == 2) list(view(last, "coding", planar = TRUE))
    return(c(lines, list(view(last, "distance"))))
  }
  features <- if (is.null(fit$data$steps[["position"]])) name else "data"
  slow <- max(fit$data$node) > many_samples & field_of(fit$stack, "dof") > most_searched
  c(
    lapply(unique(c(min(1L + sum(slow), last), last)), view, "coding"),
    list(view(last, "centred", dof = centred_dof[[features]]), view(last, "distance"))
  )
}

field_of <- function(items, name) unlist(lapply(items, `[[`, name))

view_key <- function(view) paste(view$space, view$kind, view$layer)

# A metric is the core's `view` and the `pcs` that it maps.
ridge_metric <- function(space, view, engine) {
  pcs <- leading_pcs(space$pcs)
  # Copies of a few rows must not move the mean or the components.
  at <- node_samples(space$fit$data)
  distinct <- list(pcs = pcs$pcs[, at, drop = FALSE], lengths = pcs$lengths[at])
  list(view = ridge_view(space$fit, view, distinct, engine), pcs = pcs)
}

# For a coding view, this is the ridge filter that stands in for its layer.
ridge_view <- function(fit, view, pcs, engine, trim = TRUE, least = 0L) {
  dof <- view[["dof"]] %||% layer_dof(fit, view$layer)
  # The length of a cell or a document says only how much of it was read.
  if (fit$data$count_like) {
    pcs$lengths <- sign(pcs$lengths)
  }
  found <- cpp_ridge_view(pcs, centrings[[view$kind]], dof, trim, engine, least)
  replace(found, "lengths", found$lengths && !fit$data$count_like)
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
    return(list(view = found, pcs = list(pcs = cpp_pack(t(layer$v)), lengths = double())))
  }
  found$map <- multiply(coordinate_map(fit$stack, view$layer), found$map, flip_left = TRUE)
  list(view = found, pcs = space$pcs)
}

neighbour_fields <- c("index", "strength")

# Views that the fit has `kept` are not searched again.
with_neighbours <- function(views, metrics, kept, nodes, engine) {
  is_stored <- vapply(metrics, function(metric) "stored" %in% names(metric), NA)
  views[is_stored] <- lapply(views[is_stored], c, stored = TRUE)
  at <- match(vapply(views, view_key, ""), vapply(kept, view_key, ""))
  held <- !is.na(at)
  views[held] <- Map(c, views[held], lapply(kept[at[held]], `[`, neighbour_fields))
  count <- min(if (length(nodes) > many_samples) 20L else 30L, length(nodes) - 1L)
  # The coding views of a space share the cells of an approximate search, and so do its others.
  # Those are built from the last view, which has the fewest dimensions.
  sorts <- paste(field_of(views, "space"), field_of(views, "kind") == "coding")
  for (group in lapply(split(which(!held), sorts[!held]), rev)) {
    found <- if (is_stored[group[1]]) {
      list(cpp_stored_neighbours(metrics[[group[1]]]$stored, nodes, count))
    } else {
      cpp_neighbours(metrics[group], nodes, count, FALSE, engine)
    }
    views[group] <- Map(c, views[group], found)
  }
  views
}

layer_dof <- function(fit, number) {
  dof <- fit$stack[[number]]$dof
  if (is.na(dof)) single_dof(fit$data, unedited(fit)$k) else max(dof, 1)
}

solved_layers <- function(fit, layers, engine) fit$stack[layers]
