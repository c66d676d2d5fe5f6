# The view of Euclidean distances in the leading principal components, as k-means would see them.

view_distance <- function() new_view("distances", distance_layers)

distance_layers <- function(fit) if (has_telling_lengths(fit)) length(fit$stack)
