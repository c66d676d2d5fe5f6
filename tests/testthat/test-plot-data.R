test_that("the picture of the clusters suits the data", {
  picture <- function(x, ...) clusters_picture(deeplrr(x, 3, ...), NULL)
  expect_equal(picture(iris[1:4]), "markers")
  expect_equal(picture(toy_counts()$x), "markers")
  expect_equal(picture(simulated()$x), "markers")
  expect_equal(picture(toy_spectra()), "curves")
  expect_equal(picture(`colnames<-`(toy_spectra(), c(letters, LETTERS)[1:40])), "markers")
  expect_equal(clusters_picture(deeplrr(toy_spectra(), 3), c(5, 8)), "sheets")
})

test_that("the heat map shows each cluster's markers by name", {
  cells <- toy_counts()
  fit <- deeplrr(cells$x, 3)
  data <- marker_data(fit, NULL, 5)
  markers <- cluster_markers(fit, 5)
  expect_setequal(data$features, paste0("gene", outer(1:5, c(10, 20, 30), "+")))
  expect_equal(data$features, markers$feature)
  expect_equal(data$values[cbind(1:15, rep(1:3, each = 5))], markers$score)
  expect_true(all(data$features %in% drawn_text(fit, "markers")))
  expect_equal(marker_data(fit, 3L, 5)$features, markers$feature[11:15])
})

test_that("one cluster shows its largest means", {
  data <- marker_data(deeplrr(iris[1:4], 1, prepare = "none"), NULL, NULL)
  expect_equal(setNames(c(data$values), data$features), sort(colMeans(iris[1:4]), TRUE))
})

test_that("curves are the samples, at the positions in their names", {
  x <- toy_spectra()
  fit <- deeplrr(x, 3)
  data <- curve_data(fit, NULL, 36)
  expect_equal(data$position, seq(900, 1095, 5))
  expect_equal(data$means[[2]], unname(colMeans(x[labels(fit) == 2, ])))
  expect_equal(data$overall, unname(colMeans(x)))
  expect_match(curve_data(fit, NULL, 4)$note, "Up to 4 samples")
  expect_equal(feature_positions(cbind(a9 = 1, b2 = 1, c5 = 1))$at, 1:3)
})

test_that("a picture says when it leaves clusters out", {
  fit <- quietly(deeplrr(simulated()$x, 50))
  expect_match(marker_data(fit, NULL, NULL)$note, "40 largest of 50")
  expect_length(curve_data(fit, NULL, NULL)$curves, 36)
  expect_null(marker_data(fit, 1:50, NULL)$note)
})

test_that("colour images keep their channels", {
  pixels <- c(1, 0, NA, 0, 1, 0, 0, 0, 0)
  expect_equal(tile_colours(pixels, c(1, 3, 3), NULL), rbind(c("#FF0000", "#00FF00", NA)))
  images <- array(withr::with_seed(1, runif(4 * 5 * 3 * 24, 0, 0.01)), c(4, 5, 3, 24))
  images[, , 1, 1:12] <- images[, , 3, 13:24] <- 1
  fit <- quietly(deeplrr(images, 2))
  for (type in c("clusters", "images")) {
    text <- drawn_text(fit, type)
    expect_true(any(grepl("#FF0.0.", text)) && any(grepl("#0.0.FF", text)))
  }
})

test_that("data on disk gives the same pictures", {
  skip_if_not_installed("DelayedArray")
  x <- toy_spectra()
  fit <- on_disk <- deeplrr(x, 3)
  on_disk$data$x <- as_source(DelayedArray::DelayedArray(x))
  for (type in c("images", "clusters", "markers")) {
    expect_identical(drawn_text(on_disk, type), drawn_text(fit, type))
  }
})
