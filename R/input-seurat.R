# Seurat objects and their parts. SeuratObject 4 has three fixed slots where 5 has layers.

is_seurat_assay <- function(x) inherits(x, c("Assay", "StdAssay"))

# Seurat has two levels, so `assay` is "RNA", "counts" or "RNA/counts", or a reduction.
# `fitted` is the assay of a fit, whose layer is preferred.
open_seurat <- function(x, arg, assay, fitted) {
  assays <- SeuratObject::Assays(x)
  if (isTRUE(assay %in% setdiff(SeuratObject::Reductions(x), assays))) {
    return(c(open_reduction(x[[assay]]), list(assay = assay)))
  }
  parts <- strsplit(assay %||% "", "/", fixed = TRUE)[[1]]
  default <- SeuratObject::DefaultAssay(x)
  if (length(parts) == 0 || parts[1] %in% setdiff(layer_choices(x[[default]]), assays)) {
    parts <- c(default, parts)
  }
  name <- choose_assay(
    parts[1], assays, NULL, arg,
    " `assay` may also name a reduction, or a layer of the default assay."
  )
  wanted <- if (length(parts) > 1) paste(parts, collapse = "/")
  open_layer(x[[name]], arg, wanted, layer_of(fitted), paste0(name, "/"))
}

open_reduction <- function(reduction) {
  list(x = t(SeuratObject::Embeddings(reduction)), axes = reduction_axes(reduction))
}

layer_of <- function(assay) if (!is.null(assay)) sub("^[^/]*/", "", assay)

open_layer <- function(assay, arg, wanted, preferred = NULL, prefix = "") {
  layers <- layer_choices(assay)
  path <- function(layers) paste0(prefix, layers, recycle0 = TRUE)
  chosen <- choose_assay(wanted, path(layers), path(c(preferred, "counts", "data")), arg)
  list(x = whole_layer(assay, layers[path(layers) == chosen], arg), assay = chosen)
}

# Parts such as "counts.1" and "counts.2" also offer their whole, "counts".
layer_choices <- function(assay) {
  layers <- seurat_layers(assay)
  union(layers, sub("^(counts|data|scale[.]data)[.].*", "\\1", layers))
}

whole_layer <- function(assay, layer, arg) {
  layers <- seurat_layers(assay)
  parts <- if (layer %in% layers) layer else layers[startsWith(layers, paste0(layer, "."))]
  if (length(parts) == 1) {
    return(seurat_layer(assay, parts))
  }
  if (anyDuplicated(unlist(lapply(parts, function(part) SeuratObject::Cells(assay, part))))) {
    abort(
      "input", "The layers ", enumerate(quoted(parts)), " of `", arg,
      "` share cells, so they cannot be joined. Choose one with `assay`."
    )
  }
  # JoinLayers() takes `layers` as a pattern, by which "counts" would match "counts_raw" too.
  pattern <- gsub(".", "[.]", paste0(layer, "."), fixed = TRUE)
  seurat_layer(seurat_5("JoinLayers")(assay, layers = pattern, new = layer), layer)
}

has_seurat_layers <- function() "LayerData" %in% getNamespaceExports("SeuratObject")

# `::` would fail R CMD check beside SeuratObject 4.
seurat_5 <- function(name) getExportedValue("SeuratObject", name)

seurat_layers <- function(assay) {
  if (has_seurat_layers()) {
    return(seurat_5("Layers")(assay))
  }
  Filter(function(slot) ncol(seurat_layer(assay, slot)) > 0, c("counts", "data", "scale.data"))
}

seurat_layer <- function(assay, layer) {
  if (has_seurat_layers()) {
    return(seurat_5("LayerData")(assay, layer = layer))
  }
  SeuratObject::GetAssayData(assay, slot = layer)
}
