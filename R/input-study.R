# From the caller's arguments to a study: the samples as a source of numbers, with what their form
# says about them, their batches and their covariates. The same for new samples.

# What as_samples() gives. A mixed table also has its `schema`. Blocks are a joined source, and
# `blocks` holds the rest of each one's study.
read_study <- function(x, request) {
  load_class(x, "x")
  if (inherits(x, "deeplrr_study")) {
    return(with_reach(reread_study(unclass(x), request), request[["reach"]]))
  }
  if (!find_method(request$method)$clusters) {
    return(read_numbers(x, request))
  }
  x <- if (is_raster(x)) as_pixels(x) else x
  holder <- if (inherits(x, "formula")) request[["data"]] else x
  about <- Map(find_about, request[about_arguments], list(holder), about_arguments)
  about <- Filter(Negate(is.null), about)
  position <- find_position(request[["position"]], holder)
  for (arg in c(names(about), if (!is.null(position)) "position")) {
    refuse_paper(request$settings, ticked(arg))
  }
  request$spared <- c(unlist(lapply(about, `[[`, "spared")), position[["spared"]])
  x <- if (is_pixels(x)) x$x else if (!is.null(position)) with_times_in_rows(x) else x
  blocks <- split_blocks(x, request[["assay"]], "x")
  study <- if (is.null(blocks)) read_table(x, request) else read_blocks(blocks, request)
  study <- c(study, Map(fitted_about, about, names(about), list(study$x)))
  with_reach(with_position(study, position, holder), request[["reach"]])
}

# The study of an earlier fit, from update(), under the limits of a new request.
reread_study <- function(study, request) {
  for (arg in intersect(c(about_arguments, "position"), names(study))) {
    refuse_paper(request$settings, ticked(arg))
  }
  if (is_joined(study$x) || !is.null(study[["schema"]])) {
    refuse_paper(request$settings, "a mixed table or a fit of several blocks")
  }
  study
}

read_numbers <- function(x, request) {
  check_size <- function(size) check_size_memory(size, request, !request$exact)
  samples <- shaped_samples(x, request[["shape"]], !request$exact, function(x) {
    as_samples(x, "x", check_size, request[["data"]], request[["assay"]], keep = TRUE)
  })
  positioned <- !is.null(request[["position"]])
  study <- screen_table(samples, find_method(request$method)$clusters, positioned)
  study$x <- as_source(study$x)
  study
}

# `blocks` is from split_blocks().
read_blocks <- function(blocks, request) {
  refuse_paper(request$settings, "a fit of several blocks")
  check_block_input(names(blocks), request)
  observed <- lapply(blocks, function(block) observed_rows(block$x))
  studies <- lapply(stats::setNames(nm = names(blocks)), function(name) {
    own <- c(block_request(request, name), list(assay = blocks[[name]]$assay))
    # The order of a table's columns is not guessed, but images and series bring theirs.
    plain <- length(dim(blocks[[name]]$x)) == 2 && !may_hold_series(blocks[[name]]$x)
    own$shape <- own$shape %||% if (plain) NA
    in_block(name, read_table(observed[[name]]$x, own))
  })
  list(
    x = join_observed(lapply(studies, `[[`, "x"), observed), shape = NULL,
    assay = request[["assay"]], blocks = lapply(studies, function(own) own[names(own) != "x"])
  )
}

block_of <- function(study, name) {
  x <- study$x$tables[[name]]
  covariates <- block_covariates(study[["covariates"]]$table, study$x$indices[[name]], nrow(x))
  block <- c(list(x = x), study$blocks[[name]])
  block$covariates <- if (!is.null(covariates)) list(table = covariates)
  block
}

# The covariates of the samples at these `indices` of a block, for each of its rows.
block_covariates <- function(table, indices, count) {
  take_samples(table, match(seq_len(count), indices))
}

refuse_paper <- function(settings, what) {
  if (settings$paper) {
    abort(
      "argument", "preset = \"paper\" takes one matrix of numbers as it is, so ", what,
      " needs preset = \"auto\"."
    )
  }
}

