data <- simulated(k = 4, size = c(70, 60, 50, 40), dimension = c(10, 2, 6, 3), features = 50)
colnames(data$x) <- paste0("f", 1:50)
fit <- deeplrr(data$x, 4)

largest_angle <- function(basis, other) max(principal_angles(basis, other))

test_that("bases, dimensions, centres and angles are those of the data", {
  expect_identical(labels(fit), data$labels)
  found <- subspaces(fit)
  expect_equal(unname(found$dimension), c(10, 2, 6, 3))
  expect_equal(found$centres, cluster_centres(fit))
  for (i in 1:4) {
    expect_equal(crossprod(found$bases[[i]]), diag(found$dimension[[i]]))
    expect_lt(largest_angle(found$bases[[i]], data$bases[[i]]), 3)
  }
  expect_identical(rownames(found$bases[[1]]), colnames(data$x))
  true <- acos(svd(crossprod(data$bases[[1]], data$bases[[3]]))$d) * 180 / pi
  expect_equal(found$angles[3, 1], true[1], tolerance = 0.02)
  pair <- subset(tidy(found, "angles"), cluster == 1 & other == 3)
  expect_equal(pair$angle, true, tolerance = 0.02)
  table <- tidy(found)
  expect_equal(table$angle, apply(unname(found$angles) + diag(90, 4), 1, min))
  expect_equal(table$size, c(70, 60, 50, 40))
  expect_equal(subset(tidy(found, "bases"), cluster == 2)$loading, c(found$bases[[2]]))
  expect_output(print(found), "4 clusters, in 50 features")
  expect_equal(unname(subspaces(fit, dimension = 2)$dimension), rep(2, 4))
})

test_that("the dimension holds without noise, with a stray, with gaps and in any unit", {
  dimension <- function(x) ncol(fit_subspace(x, rep(1, ncol(x)), NULL, quiet_engine())$basis)
  for (i in 1:4) {
    x <- unname(data$x[data$labels == i, ])
    variants <- list(
      data$clean[data$labels == i, ], rbind(x, data$x[data$labels != i, ][1, ]),
      replace(x, seq(1, length(x), 13), NA), 1e200 * x, x + 1000, rbind(x, x[1:5, ])
    )
    expect_equal(vapply(variants, dimension, 1), rep(ncol(data$bases[[i]]), 6))
  }
  expect_equal(dimension(gaussian_noise(50, 20)), 1)
  expect_equal(dimension(matrix(1, 5, 3)), 0)
  expect_equal(dimension(gaussian_noise(40, 3) %*% (diag(20)[1:3, ] * c(1000, 30, 1))), 3)
})

test_that("standardised columns come back in their own unit", {
  units <- 10^seq(-2, 2, length.out = 50)
  found <- subspaces(deeplrr(scale_columns(data$x, units), 4, prepare = "standardise"))
  expect_equal(unname(found$dimension), c(10, 2, 6, 3))
  expect_lt(largest_angle(found$bases[[2]], qr.Q(qr(data$bases[[2]] * units))), 3)
})

test_that("distances are those to the subspaces, for fitted, new, sparse and gappy samples", {
  found <- subspaces(fit)
  expected <- vapply(1:4, function(i) {
    sqrt(colSums(qr.resid(qr(found$bases[[i]]), t(data$x) - found$centres[i, ])^2))
  }, double(220))
  distances <- predict(fit, type = "distance")
  expect_equal(distances, expected, ignore_attr = TRUE)
  expect_identical(max.col(-distances), data$labels)
  expect_equal(predict(fit, data$x[5, 50:1], "distance"), distances[5, , drop = FALSE])
  expect_equal(predict(fit, Matrix::Matrix(data$x, sparse = TRUE), "distance"), distances)
  gappy <- quietly(predict(fit, replace(data$x, col(data$x) <= 5, NA), "distance"))
  expect_equal(gappy, distances, tolerance = 0.05)
  expect_refusal(predict(fit, replace(data$x, 1, Inf), "distance"), "input", "nfinite")
})

test_that("counts stay as prepared, and clusters keep their names", {
  counts <- withr::with_seed(1, matrix(rpois(6000, exp(2 * data$clean[1:120, ])), 120))
  own <- name_clusters(quietly(deeplrr(counts, 2, prepare = "counts")), c("a", "b"))
  prepared <- log1p(counts / rowSums(counts) * median(rowSums(counts)))
  expect_equal(subspaces(own)$centres["b", ], colMeans(prepared[labels(own) == 2, ]))
  expect_equal(predict(own, counts[1:3, ], "distance"), predict(own, type = "distance")[1:3, ])
  expect_identical(colnames(predict(own, type = "distance")), c("a", "b"))
  expect_refusal(predict(own, -counts, "distance"), "input", "negative")

  blocks <- function(rows) feature_blocks(counts = counts[rows, ], more = data$x[rows, ])
  joined <- quietly(deeplrr(blocks(1:120), 2, prepare = c(counts = "counts", more = "none")))
  expect_equal(subspaces(joined)$centres[1, 1:50], colMeans(prepared[labels(joined) == 1, ]),
    ignore_attr = TRUE
  )
  expect_equal(predict(joined, blocks(1:3), "distance"), predict(joined, type = "distance")[1:3, ])
})

test_that("one cluster has no angle, and a fit without clusters is refused", {
  one <- subspaces(recluster(fit, 1))
  expect_identical(tidy(one)$angle, NA_real_)
  expect_equal(nrow(tidy(one, "angles")), 0)
  plain <- robust_pca(data$x[1:30, ])
  expect_refusal(subspaces(plain), "unsupported", "does not cluster")
  expect_refusal(predict(plain, type = "distance"), "unsupported", "distance")
  expect_refusal(subspaces(fit, dimension = 1:3), "argument", "one number or 4")
})
