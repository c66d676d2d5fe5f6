# The view of the samples' positions about their mean, which keeps how far out each one lies.

view_position <- function() new_view("positions", position_layers)

position_layers <- function(fit) {
  if (has_telling_lengths(fit) && !has_many_samples(fit) && !has_levels(fit)) length(fit$stack)
}
