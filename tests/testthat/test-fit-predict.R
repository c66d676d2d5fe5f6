data <- simulated(size = 40)
colnames(data$x) <- paste0("g", 1:40)
train <- seq(1, 120, 2)
fit <- deeplrr(data$x[train, ], 3)

test_that("new samples join the clusters of their subspaces", {
  predicted <- predict(fit, data$x)
  expect_same_partition(predicted, data$labels)
  expect_equal(predicted[train], labels(fit))
  expect_equal(predict(fit, data$x[2, ]), predicted[2])
  expect_equal(predict(fit), labels(fit))
  expect_equal(predict(fit, data$x[rep(1:120, 50), ]), rep(predicted, 50))
})

test_that("salient features of new samples are Px", {
  expect_equal(predict(fit, data$x, "salient", 1), data$x %*% t(projection(fit, 1)))
  expect_lt(
    relative_error(predict(fit, data$x[train, ], "salient", 2), features(fit, layer = 2)), 0.2
  )
})

test_that("columns are matched by name", {
  expect_equal(predict(fit, as.data.frame(data$x[, 40:1])), predict(fit, unname(data$x)))
  expect_message(fewer <- predict(fit, data$x[, -3]), "lacks 1 of the 40.*column `g3`")
  expect_identical(fewer, predict(fit, data$x))
  expect_equal(predict(fit, cbind(other = 1, data$x)), predict(fit, data$x))
  expect_refusal(predict(fit, unname(data$x[, -3])), "input", "39 columns")
  images <- deeplrr(array(t(data$x), c(8, 5, 120)), 3)
  expect_refusal(predict(images, array(t(data$x), c(5, 8, 120))), "input", "5 x 8")
})

test_that("a large known class does not outvote a small one beside it", {
  centres <- rbind(c(0, 0, 0), c(2.5, 0, 0), c(0, 9, 0)) + 3
  sizes <- c(500, 15, 200)
  x <- centres[rep(1:3, sizes), ] + gaussian_noise(sum(sizes), 3)
  fit <- quietly(deeplrr(x, known = rep(letters[1:3], sizes)))
  found <- predict(fit, centres[rep(1:2, each = 100), ] + gaussian_noise(200, 3, 2), type = "class")
  expect_gt(mean(found[101:200] == "b"), 0.6)
  expect_gt(mean(found[1:100] == "a"), 0.8)
})