# As read_numbers(), but the table may be mixed. The columns `request$spared` are no features.
read_table <- function(x, request) {
  choice <- asked_preparation(request)
  free <- choice == "auto" && !request$exact && !is_ordered(check_data_shape(request[["shape"]]))
  if (free && has_indicators(find_table(x, request)$x)) {
    choice <- "mixed"
  }
  found <- open_table(x, request, choice)
  if (is.null(found)) {
    return(read_numbers(x, request))
  }
  if (is_mixed_table(found$x, choice)) {
    found$x <- usable_columns(found$x, found$named)
    if (is_mixed_table(found$x, choice)) {
      return(read_mixed(found, request))
    }
  }
  request$data <- NULL
  read_numbers(structure(found, class = "deeplrr_table"), request)
}

read_mixed <- function(found, request) {
  text <- which(!vapply(found$x, is_numbers, logical(1)))
  what <- if (length(text) == 0) "prepare = \"mixed\"" else locate("column", text, names(found$x))
  refuse_paper(request$settings, what)
  check_data_shape(request[["shape"]])
  schema <- table_schema(found$x)
  size <- structure(c(nrow(found$x), length(narrow_columns(schema)$kinds)), compact = FALSE)
  check_size_memory(size, request, TRUE)
  study <- list(
    x = encode_table(found$x, schema, "x"), shape = NULL, schema = schema, computed = found$computed
  )
  if (!is_checking()) {
    return(study)
  }
  numbers <- which(column_kinds(schema) == "number")
  study$x <- without_totals(study$x, numbers)
  without_codes(study, numbers)
}

# What apply_formula() gives, without the columns of the batches. NULL if `x` needs no such care.
open_table <- function(x, input, choice) {
  found <- find_table(x, input)
  spared <- colnames(found$x) %in% setdiff(input[["spared"]], found$named)
  if (any(spared)) {
    found$x <- found$x[, !spared, drop = FALSE]
  }
  if (choice == "mixed") {
    if (!inherits(found$x, c("data.frame", "matrix"))) {
      abort("argument", "prepare = \"mixed\" needs a data frame or a plain matrix as `x`.")
    }
    found$x <- as.data.frame(found$x)
  }
  if (inherits(x, "formula") || any(spared) || is_mixed_table(found$x, choice)) found
}

# NULL unless `x` is a formula, a data frame or a plain matrix, and the other arguments suit it.
find_table <- function(x, input) {
  if (!is.null(input[["assay"]])) {
    return(NULL)
  }
  if (inherits(x, "formula")) {
    return(apply_formula(x, from_foreign_sparse(input[["data"]], "data")))
  }
  if (is_data_set(x) && is.null(x[["shape"]])) {
    x <- x[["x"]]
  }
  if (is.null(input[["data"]]) && (is.data.frame(x) || is.matrix(x))) list(x = x)
}

# As as_newdata(), for any fit. The result has the attribute `about`; see about_samples().
study_newdata <- function(fit, newdata, type, assay, batch = NULL, covariates = NULL,
                          position = NULL) {
  load_class(newdata, "newdata")
  newdata <- if (is_scene(newdata, fit)) as_pixels(newdata) else newdata
  given <- if (is_pixels(newdata)) newdata$x else newdata
  # A vector is one sample, unless the fit is of one channel.
  if (!is.null(fit$data[["position"]]) && (is.object(given) || ncol(fit$data$x) == 1)) {
    given <- with_times_in_rows(given)
  }
  read <- if (is_joined(fit$data$x)) as_new_blocks else new_table
  x <- read(fit, given, type, assay)
  about <- Map(function(arg, given) {
    new_about(fit$data, arg, given, newdata, x)
  }, about_arguments, list(batch, covariates))
  about$position <- new_position(fit, position, newdata, x, about$batch)
  # An attribute would copy a matrix.
  if (any(lengths(about) > 0)) {
    attr(x, "about") <- about
  }
  with_cluster_gaps(fit, x)
}

new_table <- function(fit, newdata, type, assay) {
  data <- fit$data
  x <- if (is.null(data[["schema"]])) {
    as_source(as_newdata(fit, newdata, type, keep = TRUE, assay))
  } else if (is.null(assay)) {
    encode_new_table(newdata, data)
  } else {
    abort("argument", "`assay` applies only if `newdata` is a Bioconductor or Seurat object.")
  }
  if (!is_checking() || is_source(x) || is_ordered(fit$shape)) {
    return(x)
  }
  without_codes(list(x = x), data[["numbers"]] %||% seq_len(ncol(x)), data)$x
}
