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
  expect_refusal(cleaned(fit, rbind(x, NA)), "input", "no value in sample 5")
  expect_warning(cleaned(fit, 255 * clean), "another unit", class = "deeplrr_warning_unlike")
  said <- capture_messages(predict(fit, clean, "cleaned", layer = 1))
  expect_match(said[1], "does not use `layer`")
})

test_that("a fit of a still scene takes objects out of new frames", {
  scene <- toy_scene()
  fit <- quietly(deeplrr(scene$moving[1:50, ], k = 2, shape = c(20, 20)))
  expect_lt(rmse(cleaned(fit, scene$moving[51:60, ]), scene$still[51:60, ]), 0.005)
})

test_that("new rows of tables and blocks are cleaned, by any method", {
  new <- iris[c(1, 60, 120), 5:1]
  new[1, 2] <- NA
  new[2, 3] <- 40
  found <- cleaned(deeplrr(~ . - Species, data = iris, k = 3), new)
  expect_identical(found[3, ], new[3, ])
  expect_lt(max(abs(found[-1] - iris[c(1, 60, 120), 4:1])), 0.5)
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
