# One input layer for every method and for predict(): any accepted form becomes a checked matrix
# with samples in rows.

#' Forms of data that the methods accept
#'
#' Every method, and [predict()][predict.deeplrr], takes matrices, tables, images, series and the
#' objects of other packages, in memory or on disk.
#'
#' The data may be:
#'
#' * a double, integer, logical or raw matrix, with samples in rows;
#' * a sparse matrix from Matrix, SparseArray, slam, spam or SparseM, a `DelayedMatrix` or a BPCells
#'   matrix, likewise;
#' * a data frame or tibble of such columns, or of `integer64` ones;
#' * a data frame that also has factors or text; see [deeplrr-mixed];
#' * several of these for the same samples, as [feature_blocks()];
#' * a formula, with the table as `data`;
#' * an object of Bioconductor, Seurat or tm, whichever way it stores its samples; see below;
#' * grey images, as a height x width x N array or a list of N matrices of one size;
#' * colour images, as a height x width x 3 x N array or a list of height x width x 3 arrays;
#' * the pixels of a scene, as [as_pixels()] or a terra `SpatRaster`;
#' * series, as a list of any lengths or a `ts`, zoo or xts object; see [deeplrr-shape];
#' * what [read_images()], [read_matlab()] or [simulate_subspaces()] return, or any other list with
#'   the data as `x`, beside `labels` or the `shape` of images. The labels are never used;
#' * the path of a folder of images or of a `.mat` file.
#'
#' Results always have samples in rows, with the names of the input. An image becomes a row in
#' column-major order, one colour after another, and its shape is kept for plots. Sparse data
#' stays sparse; [deeplrr-prepare] says what is done to the values, and when a solver needs them
#' dense.
#'
#' @section Data on disk:
#' A `DelayedMatrix`, such as a transposed `TENxMatrix`, or a BPCells matrix is read in blocks of
#' rows: once to check its values, once for up to 20,000 samples, and once to give every sample its
#' coordinates. Over 100,000 samples take a fourth pass. [predict()][predict.deeplrr] reads it once.
#'
#' Under a [future::plan()], each worker reads its own blocks, so it must reach the file by the same
#' path. A worker that dies gives an error. A `DelayedMatrix` that is stored by feature is read once
#' in each session, into a temporary copy by sample that takes 16 bytes for each value other than 0.
#'
#' The fit refers to the file and holds no copy. If the file has gone, the labels and
#' [predict()][predict.deeplrr] still work, and so does [recluster()] up to 100,000 samples.
#' Whatever needs the values names the missing file, or says that its values have changed. A
#' BPCells matrix should be stored by sample, and a message says if it is not.
#'
#' @section Formulas:
#' `deeplrr(~ . - Species, data = iris, k = 3)` lets identifiers and labels stay in the table. The
#' formula has no left side. `.` is every column, `+` adds a column and `-` removes one. A term
#' such as `log(a)` or `I(a / b)` is computed from the columns of `data`, with functions that are
#' visible from the global environment. There are no interactions.
#'
#' @section Bioconductor and Seurat objects:
#' These need no `t()`, since their samples are found. [augment()][tidy.deeplrr] puts the results
#' back into a `SummarizedExperiment` or `Seurat` object. `assay` chooses the values:
#'
#' | Class | `assay` names | Default |
#' | --- | --- | --- |
#' | `SummarizedExperiment` | an assay or `altExp` | `"counts"`, `"logcounts"` or the first |
#' | `ExpressionSet` | an element of `assayData` | `"exprs"` |
#' | `Seurat` | `"ADT"`, `"data"`, `"ADT/data"` or `"pca"` | the default assay's counts |
#' | a Seurat assay | a layer | `"counts"` |
#' | `DGEList`; `EList` | a matrix in the list | `"counts"`; `"E"` |
#'
#' A Seurat assay without counts gives its `"data"`. Split layers, such as `"counts.1"` and
#' `"counts.2"`, are joined. A Seurat reduction, a `phyloseq` object, an `otu_table`, a
#' `DocumentTermMatrix` and a `TermDocumentMatrix` are read the right way too, and have no `assay`.
#' Several names, as in `assay = c("RNA", "ADT")`, give [feature_blocks()].
#'
#' @section New samples:
#' If both sides have column names, the fitted columns are picked from `newdata` by name and the
#' others are ignored. A fitted column that `newdata` lacks counts as missing, with a message. A
#' column that was never measured in some cluster is ignored for the new samples of that cluster.
#' A formula's terms are computed again, and an object gives the assay that was fitted unless
#' `assay` names another. A Seurat reduction that was computed apart from the fitted one is refused.
#' One sample may be a vector, or a single image.
#'
#' A fit of images also takes the paths of image files. New images of another size are resized as
#' [read_images()] does it, and colour becomes luminance if the fit is grey. `list(image)` is
#' always one image. So is a matrix without column names that has the fitted proportions within a
#' factor of two, unless it has about a column for each fitted pixel. For a grey fit, a height x
#' width x 3 array is three images. An array with height and width swapped is refused.
#'
#' @section Missing values:
#' `NA` and `NaN` are unobserved. They cost nothing in the error term, and
#' [fitted()][fitted.deeplrr] fills them in. Since samples are represented by one another, the gaps
#' first get values from a low-rank completion. [bdr()], [lrae()], [ssc()], [ensc()] and
#' [party_ae()] have no error term, so they keep those values, or refuse the gaps under
#' `preset = "paper"`. A column of a table or a row without any value is left out with a message,
#' and the row's label is `NA`. Gaps in series are filled from similar series; see [deeplrr-shape].
#'
#' @section Zero and repeated rows:
#' An all-zero row is left out of the fit, with a message. In [deeplrr()] it joins the cluster of
#' the samples nearest to zero, with confidence 0. Where only directions count, as in counts, text,
#' the other methods and `preset = "paper"`, its label is `NA`.
#'
#' `k` cannot exceed the number of distinct rows. Under `preset = "auto"`, equal rows are one in the
#' graph, so they share a cluster. So do replicates: sets of up to eight rows that are far closer to
#' one another than to the rest, if most rows are in such a set. The methods other than [deeplrr()]
#' see only directions, and treat rows that are multiples of one another as equal.
#'
#' @seealso [deeplrr-checks], for the mistakes in data that are mended or refused.
#' @examples
#' fit <- deeplrr(~ . - Species, data = iris, k = 3)
#' table(predict(fit, iris), iris$Species)
#' @name deeplrr-input
NULL

