# Replaces a function of the package until the calling test ends.
local_function <- function(name, value, frame = parent.frame()) {
  old <- utils::getFromNamespace(name, "deeplrr")
  utils::assignInNamespace(name, value, "deeplrr")
  withr::defer(utils::assignInNamespace(name, old, "deeplrr"), frame)
}

# Gives a few hundred samples the path of large data: directions and layers are learnt from some of
# them, and all are projected.
local_small_limits <- function(frame = parent.frame()) {
  local_function("solve_limit", 100L, frame)
  local_function("subsample_size", function(directions) 80, frame)
  few <- function(data, survey) evenly(seq_along(data$rows), 200)
  local_function("training_indices", few, frame)
}

# The stages that `code` reports.
stages_of <- function(code) {
  stages <- character()
  line <- list(show = function(stage) stages <<- c(stages, stage), clear = function() NULL)
  local_function("new_status_line", function() line)
  withr::with_options(list(deeplrr.progress = TRUE), code)
  stages
}
