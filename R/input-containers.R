# Objects of Bioconductor and Seurat, whose class says whether samples are rows or columns.

# Those that have assays to choose from.
is_container <- function(x) {
  classes <- c("SummarizedExperiment", "ExpressionSet", "Seurat", "DimReduc", names(list_assays))
  inherits(x, classes) || is_seurat_assay(x)
}

# The element with the values, in the lists of edgeR and limma.
list_assays <- c(DGEList = "counts", EList = "E", EListRaw = "E", MAList = "M")

# An object from readRDS() may come before the package that knows its class.
load_class <- function(x, arg) {
  package <- if (isS4(x)) attr(class(x), "package")
  if (!is.null(package) && package != ".GlobalEnv") {
    need_package(package, paste0("read `", arg, "`, which is of class ", class(x)), "Install it.")
  }
}

# A list of `x`, the assay as it is stored, and `assay`, the name that finds it in another object.
# `fitted` is that name in a fit, and serves where `assay` leaves a choice.
open_container <- function(x, arg, assay, fitted = NULL) {
  assay <- assay %||% fitted
  opened <- if (inherits(x, "Seurat")) {
    open_seurat(x, arg, assay, fitted)
  } else if (is_seurat_assay(x)) {
    open_layer(x, arg, layer_of(assay))
  } else if (inherits(x, "DimReduc")) {
    open_reduction(x)
  } else if (inherits(x, names(list_assays))) {
    usual <- list_assays[inherits(x, names(list_assays), which = TRUE) > 0]
    assay <- choose_assay(assay, names(x)[vapply(x, is.matrix, logical(1))], usual, arg)
    list(x = x[[assay]], assay = assay)
  } else if (inherits(x, "ExpressionSet")) {
    assay <- choose_assay(assay, Biobase::assayDataElementNames(x), "exprs", arg)
    list(x = Biobase::assayDataElement(x, assay), assay = assay)
  } else {
    open_experiment(x, arg, assay)
  }
  opened$x <- from_foreign_sparse(opened$x, arg)
  if (length(dim(opened$x)) != 2) {
    abort("input", "The assay of `", arg, "` must be a matrix of features by samples.")
  }
  opened
}

choose_assay <- function(assay, present, preferred, arg, hint = NULL) {
  if (length(present) == 0 && is.null(assay)) {
    abort("input", "`", arg, "` holds no assay.")
  }
  assay <- assay %||% c(intersect(preferred, present), present)[1]
  if (!assay %in% present) {
    abort(
      "input", "`", arg, "` has no assay ", quoted(assay), ".",
      if (length(present) > 0) paste0(" It has ", enumerate(quoted(present), 10), "."), hint
    )
  }
  assay
}

open_experiment <- function(x, arg, assay) {
  present <- SummarizedExperiment::assayNames(x)
  if (is.null(assay) && is.null(present) && length(SummarizedExperiment::assays(x)) > 0) {
    return(list(x = SummarizedExperiment::assay(x, 1)))
  }
  others <- if (inherits(x, "SingleCellExperiment")) SingleCellExperiment::altExpNames(x)
  if (isTRUE(assay %in% setdiff(others, present))) {
    own <- open_experiment(SingleCellExperiment::altExp(x, assay), arg, NULL)
    return(list(x = own$x, assay = assay))
  }
  hint <- if (length(others) > 0) paste0(" It also holds ", enumerate(quoted(others), 10), ".")
  assay <- choose_assay(assay, present, c("counts", "logcounts"), arg, hint)
  list(x = SummarizedExperiment::assay(x, assay), assay = assay)
}

# An otu_table records whether its taxa are rows, and a phyloseq object holds one.
open_taxa <- function(x) {
  table <- if (inherits(x, "phyloseq")) x@otu_table else x
  values <- array(table@.Data, dim(table), dimnames(table))
  list(x = values, in_columns = table@taxa_are_rows)
}

# Such as Read10X() gives for several kinds of feature. Images are plain arrays without names.
check_one_table <- function(x, arg) {
  tables <- vapply(x, function(item) {
    length(dim(item)) == 2 && (is.object(item) || length(Filter(length, dimnames(item))) == 2)
  }, logical(1))
  alike <- function(item) is_image(item) && identical(dim(item), dim(x[[1]]))
  if (!any(tables) || all(vapply(x, alike, logical(1)))) {
    return(invisible())
  }
  first <- which(tables)[1]
  name <- c(names(x)[first], "")[1]
  pick <- paste0(arg, "[[", if (nzchar(name)) quoted(name) else first, "]]")
  abort(
    "input", "`", arg, "` is a list, with a table in ", locate("element", which(tables), names(x)),
    ". Give one, with samples in rows: ", pick, ", or t(", pick,
    ") if its samples are columns, as from Read10X().",
    if (sum(tables) > 1) " feature_blocks() joins tables of the same samples."
  )
}
