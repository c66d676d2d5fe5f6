square <- c(20, 20)

test_that("clean data comes back as it is", {
  for (x in list(toy_images(), toy_waves(), toy_table(), iris, mtcars)) {
    expect_message(same <- denoise(x), "no damage", class = "deeplrr_message_damage")
    expect_identical(same, x)
  }
  digits <- optdigits$x[1:200, ]
  expect_identical(restored(digits, c(8, 8)), digits)
})

test_that("impulses are found at any rate, and the other pixels are kept", {
  clean <- toy_images()
  for (share in c(0.02, 0.6)) {
    x <- spoil(clean, share, salt_and_pepper)
    expect_message(found <- denoise(x, square, details = TRUE), "20 x 20, found .*% impulses")
    expect_gt(mean(found$mask == (x != clean)), 0.995)
    expect_equal(found$damage[["impulse"]], share, tolerance = 0.1)
    expect_gt(mean((found$x == x)[x == clean]), 0.99)
    expect_lt(rmse(found$x, clean), 0.015)
  }
})

test_that("random values, gaps and noise are each told apart and removed", {
  clean <- toy_images()
  random <- restored(spoil(clean, 0.2, runif), square, details = TRUE)
  expect_equal(random$damage[["scattered"]], 0.2, tolerance = 0.15)
  expect_lt(rmse(random$x, clean), 0.01)

  x <- hide(clean, 0.3)
  x[, 50] <- NA
  gaps <- restored(x, square, details = TRUE)
  expect_identical(gaps$mask, is.na(x))
  expect_identical(gaps$x[!is.na(x)], x[!is.na(x)])
  expect_lt(rmse(gaps$x, clean), 0.01)

  noisy <- restored(with_noise(clean, 0.1), square, details = TRUE)
  expect_equal(noisy$noise, 0.1, tolerance = 0.1)
  expect_lt(mean(noisy$mask), 0.002)
  expect_lt(rmse(noisy$x, clean), 0.04)
})

test_that("squares are removed, also among other damage, unless they are to stay", {
  clean <- toy_images()
  x <- clean
  x[1:4, matrix(1:400, 20)[5:12, 8:15]] <- c(0.95, 0.02)
  found <- restored(x, square, occlusions = TRUE, details = TRUE)
  expect_identical(found$mask, x != clean)
  expect_lt(rmse(found$x, clean), 0.3 * rmse(x, clean))
  expect_lt(rmse(restored(x, square, occlusions = FALSE), x), 0.01)

  mixed <- hide(spoil(with_noise(x, 0.02), 0.1, salt_and_pepper), 0.1)
  mixed <- restored(mixed, square, occlusions = TRUE)
  expect_lt(rmse(mixed, clean), 0.5 * rmse(x, clean))
})

test_that("pepper is found on a black ground, and many impulses do not hide the shape", {
  clean <- pmin(pmax(4 * (toy_images() - 0.55), 0), 0.9)
  x <- spoil(clean, 0.2, salt_and_pepper)
  pepper <- x == 0 & clean > 0.5
  expect_gt(mean(restored(x, square, details = TRUE)$mask[pepper]), 0.9)
  expect_equal(restored(spoil(toy_images(), 0.6, salt_and_pepper), details = TRUE)$shape, square)
})

test_that("a white stroke is not taken for salt", {
  clean <- toy_images()
  stroke <- matrix(1:400, 20)[4:17, 9:12]
  clean[1, stroke] <- 1
  found <- restored(spoil(clean, 0.1, salt_and_pepper), square, occlusions = FALSE)
  expect_gt(mean(found[1, stroke]), 0.95)
})

