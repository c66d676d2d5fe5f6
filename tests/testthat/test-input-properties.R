# What must not change the clusters, over a few seeded draws of each kind of data.

clusters_of <- function(x, ...) unname(labels(quietly(deeplrr(x, 3, ...))))

# Groups that are clear, and yet not so far apart that any method would find them.
drawn_groups <- function(seed, columns = 12) {
  blobs(1.5 * gaussian_noise(3, columns, seed + 9), 30, seed = seed)
}

for (seed in 1:3) {
  test_that(paste("the order of rows and columns changes nothing, draw", seed), {
    withr::local_seed(seed)
    forms <- list(
      drawn_groups(seed)$x, cell_counts(depth = 300, seed = seed)$x, patients(seed = seed)$x
    )
    for (x in forms) {
      expected <- clusters_of(x)
      rows <- sample(nrow(x))
      expect_same_partition(clusters_of(x[rows, ]), expected[rows])
      expect_same_partition(clusters_of(x[, sample(ncol(x))]), expected)
    }
  })

  test_that(paste("the order of blocks and channels changes nothing, draw", seed), {
    withr::local_seed(seed)
    x <- `rownames<-`(drawn_groups(seed, 18)$x, paste0("s", 1:90))
    blocks <- list(a = x[, 1:6], b = x[, 7:12], c = x[, 13:18])
    turned <- lapply(rev(blocks), function(block) block[sample(90), ])
    expected <- labels(deeplrr(feature_blocks(blocks), 3))
    expect_same_partition(labels(deeplrr(feature_blocks(turned), 3))[names(expected)], expected)
    curves <- peaked_curves(10, 40, seed)
    walks <- t(apply(gaussian_noise(30, 40, seed), 1, cumsum))
    stack <- function(...) array(t(cbind(...)), c(40, 2, 30))
    expected <- clusters_of(stack(curves$x, 1000 * walks), shape = 40)
    expect_gt(accuracy(expected, curves$labels), 0.85)
    expect_same_partition(clusters_of(stack(curves$x / 1e6, walks), shape = 40), expected)
    both <- stack(curves$x + walks / 30, 1000 * curves$x[, 40:1])
    for (order in list(1:2, 2:1)) {
      expect_same_partition(clusters_of(both[, order, ], shape = 40), curves$labels)
    }
  })
}

for (seed in 1:3) {
  test_that(paste("a column's unit and a large constant change nothing, draw", seed), {
    withr::local_seed(seed)
    x <- scale(drawn_groups(seed)$x, scale = FALSE)
    table <- (x + 20) * rep(4^(0:11), each = 90)
    expected <- clusters_of(table)
    for (factor in c(1e-4, 1e4)) {
      column <- sample(12, 1)
      changed <- replace(table, cbind(1:90, column), table[, column] * factor)
      expect_same_partition(clusters_of(changed), expected)
    }
    for (constant in c(-1e4, 1e7, 1e10)) {
      expect_same_partition(clusters_of(x + constant), clusters_of(x))
    }
  })

  test_that(paste("the form of the data changes nothing, draw", seed), {
    x <- round(10 * drawn_groups(seed)$x)
    expected <- clusters_of(x)
    forms <- list(as.data.frame(x), sparse_copy(x), `storage.mode<-`(x, "integer"))
    for (form in forms) {
      expect_identical(clusters_of(form), expected)
    }
    expect_identical(clusters_of(~., data = as.data.frame(x)), expected)
    curves <- peaked_curves(10, 40, seed)$x
    for (form in list(asplit(curves, 1), ts(t(curves)))) {
      expect_identical(clusters_of(form), clusters_of(curves, shape = 40))
    }
  })
}

test_that("series, batches, covariates and blocks fit at any scale", {
  curves <- peaked_curves(10, 40)
  ragged <- lapply(1:30, function(i) curves$curve(i, seq(0, 1, length.out = 40 - i %% 5)))
  set <- batched_blobs()
  for (scale in c(1e160, 1e-300)) {
    expect_same_partition(clusters_of(lapply(ragged, `*`, scale)), curves$labels)
    expect_same_partition(clusters_of(scale * set$x, batch = set$batch), set$labels)
    age <- scale * sin(seq_along(set$labels))
    adjusted <- clusters_of(scale * set$x, batch = set$batch, covariates = age)
    expect_same_partition(adjusted, set$labels)
    blocks <- feature_blocks(scale * curves$x, lapply(ragged, `*`, scale))
    fit <- deeplrr(blocks, 3)
    expect_same_partition(labels(fit), curves$labels)
    expect_identical(predict(fit, blocks[1:12, ]), labels(fit)[1:12])
  }
})
