# The l1 and l2 weights of each sample's problem, divided by its w. Samples are columns.
penalties <- function(a, lambda, gamma) {
  products <- abs(crossprod(a))
  diag(products) <- 0
  l1 <- apply(products, 2, max) / gamma
  list(l1 = l1, l2 = l1 * (1 - lambda) / lambda)
}

objectives <- function(a, codes, lambda, gamma) {
  w <- lambda / penalties(a, lambda, gamma)$l1
  lambda * colSums(abs(codes)) + (1 - lambda) * colSums(codes^2) / 2 +
    w * colSums((a - a %*% codes)^2) / 2
}

worst_violation <- function(a, codes, lambda, gamma) {
  weights <- penalties(a, lambda, gamma)
  slopes <- t(t(crossprod(a, a - a %*% codes)) / weights$l1 - t(codes) * weights$l2 / weights$l1)
  diag(slopes) <- 0
  max(abs(slopes - sign(codes))[codes != 0], abs(slopes[codes == 0]) - 1)
}

digits <- unname(optdigits$x[1:150, ]) + 0

test_that("the codes meet the optimality conditions, also among dependent samples", {
  sets <- list(
    digits, simulated(size = 30, noise = 0)$x, iris_rows = unname(as.matrix(iris[1:90, 1:3])),
    copies = digits[c(1:30, 1:30, 1:10), ]
  )
  for (x in sets) {
    for (lambda in c(1, 0.9, 0.1)) {
      fit <- ensc(x, 3, lambda, 200, "paper")
      codes <- as.matrix(coef(fit))
      expect_true(layers(fit)$converged)
      expect_equal(diag(codes), double(nrow(x)))
      expect_lt(worst_violation(t(x), codes, lambda, 200), 1e-6)
      expect_equal(layers(fit)$objective, sum(objectives(t(x), codes, lambda, 200)))
    }
  }
})

test_that("ssc() and ensc() reach glmnet's solutions", {
  skip_if_not_installed("glmnet")
  a <- t(digits / sqrt(rowSums(digits^2)))
  fits <- list(ssc(digits, 10), ensc(digits, 10, 0.7))
  exact <- list(thresh = 1e-16)
  # Later versions of glmnet take it as part of `control`.
  if ("control" %in% names(formals(glmnet::glmnet))) {
    exact <- list(control = exact)
  }
  for (fit in fits) {
    lambda <- layers(fit)$lambda
    weights <- penalties(a, lambda, 50)
    for (j in c(1, 75, 150)) {
      # glmnet averages its loss, and keeps its penalties only for a response of mean square 1.
      total <- weights$l1[j] + weights$l2[j]
      other <- do.call(glmnet::glmnet, c(exact, list(
        sqrt(nrow(a)) * a[, -j], sqrt(nrow(a)) * a[, j],
        alpha = lambda, lambda = total, standardize = FALSE, intercept = FALSE
      )))
      expect_equal(coef(fit)[-j, j], as.vector(other$beta), tolerance = 1e-4)
    }
  }
})

test_that("the codes depend on neither the Gram matrix nor the threads", {
  fit <- ensc(digits, 10, threads = 1)
  expect_identical(coef(ensc(digits, 10, threads = 2)), coef(fit))
  layer <- cpp_method("ensc", fit$data, c(fit$settings, keep_gram = FALSE), test_engine())
  expect_equal(layer$sparse, attributes(fit$stack[[1]]$sparse)[c("i", "p", "x")], tolerance = 1e-6)
})

test_that("the coefficients are sparse and named, in the order of the rows", {
  x <- rbind(digits[1:20, ], 0, digits[21:60, ])
  rownames(x) <- paste0("s", 1:61)
  fit <- quietly(ssc(x, 3, preset = "paper"))
  expect_s4_class(coef(fit), "dgCMatrix")
  expect_equal(dimnames(coef(fit)), list(rownames(x), rownames(x)))
  codes <- as.matrix(coef(fit))
  expect_lt(mean(codes != 0), 0.3)
  expect_equal(fitted(fit), crossprod(codes, x), tolerance = 1e-5)
  expect_equal(as.matrix(affinity(fit)), (abs(codes) + t(abs(codes))) / 2)
  expect_equal(coefficients_among(fit, 1, 25:15), unname(codes[25:15, 25:15]))
})