test_that("a square of random values is removed, and a large hole in one image is bridged", {
  clean <- toy_images()
  x <- clean
  x[1:4, matrix(1:400, 20)[5:13, 8:16]] <- spoil(numeric(4 * 81), 1, runif)
  found <- restored(x, square, occlusions = TRUE, details = TRUE)
  expect_equal(found$damage[["covered"]], mean(x != clean), tolerance = 0.1)
  expect_lt(rmse(found$x, clean), 0.3 * rmse(x, clean))

  slope <- outer(1:60, 1:60, "+") / 120
  holed <- slope
  holed[5:25, 5:25] <- NA
  expect_lt(max(abs(restored(holed, dim(slope)) - slope)), 0.05)
})

test_that("noise may lie in only some images, or grow with the light", {
  clean <- toy_images()
  x <- rbind(with_noise(clean[1:5, ], 0.1), clean[-(1:5), ])
  found <- restored(x, square, details = TRUE)
  expect_equal(found$noise, 0.1, tolerance = 0.15)
  expect_identical(found$x[-(1:5), ], clean[-(1:5), ])
  expect_lt(rmse(found$x[1:5, ], clean[1:5, ]), 0.04)

  clean <- toy_images(80)
  x <- clean + 0.1 * clean * with_noise(0 * clean, 1)
  bright <- clean > 0.6
  expect_lt(rmse(restored(x, square)[bright], clean[bright]), 0.5 * rmse(x[bright], clean[bright]))
})

test_that("the message names the model that won", {
  expect_message(denoise(with_noise(toy_images(), 0.1), square), "best by windows in \\d+ groups")
  expect_message(denoise(with_noise(toy_table(), 0.5)), "best by 3 factors\\.")
})

test_that("digits with faint noise keep their strokes, even if covers are looked for", {
  twice <- kronecker(diag(8), c(1, 1, 1))
  clean <- t(apply(optdigits$x[1:60, ], 1, function(x) twice %*% matrix(x, 8) %*% t(twice)))
  x <- with_noise(clean, 0.04)
  for (occlusions in c(FALSE, TRUE)) {
    found <- restored(x, c(24, 24), occlusions = occlusions)
    expect_lt(rmse(found, clean), 0.8 * rmse(x, clean))
  }
})

test_that("counted photons lose their noise, and keep their sum", {
  clean <- toy_images()
  withr::local_seed(1)
  for (white in c(5, 100)) {
    x <- array(rpois(length(clean), white * clean), dim(clean)) / white
    found <- restored(x, square)
    expect_lt(rmse(found, clean), 0.45 * rmse(x, clean))
    expect_equal(mean(found), mean(clean), tolerance = 0.03)
  }
})

test_that("noise may differ by channel and by band", {
  grey <- toy_images(6)
  clean <- cbind(grey, 0.8 * grey^1.3, 0.7 * grey^1.6)
  x <- clean + with_noise(0 * clean, 1) * rep(c(0.01, 0.04, 0.2), each = length(grey))
  found <- restored(x, c(square, 3))
  expect_lt(rmse(found[, 1:400], grey), 0.01)
  expect_lt(rmse(found[, 801:1200], clean[, 801:1200]), 0.02)

  spectra <- t(sapply(3:5, function(width) 1 + sin(1:40 / width)))
  clean <- t(toy_images(3)) %*% spectra
  x <- clean + with_noise(0 * clean, 1) * rep(0.005 * 2^(1:40 %% 6), each = 400)
  for (shape in c(NA, 40)) {
    expect_lt(rmse(restored(x, shape), clean), 0.25 * rmse(x, clean))
  }
})

test_that("a blank image changes nothing for the others", {
  clean <- toy_images(4)
  x <- with_noise(clean, 0.1)
  found <- restored(rbind(1, x), square)
  expect_identical(found[1, ], rep(1, 400))
  expect_lt(rmse(found[-1, ], clean), 1.2 * rmse(restored(x, square), clean))
})

