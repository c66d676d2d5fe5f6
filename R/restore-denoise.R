#' Restore damaged images, series and tables
#'
#' Finds out how the data is damaged, says so in a message, and gives it back without the damage.
#' It needs no settings and no clean examples. Data in which it finds nothing comes back as it is.
#' If it finds errors or gaps but no noise, only those values change.
#'
#' | Damage | What it is | Found in |
#' | --- | --- | --- |
#' | missing | `NA` or `NaN` | all data |
#' | impulses | errors of one value (salt, pepper) or in one pixel (hot pixels) | images, series |
#' | scattered errors | other wrong values at random places, such as spikes | all data |
#' | noise | a small error in every value | all data |
#' | covered | a rectangle, or what moves over a still scene; needs `occlusions` | images |
#'
#' @section The method:
#' Each value is predicted from the others. The further it lies from that prediction, the likelier
#' it is an error. The noise is estimated from the residuals in the smoothest parts of the data. Its
#' variance may grow with the value, as for counted photons, and differ by channel, band or sample.
#'
#' Up to 5% of the values are held out while the models learn. How well those are predicted chooses
#' among the models, and sets the number of factors and the share of the blur. The message names
#' the models that were used:
#'
#' * **Factors** of whole samples: principal components or a factor analysis, for a positive table
#'   also of its logarithms. They are the only model for a table. They also suit spectra, the bands
#'   of a cube and the frames of a still scene, and they fill large holes.
#' * **Windows** of 6 x 6 pixels, 4 x 4 in colour, or up to 32 time points, modelled by a Gaussian
#'   mixture of up to 64 groups, each of low rank. With one group, this is a linear filter. If the
#'   factors predict better than that filter, the windows model the factors' residuals.
#' * **A Gaussian blur**, which is averaged with the result for noisy samples, as far as it helps.
#'
#' The data is left alone unless noise or errors explain a substantial share of the squared
#' residuals. The models learn from a subset of the samples, so time and memory are linear in the
#' number of values. Results do not depend on the seed or on `threads`.
#'
#' @section Limits:
#' * Blur and stripes are not found. A covering rectangle must be of one colour or of random values,
#'   and not in the colour of a blank background. Set other covered regions to `NA` to have them
#'   filled in.
#' * An object that hides the same pixels in about half of the frames, or more, stays in the scene.
#' * Noise that is faint beside the finest detail stays, and so do rare errors that could be such
#'   detail. The finest steps of a random walk can be taken for noise.
#' * Hot pixels are recognised as such from eight images on, and otherwise as spikes.
#' * A table's errors are removed only if they stand apart from its long tails. Columns in which
#'   many values are equal, such as flags and small counts, are taken to have none. Its noise is
#'   removed only if a few factors explain all but that noise.
#' * Heavy damage can hide the order of the columns, so give `shape` if you know it.
#'
#' @section New samples:
#' `predict(fit, newdata, type = "cleaned")` learns from the samples of a fit as well as from
#' `newdata`. So a few damaged images, or one, gain from many clean ones.
#'
#' @section What comes back:
#' The result has the layout of `x`, and does not depend on the order of the samples. These stay as
#' they are:
#'
#' * columns that are not numbers, and identifiers: whole numbers that count the rows or have a name
#'   like `id` or `class`;
#' * columns with two values, and columns with up to ten different whole numbers if most other
#'   columns have fractions. A missing value in them gets the level that is nearest its prediction;
#' * the times of series, and the alpha channel of images;
#' * samples, and columns of a table, that have no value at all.
#'
#' A code such as -999 counts as missing if it lies far from the other values of its column.
#'
#' Series may have their times in any order, and may skip some. Uneven times are rounded to even
#' steps, and a change so small that this rounding could have caused it is not made. A series that
#' is much longer than the others is restored in overlapping pieces.
#'
#' @param x The data:
#'
#' * a matrix, sparse matrix or data frame with samples in rows;
#' * images or frames, as a height x width x N or height x width x channels x N array or a list;
#' * a magick image of any number of frames, a magick bitmap or a `nativeRaster`, or a list of them;
#' * series, as a list of vectors, matrices or data frames of any lengths, a `ts`, zoo or xts
#'   object, or a time x channel x sample array with the number of times as `shape`;
#' * one image or one series, with its dimensions or its length as `shape`. Without `shape`, an
#'   array of three planes is one image in colour. So is one of two or four planes whose last is
#'   mostly flat, as alpha is. `shape = c(height, width)` makes the planes frames;
#' * a folder of images, an image file such as a TIFF stack, or what [read_images()] or
#'   [read_matlab()] return;
#' * a `SummarizedExperiment`.
#' @param shape The order of the columns: `c(height, width)`, `c(height, width, channels)`, the
#'   length of a series, or `NA` for none. `NULL` takes it from the form of `x`, or else detects it
#'   as in [deeplrr-shape].
#' @param occlusions Whether to remove what covers a region, such as the moving objects of a video,
#'   `TRUE` or `FALSE`.
#' @param details Whether to return the findings too, `TRUE` or `FALSE`.
#' @param assay The assay of a `SummarizedExperiment` to restore, a string. `NULL` chooses as in
#'   [deeplrr-input].
#' @inheritParams deeplrr
#' @return `x` restored, with its class, dimensions and names. Integers that change become doubles,
#'   files become what [read_images()] gives, in colour if any has colour, and a matrix on disk or
#'   of a package other than Matrix becomes a plain one. With `details = TRUE`, a list of:
#'
#' * `x`: the same;
#' * `mask`: `TRUE` where a value was missing or is more likely an error than not, laid out as the
#'   values of `x`;
#' * `damage`: the shares of the values that are `missing`, `impulse`, `scattered` and `covered`;
#' * `noise`: the standard deviation of the noise, or 0. Where columns differ in their units, it is
#'   that of a typical one, and where images differ, the mean of those that have noise. For a table
#'   that was restored as logarithms, it is that of the logarithms;
#' * `shape`: the shape that was used.
#' @seealso [robust_pca()] for the split into a low-rank and a sparse part alone, and
#'   `vignette("images")`.
#' @examples
#' # Waves with spikes and gaps.
#' set.seed(1)
#' clean <- t(replicate(40, sin(1:100 / runif(1, 4, 8) + runif(1, 0, 7))))
#' x <- replace(clean, sample(4000, 400), c(runif(200, -3, 3), rep(NA, 200)))
#' found <- denoise(x, shape = 100, details = TRUE)
#' plot(x[1, ], col = 1 + found$mask[1, ])
#' lines(found$x[1, ])
#'
#' # One image with salt and pepper.
#' hill <- replace(volcano, sample(length(volcano), 500), c(0, 255))
#' max(abs(denoise(hill, shape = dim(hill)) - volcano))
#' @export
denoise <- function(x, shape = NULL, ..., occlusions = FALSE, details = FALSE, assay = NULL,
                    threads = getOption("deeplrr.threads", 2)) {
  check_dots(...)
  if (missing(x)) {
    abort("argument", "`x` is missing: there is no data to restore.")
  }
  check_flag(occlusions, "occlusions")
  check_flag(details, "details")
  engine <- new_engine(threads)
  shape <- check_data_shape(shape)
  form <- open_form(without_scene(x), shape, check_string(assay, "assay", optional = TRUE), "x")
  shape <- shape_to_restore(form, shape)
  found <- restore_form(form, NULL, shape, occlusions, engine, "x")
  restored <- form$write(found$values)
  if (!details) {
    return(restored)
  }
  mask <- form$mask(found$damage != 0)
  list(x = restored, mask = mask, damage = found$shares, noise = found$noise, shape = shape)
}

shape_to_restore <- function(form, shape) {
  # The form has checked the length of its series, and an image may have lost its alpha.
  told <- !is.null(form$channels) || identical(c(shape, 1L)[1:3], form$image_size)
  if (told && !anyNA(shape)) {
    return(form$shape)
  }
  check_data_shape(shape %||% form$shape, ncol(form$cells)) %||%
    detect_damaged_shape(cell_values(form))
}

# Codes for missing values that no image or curve would hold. They must not hide its shape.
missing_codes <- usual_codes[usual_codes <= -99 | usual_codes >= 999]

# Many impulses hide the order of the columns. They have the lowest or the highest value, so a
# second try leaves those out.
detect_damaged_shape <- function(x) {
  x <- x[evenly(fixed_order(x), 200), , drop = FALSE]
  x[x %in% missing_codes | is.infinite(x)] <- NA
  shape <- detect_shape(x)
  if (is_ordered(shape) || all(is.na(x))) {
    return(shape)
  }
  extreme <- x %in% range(x, na.rm = TRUE)
  if (mean(extreme) < 0.1 || mean(extreme) > 0.9) shape else detect_shape(replace(x, extreme, NA))
}