# Returns a list of `x`, with samples in rows; `shape`, for images; and, where they apply, the
# `assay` that was taken, the `axes` of a reduction, `oriented` if the object said which side holds
# the samples, and what apply_formula() adds.
#
# `x` is a plain matrix of doubles. With `keep`, sparse data is a dgCMatrix instead, and a
# matrix on disk stays there. `check_size(c(samples, features))` runs before anything is converted.
# Its argument has the attribute `compact`, which is TRUE if the data will not be made dense.
# `fitted` is the assay of the fit that new samples are for.
as_samples <- function(x, arg, check_size, data = NULL, assay = NULL, keep = FALSE, fitted = NULL) {
  convert_samples(open_data(x, arg, data, assay, fitted), arg, check_size, keep)
}

# The data as it is stored, as `x` in a list with whatever else its object says. `in_columns` is
# there if the object says which side holds the samples.
open_data <- function(x, arg, data = NULL, assay = NULL, fitted = NULL) {
  load_class(x, arg)
  check_data_and_assay(x, arg, data, assay)
  check_unsplit(if (is_data_set(x)) x[["x"]] else x, arg)
  x <- if (is_path(x)) read_path(x, arg) else without_scene(x)
  if (is_feature_blocks(x)) {
    abort("input", "`", arg, "` cannot be feature_blocks() here: this takes one block of features.")
  } else if (inherits(x, "formula")) {
    apply_formula(x, from_foreign_sparse(data, "data"))
  } else if (is_container(x)) {
    c(open_container(x, arg, assay, fitted), in_columns = TRUE)
  } else if (inherits(x, c("phyloseq", "otu_table"))) {
    open_taxa(x)
  } else if (inherits(x, c("TermDocumentMatrix", "DocumentTermMatrix"))) {
    list(x = from_foreign_sparse(x, arg), in_columns = inherits(x, "TermDocumentMatrix"))
  } else if (is_data_set(x)) {
    list(x = from_foreign_sparse(x[["x"]], arg), shape = x[["shape"]])
  } else {
    list(x = from_foreign_sparse(x, arg))
  }
}

