# A path given as data. Images and MATLAB files are read, and for others the error names a reader.

is_path <- function(x) is.character(x) && length(x) == 1 && is.null(dim(x))

# By the file's extension, or a pattern for it.
other_readers <- c(
  "h5|hdf5" = paste(
    "Seurat::Read10X_h5() or HDF5Array::TENxMatrix() if it is from 10x Genomics, and otherwise",
    "with HDF5Array::HDF5Array(). Cells must be in rows, so apply t() to the first two"
  ),
  h5ad = "zellkonverter::readH5AD(), or with t(HDF5Array::H5ADMatrix()) to leave it on disk",
  h5seurat = "SeuratDisk::LoadH5Seurat()",
  loom = "LoomExperiment::import()",
  mtx = "Matrix::readMM() or Seurat::ReadMtx(), and apply t() if its samples are columns",
  rds = "readRDS()",
  "rda|rdata" = "load()",
  "xlsx?" = "readxl::read_excel()",
  "tsv|tab" = "read.delim()",
  txt = "read.delim() or read.table()",
  csv = "read.csv()",
  parquet = "arrow::read_parquet()",
  "feather|arrow" = "arrow::read_feather()",
  "npy|npz" = "reticulate::import(\"numpy\")$load()",
  biom = "phyloseq::import_biom()",
  fcs = "flowCore::read.FCS(), and pass its flowCore::exprs()",
  arff = "foreign::read.arff()",
  sav = "haven::read_sav()",
  dta = "haven::read_dta()",
  sas7bdat = "haven::read_sas()",
  json = "jsonlite::fromJSON()"
)

# `colour` is that of read_image_files().
read_path <- function(path, arg, colour = FALSE) {
  if (dir.exists(path)) {
    if (length(list.files(path, "matrix[.]mtx([.]gz)?$")) > 0) {
      abort(
        "input", "`", arg, "` is a folder of counts in the format of 10x Genomics. Read it with ",
        "t(Seurat::Read10X()) or DropletUtils::read10xCounts()."
      )
    }
    return(read_image_folder(path, colour = colour))
  }
  if (grepl("\\.mat$", path, ignore.case = TRUE)) {
    return(read_matlab(path))
  }
  if (are_image_files(path)) {
    set <- read_image_files(path, path, NULL, colour)
    return(new_samples(set$x, NULL, set$shape))
  }
  patterns <- paste0("[.](", names(other_readers), ")([.](gz|bz2|xz))?$")
  reader <- other_readers[vapply(patterns, grepl, logical(1), path, ignore.case = TRUE)]
  abort(
    "input", "`", arg, "` is the text ", quoted(path), ", which is neither a folder of images ",
    "nor a .mat file. ",
    if (length(reader) > 0) {
      paste0("Read it with ", reader, ".")
    } else {
      "Read it into R first: a table, for instance, with read.csv()."
    }
  )
}