test_that("sparse coefficients give the neighbours and the graph of dense ones", {
  sparse <- ssc(digits, 10)$stack[[1]]["sparse"]
  dense <- list(dense = as.matrix(sparse$sparse))
  neighbours <- function(layer) {
    found <- cpp_stored_neighbours(layer, 11:140, 30)
    strength <- cpp_unpack(found$strength)
    # A sample with fewer links is padded, with weights that count for nothing.
    list(found$index[strength > 0], pmax(strength, 0))
  }
  expect_equal(neighbours(sparse), neighbours(dense), tolerance = 1e-6)
  spectrum <- function(layer) cpp_paper_spectrum(layer, 12, test_engine())
  expect_equal(spectrum(sparse), spectrum(dense))
})

test_that("parallel rows do not code only one another", {
  data <- simulated()
  fit <- ssc(rbind(data$x, -2 * data$x), 3)
  expect_same_partition(labels(fit), rep(data$labels, 2))
  once <- fitted(ssc(data$x, 3))
  expect_equal(fitted(fit), rbind(once, -2 * once), tolerance = 1e-5)
})

test_that("bad settings are refused, and a fit that says nothing warns", {
  expect_refusal(ssc(digits, 3, gamma = 1), "argument", "`gamma`")
  expect_refusal(ensc(digits, 3, lambda = 0), "argument", "`lambda`")
  expect_refusal(ensc(digits, 3, lambda = 1.5), "argument", "`lambda`")
  expect_warning(ensc(digits, 3, max_iter = 1), class = "deeplrr_warning_convergence")
  expect_warning(ssc(diag(6), 2), "orthogonal")
})

test_that("affine codes sum to 1 and meet their optimality conditions", {
  x <- digits[1:80, ]
  nearest <- apply(as.matrix(dist(x))^2 + diag(Inf, 80), 2, min)
  for (preset in c("auto", "paper")) {
    for (lambda in c(1, 0.5)) {
      fit <- quietly(ensc(x, 3, lambda, preset = preset, affine = TRUE, shape = NA))
      codes <- as.matrix(coef(fit))
      expect_true(layers(fit)$converged)
      expect_equal(colSums(codes), rep(1, 80))
      expect_equal(diag(codes), double(80))
      expect_equal(fitted(fit), crossprod(codes, x), tolerance = 1e-5)
      slopes <- x %*% t(x - crossprod(codes, x))
      for (j in 1:80) {
        own <- slopes[-j, j] / (10 * nearest[j] / 50) - codes[-j, j] * (1 - lambda) / lambda
        used <- codes[-j, j] != 0
        own <- own + mean(sign(codes[-j, j][used]) - own[used])
        expect_lt(max(abs(own - sign(codes[-j, j]))[used], abs(own[!used]) - 1), 1e-5)
      }
    }
  }
})

test_that("parallel lines need the affine constraint, wherever they lie", {
  along <- seq(-3, 3, length.out = 40)
  x <- cbind(c(along, along + 0.03), rep(1:2, each = 40), 0) + gaussian_noise(80, 3) / 1000
  truth <- rep(1:2, each = 40)
  expect_lt(accuracy(ssc(x, 2, preset = "paper"), truth), 0.9)
  fit <- ssc(x, 2, preset = "paper", affine = TRUE)
  expect_same_partition(fit, truth)
  moved <- ssc(7 * x + 100, 2, preset = "paper", affine = TRUE)
  expect_equal(coef(moved), coef(fit), tolerance = 1e-4)
  expect_refusal(ssc(x, 2, affine = NA), "argument", "`affine`")
})

test_that("affine codes hold for copies, multiples and reduced data", {
  x <- digits[c(1:40, 1:3, 4), ] * rep(c(1, 2), c(43, 1))
  codes <- as.matrix(coef(quietly(ssc(x, 3, affine = TRUE, shape = NA))))
  expect_equal(colSums(codes), rep(1, 44))
  expect_equal(codes[, 41], codes[, 1])
  expect_gt(max(abs(codes[, 44] - codes[, 4])), 0.1)
  whole <- simulated(noise = 0)$x + 1
  reduced <- quietly(ssc(replace(whole, 1, NA), 3, affine = TRUE))
  expect_true(is_reduced(reduced$data))
  expect_equal(Matrix::colSums(coef(reduced)), rep(1, 60))
  expect_equal(fitted(reduced), crossprod(as.matrix(coef(reduced)), whole), tolerance = 0.01)
})
