# The number of columns or elements of everything that `x` holds, and every text in it.
extents <- function(x) {
  if (is.list(x)) unlist(lapply(unclass(x), extents)) else dim(x) %||% length(x)
}
texts <- function(x) {
  own <- c(if (is.character(x)) x, unlist(lapply(attributes(x), texts)))
  c(own, if (is.list(x)) unlist(lapply(unclass(x), texts)))
}

# The slim fit, after it has been saved and read. It must label `new` as the fit does.
expect_stands_in <- function(fit, new, ...) {
  file <- withr::local_tempfile()
  saveRDS(slim_fit(fit), file)
  slim <- readRDS(file)
  both <- function(type) quietly(list(predict(slim, new, type, ...), predict(fit, new, type, ...)))
  classes <- both("class")
  expect_identical(attributes(classes[[1]]), attributes(classes[[2]]))
  expect_gte(mean(classes[[1]] == classes[[2]]), 0.98)
  scores <- both("scores")
  expect_equal(scores[[1]], scores[[2]], tolerance = 0.05)
  expect_lt(mean(abs(Reduce(`-`, both("prob")))), 0.05)
  expect_lt(median(both("outlier")[[1]]), 3)
  expect_false(any(rownames(fit$data$x) %in% texts(slim)))
  invisible(slim)
}

test_that("a slim fit of digits is small, and keeps the labels", {
  x <- optdigits$x[1:1009, ]
  fit <- deeplrr(`rownames<-`(x, paste0("s", 1:1009)), 10)
  slim <- expect_stands_in(fit, optdigits$x[1010:1797, ])
  expect_lt(length(serialize(slim, NULL)), length(serialize(fit, NULL)) / 4)
  expect_lt(max(extents(slim$voters), extents(slim$outliers)), 0.6 * 1009)
  expect_identical(slim_fit(slim), slim)
  expect_output(print(slim), "Slim DeepLRR fit of 1,009 samples, 64 features, k = 10")
  strange <- rbind(x[1:3, ], max(x) - x[1, ])
  expect_identical(is.na(predict(slim, strange, reject = TRUE)), c(FALSE, FALSE, FALSE, TRUE))
})

test_that("a slim fit of wide data is small too", {
  x <- blobs(3 * gaussian_noise(3, 3000), 15)$x
  fit <- deeplrr(x, 3)
  slim <- expect_stands_in(fit, x + gaussian_noise(45, 3000, 2))
  expect_lt(object.size(slim), object.size(fit) / 4)
})

test_that("so is one of few samples in blocks", {
  group <- rep(1:3, 40)
  block <- function(seed) gaussian_noise(3, 30, -seed)[group, ] + gaussian_noise(120, 30, seed)
  blocks <- feature_blocks(a = block(2), b = block(3))
  fit <- deeplrr(blocks, 3)
  expect_lt(object.size(expect_stands_in(fit, blocks)), object.size(fit) / 4)
})

test_that("no sample's coordinates are kept, not of copies or of a cluster of one", {
  x <- rbind(blobs(8 * diag(6)[1:2, ], 20)$x[c(1:40, 1, 1, 1), ], c(0, 0, 0, 0, 0, 60))
  fit <- quietly(deeplrr(x, 3, known = c(rep(c("a", "b", "a"), c(20, 20, 3)), "odd")))
  expect_identical(sum(labels(fit) == labels(fit)[44]), 1L)
  slim <- expect_stands_in(fit, x)
  fitted <- cpp_unpack(fitted_points(fit, test_engine())$points)
  expect_lt(max(abs(crossprod(cpp_unpack(slim$voters$points), fitted))), 1 - 1e-5)
})

test_that("the means of the pairs cannot be solved for the samples", {
  points <- cpp_split_lengths(t(gaussian_noise(61, 3)))$pcs
  pairs <- cpp_pair_up(points, c(rep(1:2, c(30, 29)), 3L, 4L), TRUE, test_engine())
  weights <- pair_means(diag(61), pairs)
  expect_true(all(rowSums(weights != 0) > 0))
  # A sample could be solved for if it lay in the span of the means.
  expect_gt(min(colSums(qr.resid(qr(weights), diag(61))^2)), 1e-3)
})

for (name in names(clustering_methods)) {
  test_that(paste(name, "has a slim fit under either preset"), {
    set <- simulated(size = 23)
    method <- clustering_methods[[name]]
    fits <- quietly(list(method(set$x, 3), method(set$x, 3, preset = "paper", known = set$labels)))
    for (fit in fits) {
      expect_false(69 %in% extents(expect_stands_in(fit, set$x * 1.01)))
    }
  })
}

test_that("batches are corrected, whether they are fitted or new", {
  set <- batched_blobs(list(1:3, 1:3, 1:3), size = 31)
  old <- set$batch != "c"
  fit <- quietly(deeplrr(set$x[old, ], 3, batch = set$batch[old]))
  expect_false(186 %in% extents(expect_stands_in(fit, set$x, batch = set$batch)))
  # These two batches mix as they are.
  first <- set$batch == "a"
  fit <- quietly(deeplrr(set$x[first, ], 3, batch = rep_len(c("u", "v"), 93)))
  slim <- expect_stands_in(fit, set$x[!old, ], batch = set$batch[!old])
  expect_gt(accuracy(predict(slim, set$x[!old, ], batch = set$batch[!old]), set$labels[!old]), 0.95)
  expect_false(93 %in% extents(slim))
})