check_data_and_assay <- function(x, arg, data, assay) {
  if (!is.null(check_string(assay, "assay", optional = TRUE)) && !is_container(x)) {
    abort("argument", "`assay` applies only if `", arg, "` is a Bioconductor or Seurat object.")
  }
  if (!is.null(data) && !inherits(x, "formula")) {
    abort("argument", "`data` applies only if `x` is a formula, such as ~ . - id.")
  }
}

# From what open_data() has `found` to what as_samples() returns.
convert_samples <- function(found, arg, check_size, keep) {
  x <- found$x
  in_columns <- isTRUE(found$in_columns)
  if (is_plain_list(x)) {
    check_one_table(x, arg)
  } else if (is.matrix(x) && is.character(x)) {
    # This refuses the text, before its size can get the blame.
    as_double_matrix(x, arg)
  }
  size <- if (in_columns) rev(dim(x)) else sample_dims(x, arg)
  if (any(size == 0)) {
    abort("input", "`", arg, "` is empty: it has ", size[1], " samples and ", size[2], " features.")
  }
  check_size(structure(size, compact = keep && is_compact(x)))
  if (length(dim(x)) != 2) {
    check_samples_last(x, arg)
    found <- flatten_images(if (is_plain_list(x)) stack_images(x, arg) else x)
  }
  x <- as_number_matrix(found$x, arg, keep)
  if (in_columns) {
    x <- Matrix::t(x)
  }
  c(
    list(x = x, shape = check_shape(found[["shape"]], ncol(x))),
    if (!is.null(found$in_columns)) list(oriented = TRUE),
    Filter(Negate(is.null), some_fields(found, c("assay", "axes", "named", "computed")))
  )
}

# As the readers and simulate_subspaces() give it.
is_data_set <- function(x) {
  is_plain_list(x) && !is.null(x[["x"]]) && any(names(x) %in% c("labels", "shape"))
}

is_plain_list <- function(x) is.list(x) && !is.data.frame(x) && is.null(dim(x))

is_numbers <- function(x) is.numeric(x) || is.logical(x) || is.raw(x)

sample_dims <- function(x, arg) {
  if (is_plain_list(x)) {
    return(c(length(x), if (length(x) > 0) length(x[[1]]) else 0))
  }
  if (inherits(x, "dist")) {
    abort("input", "`", arg, "` holds distances. Give the features that they were computed from.")
  }
  size <- dim(x)
  if (!length(size) %in% 2:3 && !(length(size) == 4 && size[3] %in% c(1, 3))) {
    abort(
      "input", "`", arg, "` must be a matrix or data frame with samples in rows, a height x width ",
      "x N or height x width x 3 x N array, or a list of images, not ",
      if (length(size) > 3) {
        paste0("an array of ", length(size), " dimensions, ", show_shape(size))
      } else {
        describe(x)
      },
      ".", if (length(size) == 4) advise_aperm(size, arg)
    )
  }
  if (length(size) > 2) c(size[length(size)], prod(size[-length(size)])) else size
}
