# The view of the samples' directions from their mean. Weak components are scaled up as far as a
# ridge filter with the layer's degrees of freedom would keep them.

view_centred <- function() new_view("directions", centred_layers)

# Counts and text have no other centred view, so they get this one at two depths.
centred_layers <- function(fit) {
  last <- length(fit$stack)
  if (has_centred_views(fit)) c(max(1L, last - 1L), if (fit$data$scattered) last)
}
