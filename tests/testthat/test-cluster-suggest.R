data <- blobs(10 * diag(8)[1:4, ], size = 25)
x <- data$x
rownames(x) <- paste0("s", 1:100)
fit <- deeplrr(x, 2)

test_that("every group gets a sample, whatever the fit's k and the order of the rows", {
  asked <- suggest_samples(fit, 4)
  expect_setequal(data$labels[asked], 1:4)
  expect_identical(names(asked), rownames(x)[asked])
  expect_same_partition(quietly(recluster(fit, known = reveal(data$labels, asked))), data$labels)
  expect_identical(names(suggest_samples(deeplrr(x[100:1, ], 2), 4)), names(asked))
})

test_that("what is known is not asked again", {
  guided <- recluster(fit, 4, known = reveal(data$labels, c(1:3, 26:28)))
  expect_setequal(data$labels[suggest_samples(guided, 2)], 3:4)
  expect_setequal(suggest_samples(guided, 94), c(4:25, 29:100))
  expect_refusal(suggest_samples(guided, 95), "argument", "1 to 94")
  expect_refusal(suggest_samples(guided), "argument", "`n` is missing")
})

test_that("copies and rows of zeros come last", {
  asked <- suggest_samples(quietly(deeplrr(rbind(data$x, data$x[1, ], 0), 4)), 102)
  expect_true(asked[101] %in% c(1, 101))
  expect_identical(asked[102], 102L)
})

test_that("a small cluster gets a suggestion too", {
  labels <- rep(1:3, c(500, 500, 8))
  fit <- deeplrr((12 * diag(6))[labels, ] + gaussian_noise(1008, 6), 3)
  expect_setequal(labels[suggest_samples(fit, 6)], 1:3)
})
