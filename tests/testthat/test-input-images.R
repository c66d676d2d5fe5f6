data <- simulated(features = 60)
images <- array(t(data$x), c(5, 4, 3, 60), list(NULL, NULL, NULL, paste0("i", 1:60)))
listed <- lapply(stats::setNames(nm = paste0("i", 1:60)), function(i) images[, , , i])

test_that("colour images become rows, one colour after another", {
  expected <- list(x = `rownames<-`(data$x, names(listed)), shape = c(5L, 4L, 3L))
  expect_equal(samples_of(images), expected)
  expect_equal(samples_of(listed), expected)
  expect_equal(samples_of(expected), expected)
  expect_equal(samples_of(images[, , 1, , drop = FALSE]), samples_of(images[, , 1, ]))
})

test_that("a fit of colour images labels new ones, and a single one", {
  fit <- deeplrr(images, 3)
  expect_same_partition(fit, data$labels)
  expect_identical(predict(fit, listed), labels(fit))
  expect_identical(predict(fit, listed[[41]]), unname(labels(fit)[41]))
  expect_refusal(predict(fit, images[, , 1, ]), "input", "are 5 x 4, .* 5 x 4 x 3")
  grey <- deeplrr(images[, , 1, ], 3)
  expect_identical(predict(grey, images[, , 1, 41]), unname(labels(grey)[41]))
})

test_that("other channels and mixed lists are refused", {
  expect_refusal(deeplrr(array(1, c(5, 4, 4, 9)), 2), "input", "5 x 4 x 4 x 9")
  expect_refusal(deeplrr(list(listed[[1]], diag(2)), 2), "input", "5 x 4 x 3, unlike element 2")
  expect_refusal(deeplrr(list(listed[[1]], array(1, c(5, 4, 4))), 2), "input", "element 2")
  expect_refusal(deeplrr(list(x = data$x, shape = c(5, 6, 2)), 2), "argument", "`shape`")
})

enlarged <- function(image) image[rep(1:5, each = 2), rep(1:4, each = 3), , drop = FALSE]

test_that("new images of another size are resized", {
  fit <- deeplrr(images, 3)
  large <- lapply(listed, enlarged)
  for (newdata in list(large, simplify2array(large), samples_of(large), c(listed[1], large[-1]))) {
    expect_equal(as_newdata(fit, newdata, "labels"), fit$data$x)
  }
  expect_identical(predict(fit, large[[41]]), unname(labels(fit)[41]))
  grey <- deeplrr(images[, , 1, ], 3)
  expect_message(one <- as_newdata(grey, large[[41]][, , 1], "labels"), "one image of 10 x 12")
  expect_equal(c(one), c(images[, , 1, 41]))
  one <- as_newdata(grey, list(replace(large[[41]][, , 1], 1, NA)), "labels")
  expect_equal(c(one), c(images[, , 1, 41]))
  one <- as_newdata(grey, large[41], "labels")
  expect_equal(c(one), c(matrix(listed[[41]], 20) %*% c(0.299, 0.587, 0.114)))
  expect_refusal(predict(grey, data$x[1:20, 1:19]), "input", "19 columns")
  expect_refusal(predict(grey, data$x[, 1:10]), "input", "10 columns")
})

test_that("new files are read as the fitted ones were", {
  skip_if_not_installed("png")
  withr::local_dir(withr::local_tempdir())
  lapply(c("small", "large"), dir.create)
  for (i in 1:60) {
    image <- 0.5 + listed[[i]] / (2 * max(abs(images)))
    png::writePNG(image, file.path("small", paste0(i, ".png")))
    png::writePNG(if (i > 40) enlarged(image) else image, file.path("large", paste0(i, ".png")))
  }
  for (colour in c(FALSE, TRUE)) {
    fit <- deeplrr(read_images("small", colour = colour), 3)
    expect_equal(as_newdata(fit, "large", "labels"), fit$data$x)
    expect_equal(unname(predict(fit, "large/41.png")), unname(predict(fit, "small")[41]))
    expect_named(predict(fit, c("large/1.png", "large/60.png")), c("large/1.png", "large/60.png"))
  }
  expect_equal(samples_of("large/41.png")$shape, c(10, 12))
  expect_refusal(predict(fit, "absent.png"), "file", "no such file")
})
