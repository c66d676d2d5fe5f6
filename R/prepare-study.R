# The way into a fit for batches, blocks of features and mixed tables. Other data passes through.

prepare_study <- function(x, k, name, settings, input, engine) {
  method <- find_method(name)
  if (!method$clusters) {
    return(prepare_data(x, k, name, settings, input, engine))
  }
  load_class(x, "x")
  holder <- if (inherits(x, "formula")) input[["data"]] else x
  batch <- input[["batch"]]
  columns <- if (!is.null(batch)) batch_columns(batch, holder)
  if (!is.null(columns)) {
    batch <- take_batch_columns(columns, holder)
  }
  if (!is.null(batch)) {
    refuse_paper(settings, "`batch`")
  }
  spared <- columns %||% repeated_batches(batch, holder)
  blocks <- split_blocks(x, input[["assay"]], "x")
  data <- if (is.null(blocks)) {
    prepare_table(x, k, name, settings, c(input, list(spared = spared)), engine)
  } else {
    prepare_blocks(blocks, k, method, settings, input, engine)
  }
  if (is.null(batch)) {
    return(data)
  }
  data$batch <- list(table = check_batch(batch, data$x), columns = columns)
  correct_batches(data, method, settings, engine)
}

refuse_paper <- function(settings, what) {
  if (settings$paper) {
    abort(
      "argument", "preset = \"paper\" takes one matrix of numbers as it is, so ", what,
      " needs preset = \"auto\"."
    )
  }
}

# As prepare_data(), but a table may be mixed. The columns `input$spared` hold the batches.
prepare_table <- function(x, k, name, settings, input, engine) {
  choice <- input[["prepare"]] %||% if (input$exact) "none" else "auto"
  choice <- check_choice(choice, "prepare", c(preparations, "mixed"))
  found <- open_table(x, input, choice)
  if (is.null(found)) {
    return(prepare_data(x, k, name, settings, input, engine))
  }
  if (is_mixed_table(found$x, choice)) {
    found$x <- usable_columns(found$x, found$named, isTRUE(input[["in_block"]]))
    if (is_mixed_table(found$x, choice)) {
      check_mixed_input(found$x, settings, input)
      data <- prepare_mixed(found$x, found$named, k, find_method(name), settings, engine)
      return(c(data, list(computed = found$computed)))
    }
    inform("mixed", "Used the columns ", enumerate(ticked(names(found$x)), 12), " as numbers.")
  }
  input$data <- NULL
  prepare_data(structure(found, class = "deeplrr_table"), k, name, settings, input, engine)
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

check_mixed_input <- function(table, settings, input) {
  text <- locate("column", which(!vapply(table, is_numbers, logical(1))), names(table))
  what <- if (all(vapply(table, is_numbers, logical(1)))) "prepare = \"mixed\"" else text
  refuse_paper(settings, what)
  if (!all(input[["prepare"]] %in% c("auto", "mixed"))) {
    abort(
      "argument", "prepare = ", quoted(input$prepare), " takes numbers only, and `x` has none in ",
      text, ". Leave `prepare` out to use them, or remove them."
    )
  }
  if (is_ordered(check_data_shape(input[["shape"]]))) {
    abort("argument", "`shape` is for images and series, and does not apply to a mixed table.")
  }
}

# As as_newdata(), for any fit. The result has the attribute `batch` if the fit is corrected.
study_newdata <- function(fit, newdata, type, assay, batch = NULL) {
  data <- fit$data
  load_class(newdata, "newdata")
  if (!is.null(batch) && is.null(data[["batch"]])) {
    abort("argument", "`batch` applies only to a fit that was given one.")
  }
  x <- if (has_blocks(data)) {
    as_new_blocks(fit, newdata, type, assay)
  } else {
    new_table(fit, newdata, type, assay)
  }
  if (!is.null(data[["batch"]])) {
    attr(x, "batch") <- new_batch(data, batch, newdata, x)
  }
  x
}

new_table <- function(fit, newdata, type, assay) {
  if (!is_mixed(fit$data)) {
    return(as_source(as_newdata(fit, newdata, type, keep = TRUE, assay)))
  }
  if (!is.null(assay)) {
    abort("argument", "`assay` applies only if `newdata` is a Bioconductor or Seurat object.")
  }
  encode_new_table(newdata, fit$data)
}
