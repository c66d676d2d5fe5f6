# From the caller's arguments to a study: the samples as a source of numbers, with what their form
# says about them, their batches and their covariates. The same for new samples.

# What as_samples() gives. A mixed table also has its `schema`. Blocks are a joined source, and
# `blocks` holds the rest of each one's study. update() passes the study of an earlier fit.
read_study <- function(x, request) {
  load_class(x, "x")
  if (inherits(x, "deeplrr_study")) {
    refuse_paper(request, c(
      sprintf("`%s`", intersect(c(about_arguments, "position"), names(x))),
      if (is_joined(x$x) || !is.null(x[["schema"]])) "a mixed table or a fit of several blocks"
    ))
    return(with_reach(unclass(x), request[["reach"]]))
  }
  if (!find_method(request$method)$clusters) {
    return(read_table(x, request))
  }
  x <- if (is_raster(x)) as_pixels(x) else x
  holder <- if (inherits(x, "formula")) request[["data"]] else x
  about <- Map(find_about, request[about_arguments], list(holder), about_arguments)
  about <- Filter(Negate(is.null), about)
  position <- find_position(request[["position"]], holder)
  refuse_paper(request, sprintf("`%s`", c(names(about), if (!is.null(position)) "position")))
  request$spared <- c(unlist(lapply(about, `[[`, "spared")), position[["spared"]])
  x <- if (is_pixels(x)) x$x else if (!is.null(position)) with_times_in_rows(x) else x
  blocks <- split_blocks(x, request[["assay"]], "x")
  study <- if (is.null(blocks)) read_table(x, request) else read_blocks(x, blocks, request)
  study <- c(study, Map(fitted_about, about, names(about), list(study$x)))
  with_reach(with_position(study, position, holder), request[["reach"]])
}

# `blocks` is from split_blocks().
read_blocks <- function(x, blocks, request) {
  refuse_paper(request, "a fit of several blocks")
  check_data_and_assay(x, "x", request[["data"]], NULL)
  check_block_arguments(names(blocks), request)
  joined <- join_blocks(blocks, function(x, name) {
    own <- c(block_request(request, name), list(assay = blocks[[name]]$assay))
    # The order of a table's columns is not guessed, but images and series bring theirs.
    own$shape <- own$shape %||% if (length(dim(x)) == 2 && !may_hold_series(x)) NA
    read_table(x, own)
  })
  list(x = joined$x, shape = NULL, assay = request[["assay"]], blocks = joined$blocks)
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

# `what` names the parts of the input, if any, that the paper's preset has no use for.
refuse_paper <- function(request, what) {
  if (request$settings$paper && length(what) > 0) {
    abort(
      "argument", "preset = \"paper\" takes one matrix of numbers as it is, so ", what[1],
      " needs preset = \"auto\"."
    )
  }
}

# One block of features. The columns `request$spared` give batches, covariates or positions.
read_table <- function(x, request) {
  found <- open_data(x, "x", request[["data"]], request[["assay"]])
  if (!find_method(request$method)$clusters) {
    return(read_numbers(found, request))
  }
  spared <- setdiff(request[["spared"]], found$named)
  if (is.null(found$in_columns) && any(spared %in% colnames(found$x))) {
    found$x <- found$x[, !colnames(found$x) %in% spared, drop = FALSE]
  }
  choice <- table_preparation(found, request)
  if (choice == "mixed") {
    found$x <- as.data.frame(found$x)
  }
  if (is_mixed_table(found$x, choice)) {
    found$x <- usable_columns(found$x, found$named)
  }
  # Leaving out an identifier may have left only numbers.
  if (is_mixed_table(found$x, choice)) read_mixed(found, request) else read_numbers(found, request)
}

# The preparation that was asked for, or "mixed" if that is left open and the table has indicators.
table_preparation <- function(found, request) {
  choice <- asked_preparation(request)
  plain <- inherits(found$x, c("data.frame", "matrix")) && is.null(c(found$shape, found$in_columns))
  if (choice == "mixed" && !plain) {
    abort("argument", "prepare = \"mixed\" needs a data frame or a plain matrix as `x`.")
  }
  open <- choice == "auto" && !request$exact && !is_ordered(check_data_shape(request[["shape"]]))
  if (open && plain && has_indicators(found$x)) "mixed" else choice
}

read_numbers <- function(found, request) {
  positioned <- !is.null(request[["position"]])
  samples <- shaped_samples(found, request)
  study <- screen_table(samples, find_method(request$method)$clusters, positioned)
  study$x <- as_source(study$x)
  study
}

read_mixed <- function(found, request) {
  text <- which(!holds_numbers(found$x))
  what <- if (length(text) == 0) "prepare = \"mixed\"" else locate("column", text, names(found$x))
  refuse_paper(request, what)
  check_data_shape(request[["shape"]])
  schema <- table_schema(found$x)
  size <- structure(c(nrow(found$x), dense_width(schema)), compact = FALSE)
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
  check_data_and_assay(newdata, "newdata", NULL, assay)
  # A table or series in a data set must be read as they would be alone.
  if (is_data_set(newdata) && (is.list(newdata[["x"]]) || is_series(fit$shape))) {
    newdata <- newdata[["x"]]
  }
  x <- if (is.null(data[["schema"]])) {
    as_source(as_newdata(fit, newdata, type, keep = TRUE, assay))
  } else {
    encode_new_table(newdata, data)
  }
  if (!is_checking() || is_source(x) || is_ordered(fit$shape)) {
    return(x)
  }
  without_codes(list(x = x), data[["numbers"]] %||% seq_len(ncol(x)), data)$x
}
