test_that("a cube's pixels are the samples, and come back as a matrix", {
  data <- tissue()
  cube <- data$cube[1:20, , ]
  bands <- matrix(data$band, 24)[1:20, ]
  expect_output(print(as_pixels(cube)), "20 x 24 pixels in 20 bands")
  fit <- deeplrr(as_pixels(cube), 3)
  expect_equal(augment(fit, cube), matrix(labels(fit), 20))
  expect_gt(rand_index(c(augment(fit, as_pixels(cube))), c(bands)), 0.9)
  new <- augment(fit, newdata = tissue(seed = 2)$cube)
  expect_gt(mean(new[1:20, ] == augment(fit, cube)), 0.93)
  expect_equal(dim(quietly(predict(fit, cube, "cleaned"))), c(480, 20))
  expect_identical(labels(update(fit, k = 3)), labels(fit))
  expect_false(uses_positions(quietly(deeplrr(as_pixels(cube), 3, position = NA))))
  expect_refusal(augment(fit, data$cube), "input", "24 x 24 pixels, and the fit has 20 x 24")
  expect_refusal(as_pixels(1:5), "argument", "height x width x bands")
})

test_that("an array that is taken as images names as_pixels()", {
  expect_note(too_few(deeplrr(tissue()$cube, 3)), "images", "give as_pixels")
})

test_that("a raster needs no wrapper, and keeps its empty cells", {
  skip_if_not_installed("terra")
  data <- tissue()
  cube <- data$cube[1:20, , ]
  cube[1:3, 1:5, ] <- NA
  raster <- terra::rast(cube, extent = terra::ext(0, 240, 0, 200), crs = "local")
  fit <- quietly(deeplrr(raster, 3))
  layer <- augment(fit, raster)
  expect_true(terra::compareGeom(layer, raster))
  map <- unname(terra::as.matrix(layer, wide = TRUE))
  expect_equal(is.na(map), is.na(cube[, , 1]))
  expect_gt(rand_index(map[!is.na(map)], matrix(data$band, 24)[1:20, ][!is.na(map)]), 0.9)
  new <- terra::values(quietly(augment(fit, newdata = raster)))
  expect_gt(mean(new == labels(fit), na.rm = TRUE), 0.98)
  named <- augment(name_clusters(fit, c("soil", "crop", "water")), raster)
  expect_equal(terra::levels(named)[[1]]$cluster, c("soil", "crop", "water"))
})
