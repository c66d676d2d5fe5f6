cleaned <- function(...) suppressMessages(predict(..., type = "cleaned"))

test_that("a fit of clean images restores new ones, in the form in which they come", {
  fit <- quietly(deeplrr(toy_images(40), k = 2, shape = c(20, 20)))
  clean <- toy_images(4, seed = 2)
  expect_identical(cleaned(fit, clean), clean)
  x <- spoil(clean, 0.2, salt_and_pepper)
  expect_no_warning(found <- cleaned(fit, x))
  expect_lt(rmse(found, clean), 0.005)
  expect_identical(cleaned(fit, array(t(x), c(20, 20, 4))), array(t(found), c(20, 20, 4)))
  one <- cleaned(fit, matrix(with_noise(clean[1, ], 0.1), 20))
  expect_lt(rmse(one, matrix(clean[1, ], 20)), 0.04)
  expect_identical(cleaned(fit, rbind(x, NA)), rbind(found, NA))
  expect_identical(cleaned(fit, 255 * clean), 255 * clean)
  said <- capture_messages(predict(fit, clean, "cleaned", layer = 1))
  expect_match(said[1], "does not use `layer`")
})

test_that("a fit of a still scene takes objects out of new frames, if asked to", {
  scene <- toy_scene()
  fit <- quietly(deeplrr(scene$moving[1:50, ], k = 2, shape = c(20, 20)))
  new <- scene$moving[51:60, ]
  expect_lt(rmse(cleaned(fit, new), new), 0.005)
  found <- cleaned(fit, new, occlusions = TRUE)
  expect_lt(rmse(found, scene$still[51:60, ]), 0.005)
})

test_that("new rows of tables and blocks are cleaned, by any method", {
  new <- iris[c(1, 60, 120), 5:1]
  new[1, 2] <- NA
  new[2, 3] <- 40
  found <- cleaned(deeplrr(~ . - Species, data = iris, k = 3), new)
  expect_identical(found[3, ], new[3, ])
  expect_lt(max(abs(found[-1] - iris[c(1, 60, 120), 4:1])), 0.5)
  one <- cleaned(deeplrr(iris[1:4], k = 3), unlist(new[1, -1]))
  expect_named(one, names(iris)[4:1])
  expect_lt(abs(one[["Petal.Width"]] - 0.2), 0.1)
  blocks <- deeplrr(feature_blocks(a = iris[1:2], b = iris[3:4]), k = 3)
  joined <- cleaned(blocks, feature_blocks(a = new[5:4], b = new[3:2]))
  expect_equal(joined, as.matrix(found[5:2]), ignore_attr = TRUE)

  clean <- toy_table()
  fit <- quietly(lrr(clean[1:100, ], k = 2))
  expect_lt(rmse(cleaned(fit, with_noise(clean[101:120, ], 0.5)), clean[101:120, ]), 0.25)
})

test_that("without new data the fitted samples are cleaned, and series keep their lengths", {
  clean <- toy_waves()
  x <- spoil(clean, 0.03, function(count) 4)
  expect_lt(rmse(cleaned(quietly(deeplrr(x, k = 2, shape = 60))), clean), 0.02)
  ragged <- function(x) lapply(1:30, function(i) x[i, seq_len(55 + i %% 6)])
  found <- cleaned(quietly(deeplrr(ragged(clean), k = 2)), ragged(x))
  expect_identical(lengths(found), lengths(ragged(x)))
  expect_lt(rmse(unlist(found), unlist(ragged(clean))), 0.1)
})

test_that("fits of every saved format clean new samples", {
  for (file in list.files(test_path("fixtures"), "^format-", full.names = TRUE)) {
    saved <- readRDS(file)
    case <- saved$cases[[1]]
    clean <- case$newdata %||% saved$newdata
    expect_lt(rmse(cleaned(case$fit, replace(clean, 3, NA))[3], clean[3]), 0.5 * sd(clean))
  }
})

test_that("a computed term is restored in the column that it came from", {
  fit <- deeplrr(~ log(Sepal.Length) + I(1 / Sepal.Width) + scale(Petal.Length) + Petal.Width,
                 data = iris, k = 3)
  clean <- iris[c(1, 60, 120, 70), ]
  expect_identical(cleaned(fit, clean), clean)
  new <- clean
  new[cbind(1:3, 1:3)] <- NA
  found <- cleaned(fit, new)
  expect_identical(found[4, ], clean[4, ])
  expect_lt(max(abs(found[1:4] - clean[1:4])), 0.8)

  ratio <- deeplrr(~ I(Sepal.Length / Sepal.Width) + Petal.Length + Petal.Width, data = iris, k = 3)
  expect_lt(abs(cleaned(ratio, new[3:4, ])$Petal.Length[1] - 5), 0.8)
  expect_refusal(cleaned(ratio, new), "input", "term `I\\(Sepal.Length/Sepal.Width\\)`")
})

test_that("a mixed table keeps its factors and flags, and codes count as missing", {
  table <- data.frame(iris[1:4], kind = iris$Species, large = as.integer(iris[[1]] > 6))
  fit <- quietly(deeplrr(table, k = 3))
  clean <- table[c(1, 60, 120), 6:1]
  new <- clean
  new$Petal.Length[2] <- -999
  found <- cleaned(fit, new)
  expect_identical(found[-4], clean[-4])
  expect_lt(max(abs(found$Petal.Length - clean$Petal.Length)), 0.6)
})

test_that("new series keep their times and channels, at any length", {
  record <- function(i, n = 60) {
    day <- as.Date("2021-03-01") + 1:n
    data.frame(day, up = 50 + sin(1:n / 5 + i), down = cos(1:n / 8 + i))
  }
  fit <- quietly(deeplrr(lapply(1:30, record), k = 2))
  clean <- list(a = record(31)[60:1, 3:1], b = record(32, 200)[-(20:21), ])
  expect_identical(cleaned(fit, clean), clean)
  new <- lapply(clean, function(one) replace(one, "up", list(replace(one$up, 12, NA))))
  found <- cleaned(fit, new)
  expect_equal(found, clean, tolerance = 1e-3)
  expect_equal(cleaned(fit, new$a), clean$a, tolerance = 1e-3)
  expect_refusal(cleaned(fit, list(1:60)), "input", "2 channels")

  nested <- data.frame(id = 1:30, wave = I(asplit(toy_waves(), 1)))
  new <- nested[1:2, ]
  new$wave[[2]][9] <- NA
  expect_equal(cleaned(quietly(deeplrr(nested, k = 2)), new), nested[1:2, ], tolerance = 0.01)
})

test_that("sound samples of a new kind stay, and one row of counts is cleaned as in company", {
  fit <- quietly(deeplrr(iris[51:150, 1:4], k = 2))
  expect_identical(cleaned(fit, iris[1:50, 1:4]), iris[1:50, 1:4])

  withr::local_seed(1)
  rates <- 3 * exp(gaussian_noise(3, 100))[rep(1:3, 50), ]
  counts <- matrix(rpois(length(rates), rates), 150)
  fit <- quietly(deeplrr(counts[-(1:20), ], k = 3))
  alone <- cleaned(fit, counts[1, , drop = FALSE])
  expect_lt(rmse(alone, cleaned(fit, counts[1:20, ])[1, ]), 0.2 * rmse(counts[1, ], rates[1, ]))
  expect_lt(rmse(alone, rates[1, ]), 0.5 * rmse(counts[1, ], rates[1, ]))
})
