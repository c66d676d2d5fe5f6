# The drawing operations of a plot, each as a list of its arguments named by its routine.
record <- function(..., size = 7) {
  withr::local_pdf(NULL, width = size, height = size)
  dev.control("enable")
  par(cex = 0.9, mar = c(3, 3, 3, 3))
  kept <- setdiff(names(par(no.readonly = TRUE)), c("usr", "xaxp", "yaxp", "plt", "pin", "mai"))
  before <- par(kept)
  plot(...)
  expect_true(all.equal(par(kept), before))
  calls <- lapply(recordPlot()[[1]], function(entry) as.list(entry[[2]]))
  routines <- vapply(calls, function(call) if (is.list(call[[1]])) call[[1]]$name else "", "")
  setNames(lapply(calls, `[`, -1), routines)
}

# UMAP takes a second however small the data, and a map of under ten samples does without it.
few <- function(type) if (type == "map") c(1:3, 16:18, 28:30)

# How much data a plot shows: 4 for each point or bar, and 1 for each pixel. Frames, axes and text
# do not count, nor does a raster of one colour, nor a key, which is drawn with `xpd = NA`.
draw <- function(...) {
  calls <- record(...)
  in_key <- FALSE
  sum(unlist(Map(names(calls), calls, f = function(routine, given) {
    if (routine == "C_par" && "xpd" %in% names(given[[1]])) {
      in_key <<- is.na(given[[1]]$xpd)
    }
    marks <- switch(routine,
      C_plotXY = 4 * sum(is.finite(given[[1]]$x + given[[1]]$y)),
      C_rect = 4 * sum(!given$col %in% c(NA, "grey60") & given[[1]] != given[[3]]),
      C_raster = length(given[[1]]) * (length(unique(c(given[[1]]))) > 1)
    )
    if (!in_key && !anyNA(given[["xpd"]])) marks
  })))
}

# All text that a plot passes to the device: labels, titles and colours.
drawn_text <- function(...) {
  unname(rapply(record(...), as.character, c("character", "matrix", "raster"), how = "unlist"))
}

pictures <- c(
  "coefficients", "images", "convergence", "embedding", "eigenvalues", "clusters", "markers",
  "curves", "map", "levels"
)

# Three kinds of cell, each with five genes of its own.
toy_counts <- function() {
  kind <- rep(1:3, each = 20)
  rates <- matrix(0.1, 60, 150, dimnames = list(paste0("cell", 1:60), paste0("gene", 1:150)))
  rates[cbind(rep(1:60, 5), rep(kind, 5) * 10 + rep(1:5, each = 60))] <- 20
  counts <- withr::with_seed(1, replace(rates, TRUE, rpois(length(rates), rates)))
  list(x = Matrix::Matrix(counts, sparse = TRUE), kind = kind)
}

toy_spectra <- function() {
  at <- seq(900, 1095, 5)
  peaks <- rep(c(950, 1000, 1050), each = 12) + rep(-5:6, 3)
  structure(exp(-(outer(peaks, at, "-") / 20)^2), dimnames = list(NULL, paste0("nm", at)))
}
