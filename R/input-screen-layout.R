# Data that is transposed, or holds distances in place of features.

# Identifiers of genes, transcripts, probes, variants, peaks and taxa.
feature_pattern <- paste0(
  "^(ENS[A-Z]*[GTP][0-9]{9}|[NX][MR]_[0-9]{5}|FBgn[0-9]|WBGene[0-9]|AT[1-5CM]G[0-9]{5}|",
  "ILMN_[0-9]|cg[0-9]{8}|rs[0-9]{3}|hsa[-.](miR|mir|let)|chr[0-9XY]+[-:_.][0-9]+|",
  "(z?OTU|Otu|Zotu|ASV)_?[0-9]|[dkpcofgs]__)|[0-9](_[a-z])?_at$"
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

# What the row or the column names, and their `title`, stand for: 1 samples, -1 features, 0 unknown.
side_holds <- function(names, title) {
  some <- evenly(names, 30)
  mostly <- function(pattern) mean(grepl(pattern, some, perl = TRUE, useBytes = TRUE)) > 0.5
  title <- sub("s?(_?(id|name|symbol))?$", "", column_words(c(title, "")[1]))
  features <- title %in% c("term", "feature", "gene", "word", "taxa", "variable") ||
    isTRUE(mostly(feature_pattern)) || sum(common_genes %in% names) >= 4
  samples <- title %in% c("doc", "document", "sample", "cell") || isTRUE(mostly(sample_pattern))
  samples - features
}

# `names` are the dimnames of the data, and `values` is the code that gives its numbers.
check_orientation <- function(names, values = "x") {
  rows <- side_holds(names[[1]], names(names)[1])
  # Wide data has the most names, and they matter only if the rows are not clearly samples.
  columns <- if (rows <= 0) side_holds(names[[2]], names(names)[2]) else 0
  if (columns > rows) {
    side <- if (rows < 0) 1 else 2
    refuse_data(
      "`x` has its samples in columns: its ",
      c("row names", "column names")[side],
      if (length(names[[side]]) > 0) paste0(", such as ", ticked(names[[side]][1]), ","),
      " look like ", c("features", "samples")[side], ". Give t(", values, ")."
    )
  }
}

check_distances <- function(x) {
  if (nrow(x) != ncol(x) || nrow(x) < 5) {
    return(invisible())
  }
  some <- evenly(seq_len(nrow(x)), 40)
  square <- unname(as_dense(x[some, some]))
  square[is.na(square)] <- 0
  if (is_pairwise(square)) {
    apart <- abs(square[1]) < 1e-6 * max(abs(square))
    lower <- if (any(square[lower.tri(square)] != 0)) "x" else "t(x)"
    refuse_data(
      "`x` holds ", if (apart) "distances" else "similarities", " between samples, and no ",
      "features. Give the features that they were computed from, or else coordinates such as ",
      "cmdscale(as.dist(", if (!apart) "max(x, na.rm = TRUE) - ", lower, "), ",
      min(10, nrow(x) - 1), ")."
    )
  }
}

# One value along the diagonal and several off it, which are symmetric or fill one triangle.
is_pairwise <- function(square) {
  halves <- list(square[upper.tri(square)], t(square)[upper.tri(square)])
  filled <- vapply(halves, function(half) mean(half != 0), double(1))
  mirrored <- isTRUE(all.equal(halves[[1]], halves[[2]], tolerance = 1e-4))
  level <- isTRUE(diff(range(diag(square))) <= 1e-6 * max(abs(square)))
  all(level, max(filled) > 0.5, length(unique(unlist(halves))) > 2, mirrored || min(filled) == 0)
}

# The mean squared step between neighbours down the columns, over that between values three apart.
# It is near 1 if the rows come in no order, or sorted into classes, and far less along a curve.
roughness <- function(x) {
  step <- function(lag) mean(diff(x / max(abs(x), 1e-300, na.rm = TRUE), lag)^2, na.rm = TRUE)
  if (nrow(x) > 5) step(1) / step(3) else NA_real_
}

# Arrays from Python have their samples first. Adjacent pixels and times are correlated, and
# adjacent samples are not.
check_samples_last <- function(x, arg) {
  size <- dim(x)
  last <- length(size)
  # New samples are checked against the fitted shape instead.
  if (!all(arg == "x", is.array(x), is_numbers(x), size[1] >= 6)) {
    return(invisible())
  }
  runs <- Map(function(count, most) seq_len(min(count, most)), size, c(200, rep(40, last - 1)))
  corner <- do.call(`[`, c(list(unclass(x)), runs, drop = FALSE))
  corner <- array(as.double(corner), dim(corner))
  smooth <- vapply(seq_len(last), function(side) {
    isTRUE(roughness(matrix(aperm(corner, c(side, seq_len(last)[-side])), dim(corner)[side])) < 0.8)
  }, logical(1))
  # Few samples may be rough by chance, and the frames of a film are correlated too.
  likely <- if (size[1] > size[last]) any(smooth) else size[1] >= 10 && all(smooth[-1])
  if (!smooth[1] && likely) {
    refuse_data(
      "`", arg, "` is ", show_shape(size), ". The last dimension must count the samples, but its ",
      "values say that the first does.", advise_aperm(size, arg),
      if (last == 3) " For the pixels of one scene, give as_pixels(x)."
    )
  }
}

advise_aperm <- function(size, arg) {
  rest <- seq_along(size)[-1]
  # Colours or channels come after the pixels or times.
  if (size[2] <= 4 && size[2] < size[length(size)]) {
    rest <- c(rest[-1], 2)
  }
  paste0(
    " If the first counts them, give aperm(", arg, ", c(", toString(c(rest, 1)), "))",
    if (length(size) == 3 && size[rest[2]] < 6) paste(" with shape =", size[rest[1]], "for series"),
    "."
  )
}

# Spectra are often saved with a row for each wavelength. The rows then follow one another along a
# rising or falling column, or their names. So do the moments of a recording, which are samples, so
# an axis that has a name must have a spectral one.
check_curves_in_columns <- function(x) {
  if (any(!is.matrix(x), dim(x) < c(shortest_series, 6))) {
    return(invisible())
  }
  top <- seq_len(min(nrow(x), 2000))
  axis <- utils::head(Filter(function(j) has_steady_steps(x[top, j]), c(1, ncol(x))), 1)
  names <- suppressWarnings(as.double(as_ascii(rownames(x)[top])))
  if (length(axis) == 0 && !has_steady_steps(names)) {
    return(invisible())
  }
  words <- column_words(colnames(x)[axis])
  spectral <- "wave|lambda|freq|shift|(^|_)(nm|wl|wn|ppm|mz|m_z|cm_?1|hz|theta|ev|band)(_|$)"
  named <- any(grepl(spectral, words))
  nameless <- all(grepl("^(x|v|x_|var)?[0-9]*$", words))
  others <- x[top, evenly(setdiff(seq_len(ncol(x)), axis), 30), drop = FALSE]
  if ((named || nameless) && are_curves(others, named)) {
    refuse_data(
      "`x` has a spectrum or curve in each column, along ",
      if (length(axis) > 0) locate("column", axis, colnames(x)) else "the row names",
      ". Give t(x", if (length(axis) > 0) paste0("[, -", axis, "]"), "). If the rows are the ",
      "samples, give that axis as `position`, or remove it."
    )
  }
}

# An axis has steady steps, unlike a measurement that the table is sorted by. Row numbers are none.
has_steady_steps <- function(values) {
  steps <- diff(values)
  isTRUE(any(values != seq_along(values)) && (all(steps > 0) || all(steps < 0))) &&
    isTRUE(stats::median(abs(diff(steps) / steps[-1])) < 0.25)
}

# Along a curve, adjacent values are correlated, and so are slopes two steps apart. The slopes of a
# random walk or of a table that is sorted into classes are not. A `named` axis needs no slopes.
are_curves <- function(values, named) {
  values <- scale(values)
  likeness <- function(values, lag) {
    later <- values[-seq_len(lag), ]
    mean(later * values[seq_len(nrow(later)), ], na.rm = TRUE) / mean(values^2, na.rm = TRUE)
  }
  isTRUE(likeness(values, 1) > 0.5 && (named || likeness(scale(diff(values)), 2) > 0.1))
}
