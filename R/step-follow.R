# The step that moves the samples' values as later steps moved their coordinates, so that local
# patterns are taken from images without the batches' effects. It holds what the reduction learnt.

step_follow <- function() new_step(learn_reduce, apply_follow, function(step) NULL)

apply_follow <- function(step, chunk, engine) {
  axes <- reduction_directions(step)
  coordinates <- function(chunk) cpp_unpack(chunk$pcs, chunk$lengths)
  moves <- coordinates(chunk) - coordinates(cpp_project(chunk$x, axes, engine))
  chunk$x <- as_dense(chunk$x) + cpp_product(moves, TRUE, axes, TRUE, engine)
  chunk
}