test_that("covariates are taken out, and checked against their fitted range", {
  set <- blobs(6 * diag(8)[1:3, ], 31)
  age <- withr::with_seed(1, runif(93, 20, 80))
  fit <- quietly(deeplrr(set$x + age / 4, 3, covariates = age))
  slim <- expect_stands_in(fit, set$x + age / 4, covariates = age)
  expect_false(93 %in% extents(slim))
  expect_refusal(predict(slim, set$x + age / 4, covariates = 365 * age), "input", "same unit")
})

test_that("mixed tables, blocks, counts, images and series each have a slim fit", {
  table <- patients(31)$x
  expect_false(93 %in% extents(expect_stands_in(quietly(deeplrr(table, 3)), patients(31, 2)$x)))
  blocks <- with(two_blocks(), feature_blocks(rna = rna, protein = protein))
  slim <- expect_stands_in(quietly(deeplrr(blocks, 4)), blocks)
  expect_lt(ncol(block_frames(slim$data)$rna$coordinates), 50)
  expect_length(quietly(predict(slim, blocks["protein"])), 80)
  counts <- sparse_copy(cell_counts(size = 41, depth = 300)$x)
  expect_false(123 %in% extents(expect_stands_in(quietly(deeplrr(counts, 3)), counts)))
  images <- array(t(optdigits$x[1:211, ]), c(8, 8, 211))
  expect_false(211 %in% extents(expect_stands_in(quietly(deeplrr(images, 10)), images)))
  series <- withr::with_seed(1, lapply(1:131, function(i) {
    times <- seq(0, 6, length.out = 30 + i %% 7)
    replace(rnorm(times, sin((i %% 2 + 1) * times), 0.1), i %% 9 + 2, NA)
  }))
  expect_false(131 %in% extents(expect_stands_in(quietly(deeplrr(series, 2)), series)))
})

test_that("the pixels of a scene are labelled by their neighbourhoods", {
  scene <- function(seed) {
    regions <- 1.5 * diag(4)[rep(1:2, each = 23 * 12), ]
    as_pixels(array(5 + regions + gaussian_noise(23 * 24, 4, seed), c(23, 24, 4)))
  }
  fit <- quietly(deeplrr(scene(1), 2))
  expect_true(uses_positions(fit))
  expect_false(552 %in% extents(expect_stands_in(fit, scene(2))))
})

test_that("a sketch has a slim fit", {
  local_function("sketch_size", 100L)
  x <- blobs(8 * diag(5)[1:3, ], 101)$x
  expect_false(any(c(100, 303) %in% extents(expect_stands_in(quietly(deeplrr(x, 3)), x))))
})

test_that("splits, merges and names carry over", {
  fit <- name_clusters(deeplrr(iris[1:4], 2), c("large", "setosa"))
  fit <- quietly(split_cluster(fit, "large", 3))
  fit <- merge_clusters(fit, c("large.2", "large.3"))
  slim <- expect_stands_in(fit, iris[1:4])
  expect_false(any(c(100, 150) %in% extents(slim)))
  expect_output(print(slim), "setosa")
})

test_that("a slim robust_pca() gives its scores and cleans new samples", {
  x <- simulated()$x
  fit <- robust_pca(x)
  slim <- slim_fit(fit)
  for (type in c("scores", "cleaned")) {
    expect_identical(predict(slim, x, type), predict(fit, x, type))
  }
  expect_true(all(lengths(slim$stack[[1]]["v"]) == 0))
})

test_that("saved fits of every format have a slim fit", {
  for (format in seq_len(fit_format)) {
    saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))
    for (case in saved$cases) {
      new <- case$newdata %||% saved$newdata
      expect_identical(predict_case(case, new, fit = slim_fit(case$fit)), case$predicted)
    }
  }
})

test_that("all that needs the samples is refused", {
  x <- simulated()$x
  slim <- slim_fit(deeplrr(x, 3))
  verbs <- list(
    affinity, as.data.frame, as.hclust, augment, cluster_centres, cluster_levels, cluster_markers,
    cluster_stability, coef, features, fitted, glance, labels, layers, merge_clusters, methods_text,
    name_clusters, nobs, plot, predict, projection, recluster, residuals, split_cluster,
    suggest_samples, summary, tidy, update, function(fit) cluster_scores(fit, 1:60),
    function(fit) predict(fit, x, "salient"), function(fit) predict(fit, x, "cleaned"),
    function(fit) predict(fit, x, "distance"), subspaces, cluster_segments
  )
  for (verb in verbs) {
    expect_refusal(verb(slim), "unsupported", "is a slim fit, which holds no samples")
  }
  expect_refusal(slim_fit(x), "argument", "a fit from deeplrr")
  pair <- quietly(deeplrr(x[c(1, 1, 40, 40), ], 2))
  expect_refusal(slim_fit(pair), "unsupported", "only one distinct sample")
})
