# The step that moves the samples' values as later steps moved their coordinates, so that local
# patterns are taken from images without the batches' effects. It holds what the reduction learnt.

step_follow <- function() new_step(learn_reduce, apply_follow, function(step) NULL)

apply_follow <- function(step, flow, engine) {
  axes <- reduction_directions(step)
  coordinates <- function(flow) cpp_coordinates(flow$codes, flow$lengths)
  moves <- coordinates(flow) - coordinates(cpp_project(flow$x, axes, engine))
  flow$x <- as_dense(flow$x) + cpp_product(moves, TRUE, axes, TRUE, engine)
  flow
}
