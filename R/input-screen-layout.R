# Tables that lie the wrong way, have lost their header, or hold no features.

# read.csv() turns a first row of numbers into names such as X0.25 and X.1.5. Counters and
# wavelengths give such names too, but in order.
check_lost_header <- function(names) {
  numeric <- grepl("^X[.]?[0-9]+([.][0-9]+)*(e[.]?[0-9]+)?$", names, useBytes = TRUE)
  values <- suppressWarnings(as.double(sub("^X[.]?", "", names[numeric])))
  ordered <- !anyNA(values) && (all(diff(values) > 0) || all(diff(values) < 0))
  if (sum(numeric) >= max(2, length(names) - 1) && !ordered) {
    warn(
      "header", "The column names of `x`, such as ", ticked(names[numeric][1]),
      ", look like a row of data. If the file has no header, read it with header = FALSE."
    )
  }
}

# scale() divides a constant column by zero. A file's empty cells are NA, never NaN.
check_scaled_constants <- function(x) {
  undefined <- function(values) all(is.na(values)) && any(is.nan(values))
  found <- list(
    column = Filter(function(j) undefined(x[, j]), if (is.matrix(x)) which(is.na(x[1, ]))),
    row = Filter(function(i) undefined(x[i, ]), if (is.matrix(x)) which(is.nan(x[, 1])))
  )
  for (noun in names(Filter(length, found))) {
    abort(
      "input", "`x` has nothing but NaN in ",
      locate(noun, found[[noun]], if (noun == "row") rownames(x) else colnames(x)),
      ". Scaling does that to a constant ", noun, ": remove it before you scale."
    )
  }
}

# Identifiers of genes, transcripts, probes, variants, peaks and taxa.
feature_pattern <- paste0(
  "^(ENS[A-Z]*[GTP][0-9]{9}|[NX][MR]_[0-9]{5}|FBgn[0-9]|WBGene[0-9]|AT[1-5CM]G[0-9]{5}|",
  "ILMN_[0-9]|cg[0-9]{8}|rs[0-9]{3}|hsa[-.](miR|mir|let)|chr[0-9XY]+[-:_.][0-9]+|",
  "(OTU|Otu|ASV)_?[0-9])|[0-9](_[a-z])?_at$"
)

# Cell barcodes, and accessions of samples. Longer or shorter runs of bases are features.
sample_pattern <- paste0(
  "(^|[^A-Za-z])[ACGT]{14,18}([^A-Za-z]|$)|",
  "^(GSM[0-9]{4}|[SED]R[RSX][0-9]{5}|(TCGA|GTEX)[-._])"
)

# Symbols follow no pattern, but nearly every list of genes has some of these.
common_genes <- local({
  human <- c(
    "ACTB", "GAPDH", "B2M", "MALAT1", "EEF1A1", "RPL13", "RPLP0", "RPS18", "TP53", "MYC", "EGFR",
    "VIM", "FOS", "JUN", "CD74", "LYZ", "S100A8", "S100A9", "NKG7", "MS4A1", "COL1A1", "APOE"
  )
  c(human, paste0(substr(human, 1, 1), tolower(substring(human, 2))))
})

# What the names of one side say that it holds: 1 for samples, -1 for features, 0 if nothing.
side_holds <- function(names, title) {
  some <- evenly(names, 30)
  mostly <- function(pattern) mean(grepl(pattern, some, perl = TRUE, useBytes = TRUE)) > 0.5
  title <- sub("s$", "", tolower(as_ascii(c(title, "")[1])))
  features <- title %in% c("term", "feature", "gene", "word", "taxa", "variable") ||
    isTRUE(mostly(feature_pattern)) || sum(common_genes %in% names) >= 4
  samples <- title %in% c("doc", "document", "sample", "cell") || isTRUE(mostly(sample_pattern))
  samples - features
}

check_orientation <- function(x) {
  names <- dimnames(x)
  rows <- side_holds(names[[1]], names(names)[1])
  # Wide data has the most names, and they matter only if the rows' leave a doubt.
  columns <- if (rows <= 0) side_holds(names[[2]], names(names)[2]) else 0
  if (columns > rows) {
    side <- if (rows < 0) 1 else 2
    warn(
      "transposed", "`x` seems to have its samples in columns: its ",
      c("row names", "column names")[side],
      if (length(names[[side]]) > 0) paste0(", such as ", ticked(names[[side]][1]), ","),
      " look like ", c("features", "samples")[side], ". The rows were clustered. To cluster the ",
      "columns, give t(x)."
    )
  }
}

# A square with one value along its diagonal, which is symmetric or has an empty triangle.
check_distances <- function(x) {
  if (nrow(x) != ncol(x)) {
    return(invisible())
  }
  some <- evenly(seq_len(nrow(x)), 40)
  square <- unname(as_dense(x[some, some]))
  square[is.na(square)] <- 0
  halves <- list(square[upper.tri(square)], t(square)[upper.tri(square)])
  filled <- vapply(halves, function(half) mean(half != 0), double(1))
  mirrored <- isTRUE(all.equal(halves[[1]], halves[[2]], tolerance = 1e-4))
  level <- isTRUE(diff(range(diag(square))) <= 1e-6 * max(abs(square)))
  if (level && max(filled) > 0.5 && (mirrored || min(filled) == 0)) {
    warn(
      "distances", "The values of `x` look like ",
      if (abs(square[1]) < 1e-6 * max(abs(square))) "distances" else "similarities",
      " between samples, and the fit used them as features. Give the features that they were ",
      "computed from, or else coordinates from cmdscale()."
    )
  }
}
