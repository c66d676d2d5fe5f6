# New samples among the fitted ones: they pass through the same steps, and so get their PCs.

# Returns the samples' packed `pcs`, relative `lengths`, share `outside` the fitted directions and
# `peak`, their `local` PCs if the cut rests on those, and their `salient` features if a `layer` is
# given. `compare` warns if they are unlike the fitted ones. `x` is from study_newdata().
embed_new <- function(fit, x, engine, layer = NULL, compare = TRUE) {
  if (length(fit$stack[[1]]$s) == 0) {
    abort("numeric", "The fit has rank zero, so it cannot predict.")
  }
  if (!is.null(layer)) {
    check_memory(5 * prod(dim(x)), "The salient features of `newdata`", "Predict it in parts.")
  }
  data <- fit$data
  about <- attr(x, "about")
  steps <- embedding_steps(fit)
  steps$batch <- aligning_step(fit, about[["batch"]])
  keep <- !is.null(layer) && !is_reduced(data)
  # A new batch is aligned as a whole, so that step waits for all of the samples.
  found <- run_steps(steps[names(steps) != "batch"], x, about, engine, new = TRUE, keep = keep)
  check_new_values(fit, x, found$survey, compare)
  if (!is.null(steps[["batch"]])) {
    found[c("batch", "aligns")] <- list(about[["batch"]], TRUE)
    found <- apply_steps(steps["batch"], found, engine)
    steps$batch <- found$step
  }
  empty <- if (is_joined(x)) unseen_samples(x) else empty_rows(found$survey)
  # A row of zeros has coordinates too if it is centred, or averaged with its neighbours in space.
  embedded <- is.null(steps[["reduce"]]) || embeds_zeros(fit)
  peak <- if (embedded) rep(1, nrow(x)) else found$survey$peak
  list(
    pcs = found$pcs, lengths = found$lengths / typical_length(data), outside = found$outside,
    peak = peak, empty = empty,
    salient = if (!is.null(layer)) new_salient(fit, found, layer, engine),
    local = if (is_led_locally(fit)) {
      new_local(fit, x, steps, found, union(empty, which(peak == 0)), engine)
    }
  )
}

# A fit that is not reduced projects samples onto the directions of its first layer.
embedding_steps <- function(fit) {
  if (is_reduced(fit$data)) {
    return(fit$data$steps)
  }
  basis <- method_of(fit)$basis(fit)[c("u", "s")]
  c(fit$data$steps, list(reduce = c(basis, turned = TRUE, dof = layer_dof(fit, fit$layer))))
}

check_new_values <- function(fit, x, survey, compare = TRUE) {
  frames <- block_frames(fit$data)
  if (!is.null(frames)) {
    for (name in names(Filter(Negate(is.null), survey))) {
      own <- list(data = frames[[name]]$data, preset = fit$preset)
      in_block(name, check_new_values(own, x$tables[[name]], survey[[name]], compare))
    }
    return(note_lacking(lacking_blocks(frames, survey, x), x, "newdata"))
  }
  check_values(x, survey, "newdata", is.null(fit[["method"]]) || method_of(fit)$clusters)
  if (fit$preset == "paper") {
    check_range(max(survey$peak, 1))
  }
  if (isTRUE(fit$data$recipe[["log"]])) {
    check_not_negative(x, survey, fit$data$recipe$name, "newdata")
  }
  if (compare) {
    screen_new(x, survey, fit)
  }
}

new_salient <- function(fit, found, layer, engine) {
  if (is_reduced(fit$data)) {
    scales <- found$lengths
    input <- cpp_unpack(found$pcs)
  } else {
    lengths <- survey_samples(found$x, engine)$length
    scales <- ifelse(fit$preset == "paper" | lengths == 0, 1, lengths)
    input <- unname(t(as_dense(found$x) / scales))
  }
  method <- method_of(fit)
  salient <- method$salient(fit, layer, input, engine)
  if (method$salient_codes) {
    return(t(salient))
  }
  part_to_unit(fit$data, salient, input, scales, found[["totals"]], offset = FALSE)
}

first_basis <- function(fit) fit$stack[[1]][c("u", "s", "v")]

# For a method whose dictionary is not the data.
data_basis <- function(fit) {
  if (!is.null(fit[["basis"]])) {
    return(fit$basis)
  }
  input <- layer_part(fit, "input", 1)
  if (anyNA(input)) {
    input[is.na(input)] <- layer_part(fit, "reconstruction", 1)[is.na(input)]
  }
  thin_svd(input)
}

project_salient <- function(fit, layer, columns, engine) {
  for (number in seq_len(layer)) {
    own <- fit$stack[[number]]
    kept <- if (number < layer) core_diagonal(own) else 1
    pcs <- kept * cpp_product(own$u, TRUE, columns, FALSE, engine)
    columns <- cpp_product(own$p, FALSE, pcs, FALSE, engine)
  }
  columns
}
