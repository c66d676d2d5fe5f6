# The views of a fit's samples, and each sample's neighbours in them. The kind of view "foo" is
# described by view_foo(), in R/view-foo.R.

view_kinds <- c("coding", "centred", "position", "distance")

new_view <- function(
  # One of `centrings`: what the core and predict() use where they need a linear stand-in.
  centring,
  # (fit): the layers that get this view, or NULL for none.
  layers,
  # (space): the packed `codes` and the `lengths` of the samples; see fit_spaces().
  codes = function(space) space$clean,
  # (space, views, nodes, count, exact, engine): each view's neighbours.
  search = centred_neighbours
) {
  mget(names(formals()))
}

find_view <- function(kind) get(paste0("view_", kind), topenv(), mode = "function")()

# In the order of the core's Centring.
centrings <- c("none", "directions", "positions", "distances")

centring_of <- function(kind) match(find_view(kind)$centring, centrings)

# Beyond this many samples, further views cost more than they tell.
many_samples <- 20000

has_many_samples <- function(fit) max(fit$data$node) > many_samples

# The length of a cell or a document says only how much of it was read.
has_telling_lengths <- function(fit) has_centred_views(fit) && !fit$data$scattered

# Each level of a factor parts the rows perfectly, however little it says of the other columns.
has_levels <- function(fit) has_centred_views(fit) && fit$data$recipe$name == "mixed"

# Neighbours from half of the samples' spread around bridge the gaps between levels.
level_blur <- 0.5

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
  plan <- function(kind, layers = find_view(kind)$layers(fit)) {
    lapply(unique(layers), function(i) list(kind = kind, layer = i, space = space))
  }
  if (is.null(layer)) do.call(c, lapply(view_kinds, plan)) else plan("coding", layer)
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
  # The coding views share the cells of an approximate search, and so do the others. Those are built
  # from the last view, which has the fewest dimensions.
  for (group in lapply(split(fresh, sorts), rev)) {
    first <- views[[group[1]]]
    search <- find_view(first$kind)$search
    found <- search(spaces[[first$space]], views[group], nodes, count, exact, engine)
    views[group] <- Map(c, views[group], found)
  }
  views
}

centred_neighbours <- function(space, views, nodes, count, exact, engine) {
  entries <- lapply(views, function(view) {
    codes <- find_view(view$kind)$codes(space)
    entry <- list(view = ridge_view(space$fit, view, codes, engine), codes = codes)
    c(entry, blur = if (has_levels(space$fit)) level_blur)
  })
  cpp_neighbours(entries, nodes, count, exact, engine)
}

ridge_view <- function(fit, view, codes, engine, trim = TRUE, least = 0L) {
  freedom <- layer_freedom(fit, view$layer)
  cpp_ridge_view(codes, centring_of(view$kind), freedom, trim, engine, least)
}

layer_freedom <- function(fit, number) {
  freedom <- fit$stack[[number]]$freedom
  if (is.na(freedom)) single_freedom(fit$data, unedited(fit)$k) else max(freedom, 1)
}

solved_layers <- function(fit, layers, engine) fit$stack[layers]

# What the clusters were cut from, in words. Only a coding view shows a layer's own work.
describe_leader <- function(fit) {
  view <- fit$cut$view
  proposal <- fit$cut[["proposal"]] %||% "graph"
  source <- if (view$kind == "coding" && !grepl("k-means|mixture|subspaces", proposal)) {
    paste("layer", fit$layer)
  } else {
    "the principal components"
  }
  paste0(source, if (identical(view$space, "local")) " of the local patterns")
}
