# The user's graphical arguments, and the default colours and symbols.

style_names <- c(
  "main", "sub", "xlab", "ylab", "xlim", "ylim", "col", "bg", "pch", "cex", "lty", "lwd", "axes"
)

# These are set through par() while a picture is drawn.
style_parameters <- c(
  outer(c("cex", "col", "font"), c("axis", "lab", "main", "sub"), paste, sep = "."),
  "adj", "ann", "bty", "family", "fg", "font", "las", "mar", "mgp", "tck", "tcl", "xaxt", "yaxt"
)

# `own` are the caller's other arguments, for the hint. Read the result with `[[`, since "col" and
# "cex" begin other names.
check_style <- function(given, own) {
  known <- c(style_names, style_parameters)
  stray <- setdiff(names(given) %||% rep("", length(given)), known)
  if (length(stray) > 0) {
    refuse_stray(stray[1], c(own, known))
  }
  given <- Filter(Negate(is.null), given)
  Map(check_style_value, given, names(given))
}

check_style_value <- function(value, name) {
  value <- if (is.character(value)) replace(value, TRUE, as_utf8(value)) else value
  insist <- function(fine, wanted) if (fine) value else refuse_argument(value, name, wanted)
  switch(name,
    col = ,
    bg = check_colours(value, name),
    cex = ,
    lwd = check_each(value, name, check_positive),
    xlim = ,
    ylim = insist(
      is.numeric(value) && length(value) == 2 && all(is.finite(value)) && value[1] != value[2],
      "two different numbers"
    ),
    pch = ,
    lty = insist((is.numeric(value) || is.character(value)) && length(value) > 0, "codes or text"),
    axes = insist(isTRUE(value) || isFALSE(value), "TRUE or FALSE"),
    insist(is.atomic(value) || is.language(value), "a value that plot() takes")
  )
}

check_colours <- function(value, name) {
  codes <- if (is.factor(value)) as.integer(value) else value
  known <- tryCatch(is.matrix(grDevices::col2rgb(codes)), error = function(e) FALSE)
  if (!known || length(codes) == 0) {
    refuse_argument(value, name, "colours, such as \"red\" (a map takes values as `colour`)")
  }
  codes
}

# What the picture would choose, where the user has not.
with_defaults <- function(style, ...) {
  defaults <- list(...)
  c(style, defaults[!names(defaults) %in% names(style)])
}

with_titles <- function(style, data) {
  with_defaults(style, main = data$main, xlab = data$xlab, ylab = data$ylab, note = data$note)
}

# Okabe and Ito's colours, without black and the faint yellow, and thirteen more. Each of those lies
# as far as it can from the ones before it, by CIEDE2000, and from the greys that mean a mix or NA.
distinct_colours <- c(
  "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#999999",
  "#4400AA", "#AADD00", "#770000", "#777700", "#004400", "#AA0066", "#FF0044",
  "#8866FF", "#FFAA99", "#443300", "#CCBBFF", "#11EE99", "#00DDDD"
)

# A category's colour depends on its number alone, so it is the same in every picture.
category_colours <- function(count, style = NULL) {
  rep_len(style[["col"]] %||% distinct_colours, count)
}

# Black or white, whichever can be read on each colour.
ink_on <- function(colours) {
  ifelse(colSums(grDevices::col2rgb(colours) * c(0.299, 0.587, 0.114)) < 110, "white", "black")
}

# The symbol changes after the seven colours that are safe for the colour-blind.
category_symbols <- function(count, style = NULL) {
  rep_len(style[["pch"]] %||% rep(c(16, 17, 15, 3, 4), each = 7), count)
}

ramp_colours <- function(kind, style = NULL) {
  given <- style[["col"]]
  if (!is.null(given)) {
    return(grDevices::colorRampPalette(c(if (length(given) == 1) "grey95", given))(101))
  }
  switch(kind,
    size = c("white", grDevices::hcl.colors(100, "Blues 3", rev = TRUE)),
    signed = grDevices::hcl.colors(101, "Blue-Red 3"),
    value = grDevices::hcl.colors(101, "viridis"),
    grey = grDevices::grey(0:255 / 255)
  )
}

# Values beyond the limits get the colours of the ends.
shade <- function(values, limits, palette) {
  share <- if (limits[2] > limits[1]) (values - limits[1]) / diff(limits) else 0 * values + 0.5
  structure(palette[1 + round(pmin(pmax(share, 0), 1) * (length(palette) - 1))], dim = dim(values))
}
