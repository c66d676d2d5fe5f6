cells <- cell_counts(size = 20, genes = 200, depth = 2000)

test_that("a weight or the paper's preset means no preparation and no reduction", {
  local_small_limits()
  x <- cell_counts(size = 40, genes = 200)$x
  expect_true(is_reduced(deeplrr(x, 3, layers = 1)$data))
  for (given in list(list(lambda = 0.3), list(rho = 2), list(alpha = 0), list(preset = "paper"))) {
    fit <- quietly(do.call(deeplrr, c(list(x, 3, layers = 1, max_iter = 5), given)))
    expect_identical(fit$prepare, "none")
    expect_false(is_reduced(fit$data))
  }
})

for (name in names(clustering_methods)) {
  test_that(paste(name, "takes a formula, a preparation and known classes"), {
    table <- data.frame(type = letters[cells$labels], cells$x)
    known <- reveal(table$type, c(1, 2, 21, 22, 41, 42))
    method <- clustering_methods[[name]]
    fit <- quietly(method(~ . - type, 3, data = table, prepare = "counts", known = known))
    expect_identical(fit$prepare, "counts")
    expect_identical(reveal(fit$classes[labels(fit)], which(!is.na(known))), known)
    plain <- quietly(method(cells$x, 3, prepare = "counts"))
    expect_equal(unname(labels(fit)), labels(recluster(plain, 3, known = known)))
    expect_gt(mean(predict(fit, table) == labels(fit)), 0.9)
    expect_equal(fitted(fit) + residuals(fit), cells$x, ignore_attr = TRUE)
    expect_equal(dim(coef(fit)), c(60, 60))
    for (type in available_features(fit)) {
      expect_true(all(is.finite(features(fit, type))), label = type)
    }
  })
}

test_that("sparse data is never made dense, and its fit stays small", {
  text <- documents(size = 6667, terms = 50000)
  withr::local_options(deeplrr.memory_limit = 1)
  local_function("subsample_size", function(directions) 300)
  # The dense matrix would take 8 GB.
  before <- sum(gc(reset = TRUE)[, 2])
  data <- screened(text$x)
  usage <- gc()
  expect_lt(sum(usage[, ncol(usage)]) - before, 500)
  expect_s4_class(data$x, "dgCMatrix")
  expect_lt(object.size(data), 3 * object.size(text$x) + 1e7)
  expect_refusal(deeplrr(text$x, 3, lambda = 1), "memory", "as dense data")
})

test_that("a fit to wide sparse data is far smaller than the dense data", {
  text <- documents(size = 100, terms = 50000)
  fit <- deeplrr(text$x, 3)
  expect_gt(accuracy(fit, text$labels), 0.95)
  expect_lt(object.size(fit), 0.05 * 8 * prod(dim(text$x)))
  withr::local_options(deeplrr.memory_limit = 0.1)
  for (generic in list(fitted, residuals, features, projection)) {
    expect_refusal(generic(fit), "memory", "50000")
  }
  expect_refusal(predict(fit, text$x, "salient"), "memory", "in parts")
  expect_gt(mean(predict(fit, text$x) == labels(fit)), 0.95)
})

test_that("a method's own default weights are not taken for the caller's", {
  counts <- cell_counts(depth = 1000)$x
  for (method in list(ensc, sa_latlrr)) {
    fit <- method(counts, 3)
    expect_identical(fit$prepare, "counts")
    expect_true(is_reduced(fit$data))
  }
  expect_identical(quietly(ensc(counts, 3, lambda = 0.8))$prepare, "none")
  expect_identical(quietly(sa_latlrr(counts, 3, alpha = 0.4))$prepare, "none")
})

test_that("summary() gives each decision with its reason", {
  counts <- cell_counts(depth = 1000)$x
  expect_output(
    print(summary(deeplrr(counts, 3))), "Plan:\n\\* The preparation is \"counts\", since the values"
  )
  plan <- summary(quietly(deeplrr(counts, 3, lambda = 1)))$plan
  expect_match(plan, "all features, since a fit with `lambda` takes the data as it is", all = FALSE)
  expect_message(
    suppressWarnings(deeplrr(counts, 3, preset = "paper", shape = c(10, 30))),
    "`shape` gave no local patterns, since preset", class = "deeplrr_message_unmet"
  )
})
