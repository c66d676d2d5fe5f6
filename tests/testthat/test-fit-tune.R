data <- simulated(noise = 0.1)

for (preset in c("auto", "paper")) {
  test_that(paste("each grid point scores as its own fit under", preset), {
    grid <- too_few(
      tune_deeplrr(data$x, 3, c(0.05, 0.3), c(0, 1), c(2, 5), 1:2, data$labels, preset)
    )
    expect_equal(nrow(tidy(grid)), 16)
    for (i in c(1, 6, 12, 16)) {
      at <- grid$results[i, ]
      fit <- quietly(deeplrr(data$x, 3, at$layers, at$lambda, at$rho, at$alpha, preset))
      expect_equal(unlist(at[c("acc", "nmi", "f_score", "ari")]), cluster_scores(fit, data$labels))
    }
    expect_equal(accuracy(grid$fit, data$labels), max(grid$results$acc))
    expect_output(print(grid), "tuned on labels")
  })
}

test_that("without labels the grid avoids a degenerate lambda", {
  grid <- too_few(tune_deeplrr(data$x, 3, lambda = c(1e-5, 0.3, 1e3), layers = 1))
  expect_equal(grid$best$lambda, 0.3)
  expect_equal(grid$results$fault, c("collapsed", "", "trivial"))
  expect_refusal(tune_deeplrr(data$x), "argument", "`k`")
  expect_refusal(tune_deeplrr(data$x, 3, truth = 1:3), "argument", "`truth`")
})

test_that("two workers give what one process gives, and report progress", {
  skip_on_cran()
  skip_if_not_installed("future")
  skip_if_not_installed("progressr")
  withr::local_options(progressr.enable = TRUE)
  fit <- deeplrr(data$x, 3)
  many <- data$x[rep(1:60, 100), ]
  work <- function() {
    list(tune_deeplrr(data$x, 3, c(0.1, 0.3), layers = 1:2)$results, predict(fit, many))
  }
  alone <- work()
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  updates <- 0
  count <- function(signal) updates <<- updates + (signal$type == "update")
  expect_identical(withCallingHandlers(work(), progression = count), alone)
  expect_equal(updates, 4)
  processes <- run_tasks(1:2, function(...) Sys.getpid(), quiet_engine(), "", NULL)
  expect_length(setdiff(unlist(processes), Sys.getpid()), 2)
})

for (name in intersect(names(clustering_methods)[-1], getNamespaceExports("deeplrr"))) {
  test_that(paste("the best fit of a grid is the one that", name, "gives"), {
    method <- get(name)
    grid <- quietly(tune_deeplrr(data$x, 3, truth = data$labels, preset = "paper", method = method))
    expect_gt(nrow(grid$results), 3)
    expect_identical(grid$fit$method, name)
    expect_equal(accuracy(grid$fit, data$labels), max(grid$results$acc))
    expect_output(print(grid), find_method(name)$title, fixed = TRUE)
    if (!find_method(name)$random) {
      own <- quietly(do.call(method, c(list(data$x, 3, preset = "paper"), grid$best[1])))
      expect_equal(coef(grid$fit), coef(own))
      expect_equal(coef(quietly(update(grid$fit))), coef(own))
    }
  })
}

test_that("a method's own parameters are searched", {
  grid <- tune_deeplrr(
    data$x, 3, c(0.1, 1), truth = data$labels, method = "lrr", error = c("l21", "l1")
  )
  expect_equal(grid$results$error, rep(c("l21", "l1"), each = 2))
  for (i in 1:4) {
    fit <- quietly(lrr(data$x, 3, grid$results$lambda[i], grid$results$error[i]))
    expect_equal(grid$results$ari[i], cluster_scores(fit, data$labels)[["ari"]])
  }
  nets <- quietly(tune_deeplrr(data$x, 3, 1, method = lrae, hidden = list(8, c(16, 8)), epochs = 5))
  expect_equal(nets$results$hidden, c("8", "16, 8"))
})

test_that("a search names what its method cannot take", {
  search <- function(...) tune_deeplrr(data$x, 3, ...)
  expect_refusal(search(method = kmeans), "argument", "`method`")
  expect_refusal(search(method = robust_pca), "argument", "`method`")
  expect_refusal(search(method = lrr, layers = 2), "argument", "no argument `layers`")
  expect_refusal(search(method = ssc, gama = 5), "argument", "Did you mean `gamma`")
  expect_refusal(search(method = ssc, gamma = c(5, 0.5)), "argument", "`gamma`")
  expect_refusal(search(method = ssc, gamma = double()), "argument", "`gamma`")
  expect_refusal(search(1, preset = "paper", method = lrae), "unsupported", "without `truth`")
})
