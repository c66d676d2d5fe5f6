x <- abs(gaussian_noise(40, 30))

named <- function(rows = NULL, columns = NULL) `dimnames<-`(x, list(rows, columns))

test_that("samples in columns are refused by their names", {
  withr::local_seed(1)
  bases <- replicate(30, paste(sample(c("A", "C", "G", "T"), 16, TRUE), collapse = ""))
  genes <- list(
    sprintf("ENSG%011d", 1:40), sprintf("ENSMUSG%011d.2", 1:40), paste0(1001:1040, "_s_at"),
    paste0("OTU_", 1:40), c("Actb", "Gapdh", "B2m", "Malat1", paste0("Gm", 1:36))
  )
  samples <- list(paste0(bases, "-1"), paste0("donor1_", bases), paste0("GSM", 10001:10030))
  lying <- c(
    lapply(genes, named), lapply(samples, named, rows = NULL),
    list(`dimnames<-`(x, list(Terms = paste0("w", 1:40), Docs = 1:30)))
  )
  for (form in lying) {
    expect_stopped(screened(form), "t\\(x\\)")
    expect_silent(screened(t(form)))
  }
  expect_stopped(screened(as.data.frame(lying[[1]])), "ENSG00000000001")
  expect_silent(screened(named(columns = substr(bases, 1, 8))))
  expect_refusal(predict(quietly(deeplrr(t(lying[[9]]), 2)), lying[[9]]), "input", "apply t\\(\\)")
})

test_that("distances and similarities are refused, whole or as a triangle", {
  apart <- as.matrix(dist(x))
  expect_stopped(screened(apart), "holds distances.*cmdscale")
  expect_stopped(screened(as.data.frame(round(apart, 2))), "holds distances.*cmdscale")
  expect_stopped(screened(cor(t(x))), "holds similarities")
  for (half in list(upper.tri(apart), lower.tri(apart))) {
    for (blank in c(0, NA)) {
      expect_stopped(screen_table(samples_of(replace(apart, half, blank))), "distances")
    }
  }
  expect_silent(screened(x[1:30, ]))
  expect_silent(screened(diag(30)))
  expect_refusal(deeplrr(dist(x)), "input", "holds distances")
})

test_that("an array with its samples first is refused, and the remedy is right", {
  digits <- array(t(optdigits$x[1:100, ]), c(8, 8, 100))
  expect_silent(samples_of(digits))
  expect_stopped(samples_of(aperm(digits, c(3, 1, 2))), "aperm\\(x, c\\(2, 3, 1\\)\\)")
  expect_silent(samples_of(array(peaked_curves()$x[1, ], c(80, 30, 10))))
  expect_refusal(samples_of(array(1, c(50, 8, 8, 3))), "input", "c\\(2, 3, 4, 1\\)")
  expect_refusal(samples_of(array(1, c(50, 2, 8, 8))), "input", "c\\(3, 4, 2, 1\\)")
})

test_that("spectra in columns are refused", {
  spectra <- t(peaked_curves()$x)
  expect_stopped(screened(data.frame(nm = 401:480, spectra)), "`nm`.*t\\(x\\[, -1\\]\\)")
  banded <- `rownames<-`(spectra + 99 * dnorm(1:80, 40, 15), 401:480)
  expect_stopped(screened(banded), "along the row names")
  expect_silent(screened(cbind(sort(x[, 1]), x[, -1])))
})

test_that("the moments of a recording are samples", {
  moments <- 1:200
  sensors <- sin(outer(moments, 1:8 / 40))
  expect_silent(screened(cbind(seconds = moments / 7, sensors)))
  expect_silent(screened(cbind(time = moments / 7, sensors + moments)))
})

test_that("an array with its samples first is refused even if they are few", {
  wave <- function(i) outer(sin(1:24 / 5 + i^2), cos(1:24 / 4 + 3 * i^2))
  images <- simplify2array(lapply(1:20, wave))
  expect_stopped(check_samples_last(aperm(images, c(3, 1, 2)), "x"), "aperm")
  expect_silent(check_samples_last(images, "x"))
})

test_that("lineages on the rows are taxa", {
  x <- t(cell_counts()$x)
  for (stem in c("k__Bacteria;g__", "d__Archaea|s__", "Zotu")) {
    rownames(x) <- paste0(stem, seq_len(nrow(x)))
    expect_stopped(screened(x), "samples in columns")
  }
})

test_that("sorted tables, recordings and tall images are not refused", {
  withr::local_seed(1)
  classes <- 5 * matrix(rnorm(24), 3)[rep(1:3, each = 60), ] + rnorm(1440)
  course <- apply(matrix(rnorm(1440), 180) + 3 * rnorm(180), 2, cumsum)
  for (x in list(cbind(frequency = sort(runif(180)), classes), cbind(depth = 1:180 / 2, course))) {
    expect_identical(screened(x)$x, x)
  }
  expect_identical(samples_of(array(rnorm(60000), c(100, 20, 30)))$shape, c(100L, 20L))
})

test_that("spectra of several shapes are refused by an axis in the row names alone", {
  spectra <- t(peaked_curves()$x)
  for (axis in list(401:480, seq(4000.5, 3000, length.out = 80))) {
    named <- `rownames<-`(spectra, axis)
    expect_stopped(screened(named), "along the row names. Give t\\(x\\)")
    expect_stopped(screened(as.data.frame(named)), "along the row names")
    expect_silent(screened(named, position = axis))
  }
  # Some rows of a table keep their numbers as names.
  classes <- as.data.frame(blobs(30 * diag(8)[1:4, ], 25)$x)
  walks <- as.data.frame(apply(gaussian_noise(100, 8), 2, cumsum))
  for (table in list(classes, walks)) {
    expect_silent(screened(table[11:90, ]))
  }
})

test_that("genes that are named in a column are not clustered", {
  counts <- t(cell_counts()$x)
  for (genes in list(list(X = sprintf("ENSG%011d", 1:300)), list(Gene.ID = paste0("G", 1:300)))) {
    expect_stopped(deeplrr(data.frame(genes, counts), 3), "Give t\\(x\\[-1\\]\\)")
  }
  expect_note(deeplrr(data.frame(cell = paste0("c", 1:90), t(counts)), 3), "left_out", "`cell`")
})
