x <- abs(gaussian_noise(40, 30))

named <- function(rows = NULL, columns = NULL) `dimnames<-`(x, list(rows, columns))

test_that("samples in columns are noticed by their names", {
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
    expect_slip(screened(form), "transposed", "t\\(x\\)")
    expect_silent(screened(t(form)))
  }
  expect_slip(screened(as.data.frame(lying[[1]])), "transposed", "ENSG00000000001")
  expect_silent(screened(named(columns = substr(bases, 1, 8))))
  expect_refusal(predict(quietly(deeplrr(t(lying[[9]]), 2)), lying[[9]]), "input", "apply t\\(\\)")
})

test_that("distances and similarities are noticed, whole or as a triangle", {
  apart <- as.matrix(dist(x))
  expect_slip(screened(apart), "distances", "like distances")
  expect_slip(screened(as.data.frame(round(apart, 2))), "distances", "like distances")
  expect_slip(screened(cor(t(x))), "distances", "like similarities")
  for (half in list(upper.tri(apart), lower.tri(apart))) {
    for (blank in c(0, NA)) {
      expect_slip(screen_table(samples_of(replace(apart, half, blank))), "distances", "distances")
    }
  }
  expect_silent(screened(x[1:30, ]))
  expect_silent(screened(diag(30)))
  expect_refusal(deeplrr(dist(x)), "input", "holds distances")
})

test_that("an array with its samples first is noticed, and the remedy is right", {
  digits <- array(t(optdigits$x[1:100, ]), c(8, 8, 100))
  expect_silent(samples_of(digits))
  expect_slip(samples_of(aperm(digits, c(3, 1, 2))), "transposed", "aperm\\(x, c\\(2, 3, 1\\)\\)")
  expect_silent(samples_of(array(peaked_curves()$x[1, ], c(80, 30, 10))))
  expect_refusal(samples_of(array(1, c(50, 8, 8, 3))), "input", "c\\(2, 3, 4, 1\\)")
  expect_refusal(samples_of(array(1, c(50, 2, 8, 8))), "input", "c\\(3, 4, 2, 1\\)")
})

test_that("spectra in columns are noticed", {
  spectra <- t(peaked_curves()$x)
  expect_slip(screened(data.frame(nm = 401:480, spectra)), "transposed", "`nm`.*t\\(x\\[, -1\\]\\)")
  banded <- `rownames<-`(spectra + 99 * dnorm(1:80, 40, 15), 401:480)
  expect_slip(screened(banded), "transposed", "along the row names")
  expect_silent(screened(cbind(sort(x[, 1]), x[, -1])))
})

test_that("the numbered columns of several matrices are no lost header", {
  expect_silent(screened(data.frame(x[, 1:10], x[, 11:25], x[, 26:30])))
})

test_that("an array with its samples first is named even if they are few", {
  wave <- function(i) outer(sin(1:24 / 5 + i^2), cos(1:24 / 4 + 3 * i^2))
  images <- simplify2array(lapply(1:20, wave))
  expect_slip(check_samples_last(aperm(images, c(3, 1, 2)), "x"), "transposed", "aperm")
  expect_silent(check_samples_last(images, "x"))
})
