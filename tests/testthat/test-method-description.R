data <- simulated(k = 4, size = 40, features = 30, noise = 0.03)
fitted_rows <- seq_along(data$labels) %% 4 != 0

for (name in names(clustering_methods)) {
  test_that(paste(name, "clusters and predicts at its defaults, at any scale"), {
    x <- data$x[fitted_rows, ]
    fit <- clustering_methods[[name]](x, 4)
    expect_gte(accuracy(fit, data$labels[fitted_rows]), 0.95)
    expect_gte(accuracy(predict(fit, data$x), data$labels), 0.95)
    expect_same_partition(clustering_methods[[name]](1e-100 * x, 4), labels(fit))
    noise <- x - data$clean[fitted_rows, ]
    expect_gt(sum(residuals(fit) * noise) / sum(noise^2), 0.25)
    expect_lt(relative_error(fitted(fit), data$clean[fitted_rows, ]), 0.5)
    expect_equal(dim(affinity(fit)), dim(coef(fit)))
    expect_output(print(summary(fit)), "k = 4")
  })
}

test_that("fitted() and residuals() are what the help page defines", {
  lengths <- sqrt(rowSums(data$x^2))
  a <- t(data$x / lengths)
  closest <- function(model) model * sum(model * a) / sum(model^2)
  models <- list(
    lrr = function(fit) a %*% coef(fit),
    latlrr = function(fit) a %*% coef(fit) + projection(fit) %*% a,
    bdr = function(fit) closest(a %*% coef(fit)),
    fllrr = function(fit) closest(projection(fit) %*% a %*% coef(fit)),
    deeplrr = function(fit) closest(projection(fit, 1) %*% a %*% coef(fit, 1))
  )
  for (name in names(models)) {
    fit <- clustering_methods[[name]](data$x, 4)
    model <- t(models[[name]](fit)) * lengths
    expect_equal(fitted(fit), model, tolerance = 1e-4)
    expect_equal(residuals(fit), data$x - model, tolerance = 1e-3)
  }
})

test_that("a generic that does not apply says so", {
  robust <- robust_pca(data$x)
  for (generic in list(labels, coef, affinity, recluster, projection, tidy, augment)) {
    expect_refusal(generic(robust), "unsupported", "robust_pca")
  }
  expect_output(print(robust), "rank")
  plain <- lrr(data$x, 4)
  expect_refusal(features(plain, "salient"), "unsupported", "principal")
  expect_refusal(predict(plain, data$x, "salient"), "unsupported", "no projection")
  expect_refusal(bdr(data$x), "argument", "needs `k`")
  expect_refusal(rpca_lrr(data$x, 4, lambda_rpca = 1e-6), "numeric", "lambda_rpca")
})

test_that("a fit from a method of a later version gets a clear message", {
  fit <- lrr(data$x, 4)
  fit$method <- "later"
  expect_refusal(fitted(fit), "format", "no method later")
})

test_that("no code tests a method's name", {
  namespace <- asNamespace("deeplrr")
  methods <- sub("^method_", "", setdiff(ls(namespace, pattern = "^method_"), "method_of"))
  expect_true(all(methods %in% getNamespaceExports(namespace)))
  name <- paste0("\"(", paste(methods, collapse = "|"), ")\"")
  comparison <- paste0("(==|!=|%in%) +(c[(])?", name)
  compares <- function(value) is.function(value) && any(grepl(comparison, deparse(value, 500)))
  expect_equal(names(Filter(compares, as.list(namespace))), character())
})