test_that("hot pixels are mended from their neighbours, also in a still scene", {
  for (clean in list(toy_images(), toy_scene()$still)) {
    x <- with_noise(clean, 0.01)
    x[, c(47, 210)] <- rep(c(40, 1.5), each = nrow(x))
    found <- restored(x, square, details = TRUE)
    expect_true(all(found$mask[, c(47, 210)]))
    expect_lt(rmse(found$x[, c(47, 210)], clean[, c(47, 210)]), 0.03)
    expect_lt(rmse(found$x, clean), 0.01)
  }
})

test_that("rare spikes go, and narrow peaks and rare flashes stay", {
  withr::local_seed(1)
  peak <- function(at, width) exp(-((1:200 - at) / width)^2 / 2)
  clean <- matrix(runif(300, 1, 9), 100) %*% rbind(peak(40, 1), peak(100, 20), peak(160, 2))
  spikes <- sample(length(clean), 15)
  x <- replace(with_noise(clean, 0.1), spikes, runif(15, 12, 40))
  for (shape in c(NA, 200)) {
    found <- restored(x, shape)
    expect_lt(rmse(found[spikes], clean[spikes]), 0.2)
    expect_lt(rmse(found[, 40], clean[, 40]), 0.15)
  }

  still <- toy_scene(80)$still
  flash <- 0.4 * c(outer(peak(8, 2)[1:20], peak(12, 2)[1:20])) %o% (1:80 %% 10 == 0)
  light <- restored(with_noise(still + t(flash), 0.02), square) - still
  expect_equal(sum(light[t(flash) > 0.05]), sum(flash[flash > 0.05]), tolerance = 0.1)
})

test_that("one damaged image among clean ones is mended alone", {
  clean <- toy_images()
  x <- rbind(spoil(clean[1, ], 0.1, salt_and_pepper), clean[-1, ])
  found <- restored(x, square)
  expect_lt(rmse(found[1, ], clean[1, ]), 0.01)
  expect_identical(found[-1, ], clean[-1, ])
})

test_that("gaps in positive, skewed columns are filled on the scale of their logarithms", {
  clean <- exp(0.7 * toy_table(200, 12) + 0.1 * gaussian_noise(200, 12, 5))
  x <- hide(clean, 0.15)
  expect_message(found <- denoise(x, NA), "of the logarithms")
  expect_lt(rmse(log(found[is.na(x)]), log(clean[is.na(x)])), 0.25)
})

test_that("rectangles on a blank ground are the picture", {
  x <- matrix(0, 20, 400)
  for (i in 1:20) {
    x[i, matrix(1:400, 20)[i %% 9 + 3:10, (2 * i) %% 7 + 3:11]] <- i / 20
  }
  expect_identical(restored(x, square, occlusions = TRUE), x)
})

test_that("a still scene loses what moves over it", {
  scene <- toy_scene()
  expect_lt(max(abs(restored(scene$moving, square, occlusions = TRUE) - scene$still)), 0.01)
  noisy <- with_noise(scene$moving, 0.02)
  expect_lt(rmse(restored(noisy, square, occlusions = TRUE), scene$still), 0.01)
  expect_lt(rmse(restored(noisy, square, occlusions = FALSE), scene$moving), 0.015)
})

test_that("an object that keeps to one path is no part of the scene", {
  still <- toy_scene()$still
  x <- still
  for (i in 1:60) {
    x[i, matrix(1:400, 20)[8:13, i %% 16 + 1:5]] <- 0.9
  }
  expect_lt(rmse(restored(with_noise(x, 0.01), square, occlusions = TRUE), still), 0.01)
})

test_that("series lose their spikes, gaps and noise", {
  clean <- toy_waves()
  x <- hide(spoil(clean, 0.05, function(count) runif(count, -3, 3)), 0.1)
  expect_lt(rmse(restored(x, 60), clean), 0.03)
  expect_lt(rmse(restored(with_noise(clean, 0.2)), clean), 0.1)
  one <- sin(1:400 / 10)
  expect_lt(rmse(restored(with_noise(one, 0.2), 400), one), 0.1)
})

