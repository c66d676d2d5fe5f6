cut_of <- function(graph, k) cpp_paper_cut(list(dense = graph), k, test_engine())

blocks <- function(sizes) {
  truth <- rep(seq_along(sizes), sizes)
  list(truth = truth, graph = outer(truth, truth, "==") * 1)
}

test_that("a hundred weakly joined clusters are all found", {
  data <- blocks(rep(c(4, 7), 50))
  noise <- withr::with_seed(1, runif(length(data$graph), 0, 0.01))
  expect_same_partition(cut_of(data$graph + noise, 100)$cluster, data$truth)
})

test_that("disconnected graphs and isolated samples give exactly k clusters", {
  data <- blocks(c(5, 6, 7, 1, 1))
  data$graph[19:20, ] <- 0
  for (k in c(1, 2, 3, 5, 12, 20)) {
    expect_setequal(cut_of(data$graph, k)$cluster, seq_len(k))
  }
  expect_same_partition(cut_of(data$graph, 3)$cluster[1:18], data$truth[1:18])
  expect_setequal(cut_of(matrix(0, 6, 6), 4)$cluster, 1:4)
})

test_that("the sparse eigensolver finds repeated eigenvalues", {
  data <- blocks(rep(70, 8))
  graph <- data$graph + 1e-3
  degree <- rowSums(graph)
  expected <- 1 - eigen(graph / sqrt(outer(degree, degree)), TRUE, TRUE)$values[1:9]
  cut <- cut_of(graph, 8)
  expect_equal(cut$eigenvalues, expected, tolerance = 1e-6)
  expect_same_partition(cut$cluster, data$truth)
})

test_that("a graph can have more cells than a 32-bit integer counts", {
  samples <- 70000L
  ring <- list(index = t(c(2:samples, 1L)) - 1L, strength = cpp_pack(t(rep(1, samples))))
  expect_length(cpp_symmetric_graph(ring, test_engine())$x, 2 * samples)
})

test_that("recluster() gives the cut of a new fit", {
  data <- simulated(k = 4)
  for (preset in c("auto", "paper")) {
    fit <- deeplrr(data$x, 2, layers = 2, lambda = 0.3, rho = 2, preset = preset)
    fresh <- deeplrr(data$x, 4, layers = 2, lambda = 0.3, rho = 2, preset = preset)
    expect_identical(labels(recluster(fit, 4)), labels(fresh))
    expect_equal(recluster(fit, 4, layer = 1)$layer, 1)
    expect_equal(quietly(recluster(fit))$k, 4)
  }
})

test_that("affinity() is a symmetric graph with its weight inside the subspaces", {
  data <- simulated()
  graph <- as.matrix(affinity(deeplrr(data$x, 3)))
  expect_equal(graph, t(graph))
  expect_gt(sum(graph[outer(data$labels, data$labels, "==")]) / sum(graph), 0.99)
})

test_that("recluster() gives any k as a new fit does, without a neighbour search", {
  sets <- list(simulated(size = 10)$x, cell_counts(size = 10)$x)
  counts <- c(1, 2, 3, 7, 16, 29, 30)
  fresh <- lapply(sets, function(x) lapply(counts, function(k) quietly(deeplrr(x, k))))
  local_function("cpp_neighbours", function(...) stop("searched again"))
  for (fits in fresh) {
    for (i in seq_along(counts)) {
      cut <- quietly(recluster(fits[[3]], counts[i]))
      expect_setequal(labels(cut), seq_len(counts[i]))
      expect_identical(cut[c("cluster", "confidence")], fits[[i]][c("cluster", "confidence")])
    }
  }
})
