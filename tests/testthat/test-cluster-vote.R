# A view of points in the rows of `x`, by their distances.
graphs_of <- function(x, k) {
  fit <- quietly(deeplrr(x, k))
  distance <- Filter(function(view) view$kind == "distance", fit$views)
  list(graphs = view_graphs(distance, k), rows = node_rows(fit$data))
}

test_that("the winner is the partition that is most like the well-voted ones", {
  agreement <- rbind(c(1, 0.1, 0.1), c(0.1, 1, 0.9), c(0.1, 0.9, 1))
  expect_identical(elect(agreement, c(4, 3.1, 3))$winner, 2L)
  expect_identical(elect(agreement, c(9, 3.1, 3))$winner, 1L)
  expect_equal(elect(agreement, c(1, 1, 2))$score, c(0.325, 0.725, 0.75))
})

test_that("partitions are compared by their adjusted Rand index", {
  partitions <- withr::with_seed(1, replicate(3, sample(4L, 50, TRUE), simplify = FALSE))
  index <- function(a, b) cluster_scores(partitions[[a]], partitions[[b]])[["ari"]]
  expect_equal(compare_partitions(partitions, test_engine()), outer(1:3, 1:3, Vectorize(index)))
})

test_that("the crossing and the modularity are those of the symmetric graph", {
  edges <- graphs_of(gaussian_noise(60, 3), 3)$graphs[[1]]$broad
  weights <- matrix(0, 60, 60)
  weights[cbind(c(edges$index) + 1, c(col(edges$index)))] <- cpp_unpack(edges$strength)
  weights <- proportions(weights + t(weights))
  labels <- rep(1:3, c(10, 20, 30))
  between <- sum(weights[outer(labels, labels, "!=")])
  chance <- 1 - sum(rowsum(rowSums(weights), labels)^2)
  expect_equal(
    cpp_cut_quality(list(edges), list(labels), test_engine()),
    list(crossing = between / chance, modularity = chance - between),
    tolerance = 1e-5
  )
})

test_that("a clean cut gets more votes than a slice, and an even one more than an uneven one", {
  clump <- rep(1:3, c(50, 50, 20))
  x <- cbind(c(0, 30, 60)[clump], 0) + gaussian_noise(120, 2)
  view <- graphs_of(x, 2)
  splits <- list(even = clump > 1, uneven = clump > 2, slice = x[, 2] > 0)
  partitions <- lapply(splits, function(split) split[view$rows] + 1L)
  votes <- count_votes(partitions, rep(view$graphs, 3), test_engine())
  expect_gt(votes[["even"]], votes[["uneven"]])
  expect_gt(votes[["uneven"]], 100 * votes[["slice"]])
})

test_that("summary() gives each view's and each layer's share of the votes", {
  fit <- deeplrr(optdigits$x[1:300, ], 10, shape = NA)
  shown <- summary(fit)
  last <- nrow(shown$layers)
  expect_identical(shown$graphs$view, c("coding", "coding", "centred", "distance"))
  expect_identical(shown$graphs$layer, c(1L, last, last, last))
  expect_equal(sum(shown$proposals$votes), 1)
  expect_equal(shown$layers$weight[1], with(shown$proposals, sum(votes[layer == 1])))
  expect_equal(shown$layers$weight[last], sum(shown$graphs$weight[-1]))
})

winning_cut <- function(fit) with(summary(fit)$proposals, proposal[which.max(score)])

test_that("a mixture parts three crossing planes, and species that touch", {
  data <- simulated(size = 100, dimension = 2, features = 3, noise = 0.005)
  fit <- quietly(deeplrr(data$x, 3))
  expect_identical(winning_cut(fit), "mixture")
  expect_gt(accuracy(fit, data$labels), 0.9)
  expect_gt(accuracy(deeplrr(iris[1:4], 3), iris$Species), 0.95)
})

test_that("a mixture is outvoted on arcs, and is not offered for many directions", {
  arc <- rep(1:2, each = 200)
  angle <- seq(0, 2 * pi, length.out = 400)
  fit <- deeplrr(cbind(cos(angle) + arc, sin(angle) + arc / 2) + 0.04 * gaussian_noise(400, 2), 2)
  expect_true("mixture" %in% summary(fit)$proposals$proposal)
  expect_same_partition(fit, arc)
  wide <- deeplrr(blobs(6 * diag(20)[1:2, ], size = 100)$x, 2)
  expect_false("mixture" %in% summary(wide)$proposals$proposal)
})

test_that("a mixture's gain is that of its likelihood over each start", {
  x <- blobs(rbind(c(0, 0), c(30, 0)), size = 50)
  starts <- list(x$labels, rep(1:2, 50))
  found <- cpp_mixture(cpp_pack(t(x$x)), starts, 0, test_engine())
  likelihood <- function(labels) {
    densities <- vapply(split.data.frame(x$x, labels), function(own) {
      spread <- cov.wt(own, method = "ML")
      exp(-mahalanobis(x$x, spread$center, spread$cov) / 2) / sqrt(det(spread$cov))
    }, double(100))
    mean(log(rowMeans(densities)))
  }
  expect_same_partition(found$labels, x$labels)
  expect_equal(found$gains, likelihood(x$labels) - vapply(starts, likelihood, 1), tolerance = 1e-3)
})

test_that("small clusters are also cut in the graph of the nearest neighbours", {
  offered <- function(size) summary(deeplrr(simulated(size = size, noise = 0.2)$x, 3))$proposals
  expect_true("sparse eigenvectors" %in% offered(20)$proposal)
  expect_false("sparse eigenvectors" %in% offered(60)$proposal)
})

test_that("clusters that share no edge are joined by their distance", {
  withr::local_seed(1)
  # The two smallest clumps lie on different sides.
  clump <- rep(1:4, c(40, 90, 45, 80))
  fit <- deeplrr(cbind(c(0, 20, 200, 220)[clump], 100) + rnorm(2 * length(clump)), 2)
  expect_same_partition(fit, clump > 2)
})

test_that("copies of a few rows do not change the clusters of the others", {
  x <- documents()$x
  copied <- quietly(deeplrr(x[c(1:90, rep(1:3, 200)), ], 3))
  plain <- quietly(deeplrr(x, 3))
  expect_identical(copied$prepare, "text")
  expect_equal(layers(copied)$objective, layers(plain)$objective, tolerance = 0.01)
  expect_same_partition(labels(copied)[1:90], labels(plain))
})

test_that("nor do they change the layers of small dense data", {
  x <- simulated(noise = 0.1)$x
  copied <- quietly(deeplrr(x[c(1:60, rep(1:3, 20)), ], 3))
  plain <- quietly(deeplrr(x, 3))
  expect_equal(layers(copied)$objective, layers(plain)$objective, tolerance = 0.01)
  expect_same_partition(labels(copied)[1:60], labels(plain))
})

test_that("a faint stored coefficient makes a faint edge", {
  strength <- cpp_pack(matrix(c(0.7, 0.01), 2, 3))
  view <- list(index = matrix(c(1L, 2L, 0L, 2L, 0L, 1L), 2), strength = strength)
  ratio <- function(view) {
    weights <- cpp_unpack(cpp_edges(view, 2)$broad$strength)
    weights[2] / weights[1]
  }
  expect_equal(ratio(view), exp(-1), tolerance = 1e-6)
  expect_equal(ratio(c(view, stored = TRUE)), exp(-1) / 70^2, tolerance = 1e-6)
  expect_true(quietly(ssc(simulated()$x, 3))$views[[1]]$stored)
})