test_that("tables lose their errors, gaps and noise, in any units", {
  clean <- toy_table()
  x <- hide(spoil(clean, 0.05, function(count) runif(count, -10, 10)), 0.1)
  expect_lt(rmse(restored(x), clean), 0.05)
  units <- rep(10^(1:30 %% 7), each = 120)
  expect_lt(rmse(restored(x * units) / units, clean), 0.05)
  expect_lt(rmse(restored(x * 1e200) / 1e200, clean), 0.05)
  noisy <- restored(with_noise(clean, 0.5), details = TRUE)
  expect_equal(noisy$noise, 0.5, tolerance = 0.1)
  expect_lt(rmse(noisy$x, clean), 0.25)
})

test_that("gaps are filled well where the directions fade slowly", {
  clean <- gaussian_noise(60, 60) %*% (gaussian_noise(60, 120, 2) / sqrt(1:60))
  x <- hide(clean, 0.2)
  gaps <- is.na(x)
  found <- restored(x, NA)
  expect_lt(rmse(found[gaps], clean[gaps]), 0.65 * sd(clean))
  expect_identical(found[!gaps], x[!gaps])
})

test_that("counts come closer to their rates", {
  withr::local_seed(1)
  rates <- 2 * exp(gaussian_noise(3, 100))[rep(1:3, 40), ]
  counts <- matrix(rpois(length(rates), rates), 120)
  found <- restored(counts)
  expect_lt(rmse(found, rates), 0.5 * rmse(counts, rates))
  expect_gte(min(found), 0)
})

test_that("the result depends on neither the threads nor the seed, and can be interrupted", {
  x <- spoil(toy_images(12), 0.2, runif)
  withr::local_seed(1)
  seed <- .Random.seed
  expect_identical(restored(x, square, threads = 1), restored(x, square, threads = 2))
  expect_identical(.Random.seed, seed)
  engine <- test_engine(progress = function(stage) if (grepl("windows", stage)) stop(stage))
  expect_error(restore_rows(x, NULL, square, TRUE, engine), "windows, round 1")
})

test_that("tiny and constant data are no trouble", {
  for (shape in list(4, c(2, 2), c(1, 9), c(3, 7), c(5, 5, 2), NA)) {
    for (rows in c(3, 9)) {
      x <- matrix(2, rows, if (anyNA(shape)) 2 else prod(shape))
      expect_equal(restored(replace(x, 1, NA), shape), x)
      noise <- replace(gaussian_noise(rows, ncol(x)), 2, NA)
      expect_true(all(is.finite(restored(noise, shape))))
    }
  }
})

test_that("what cannot be restored is refused with its cause", {
  x <- toy_table(10, 5)
  expect_refusal(denoise(x[1, , drop = FALSE]), "input", "one row and no `shape`")
  expect_refusal(denoise(x[1, ]), "input", "one row and no `shape`")
  expect_refusal(denoise(x[, 1, drop = FALSE]), "input", "one column")
  expect_refusal(denoise(replace(x, 3, Inf)), "input", "infinite values in sample 3")
  expect_refusal(denoise(x[0, ]), "input", "empty")
  expect_refusal(denoise(list()), "input", "empty")
  expect_refusal(denoise(iris[5]), "input", "no numeric columns")
  expect_refusal(denoise(), "argument", "missing")
  expect_refusal(denoise(x, c(2, 2)), "argument", "4 pixels")
  expect_refusal(denoise(list(1:9, 1:8), 5), "argument", "9 times")
  expect_refusal(denoise(x, details = NA), "argument", "TRUE or FALSE")
  expect_refusal(denoise(x, assay = "counts"), "argument", "Bioconductor")
  expect_refusal(denoise(feature_blocks(x, x)), "argument", "one table")
  withr::local_options(deeplrr.memory_limit = 1e-7)
  expect_refusal(denoise(x), "memory", "in parts")
})
