test_that("images come back as arrays, lists, data sets and bytes", {
  rows <- spoil(toy_images(9), 0.1, salt_and_pepper)
  wanted <- restored(rows, c(20, 20))
  stack <- array(t(rows), c(20, 20, 9), list(NULL, NULL, letters[1:9]))
  found <- restored(stack, details = TRUE)
  expect_identical(found$x, array(t(wanted), dim(stack), dimnames(stack)))
  expect_identical(attributes(found$mask), attributes(stack))

  images <- lapply(c(a = 1, b = 2, c = 3), function(i) stack[, , i])
  expect_identical(lapply(restored(images), dim), lapply(images, dim))
  expect_lt(rmse(c(restored(images$a, c(20, 20))), toy_images(1)), 0.01)

  set <- list(x = rows, labels = 1:9, shape = c(20, 20))
  expect_identical(restored(set), replace(set, "x", list(wanted)))
  bytes <- restored(array(as.raw(round(255 * stack)), dim(stack)))
  expect_type(bytes, "raw")
  expect_lt(rmse(as.integer(bytes) / 255, c(found$x)), 0.005)
})

test_that("colours help each other", {
  grey <- toy_images(8)
  clean <- array(t(cbind(grey, grey^2, 1 - grey)), c(20, 20, 3, 8))
  found <- restored(with_noise(clean, 0.1))
  expect_identical(dim(found), dim(clean))
  one <- restored(with_noise(clean, 0.1)[, , , 1], details = TRUE)
  expect_equal(one$shape, c(20, 20, 3))
  alone <- restored(with_noise(clean, 0.1)[, , 1, ])
  expect_lt(rmse(found[, , 1, ], clean[, , 1, ]), rmse(alone, clean[, , 1, ]))
})

test_that("series keep their lengths, times and channels", {
  clean <- toy_waves(12)
  x <- hide(clean, 0.05)
  ragged <- lapply(stats::setNames(1:12, letters[1:12]), function(i) x[i, seq_len(48 + i)])
  found <- restored(ragged, details = TRUE)
  expect_identical(found$mask, lapply(ragged, is.na))
  expect_equal(found$damage[["missing"]], mean(is.na(unlist(ragged))))
  expect_lt(rmse(found$x$c, clean[3, 1:51]), 0.02)

  monthly <- stats::ts(t(x), start = 2000, frequency = 12)
  expect_identical(attributes(restored(monthly)), attributes(monthly))
  expect_lt(rmse(c(restored(monthly[, 2])), clean[2, ]), 0.05)

  both <- array(t(cbind(x, 1000 * clean^2)), c(60, 2, 12))
  expect_lt(rmse(restored(both, 60)[, 1, ], t(clean)), 0.02)
  frames <- lapply(1:12, function(i) data.frame(a = both[, 1, i], b = both[, 2, i]))
  expect_equal(restored(frames)[[2]]$a, clean[2, ], tolerance = 0.02)
})

test_that("a table keeps its class and its other columns", {
  x <- iris
  x[7, 1] <- 460
  x[9, 3] <- NA
  found <- restored(x, details = TRUE)
  expect_identical(found$x[-c(7, 9), ], iris[-c(7, 9), ])
  expect_lt(max(abs(found$x[1:4] - iris[1:4])), 0.5)
  expect_identical(which(found$mask), c(7L, 309L))
  expect_identical(restored(cbind(x, note = NA_character_))[1:5], found$x)
  skip_if_not_installed("tibble")
  expect_identical(restored(tibble::as_tibble(x)), tibble::as_tibble(found$x))
})

test_that("sparse matrices and experiments keep their class", {
  x <- hide(toy_table(30, 12), 0.05)
  dimnames(x) <- list(paste0("cell", 1:30), letters[1:12])
  wanted <- restored(x)
  expect_identical(restored(sparse_copy(x)), sparse_copy(wanted))
  skip_if_not_installed("slam")
  expect_identical(restored(slam::as.simple_triplet_matrix(x)), wanted)
  skip_if_not_installed("SummarizedExperiment")
  experiment <- SummarizedExperiment::SummarizedExperiment(list(raw = t(x), other = t(x)))
  found <- restored(experiment, assay = "other")
  expect_identical(SummarizedExperiment::assay(found, "other"), t(wanted))
  expect_identical(SummarizedExperiment::assay(found, "raw"), t(x))
})
