# A saved fit gives the results that were saved with it.
expect_whole <- function(case, newdata) {
  fit <- case$fit
  expect_identical(labels(fit), case$labels)
  expect_identical(fit$classes, case$classes)
  expect_equal(layers(fit)[names(case$layers)], case$layers)
  # Samples outside a sketch are not stored. They are projected anew in single precision,
  # whose seventh digit depends on the processor and the compiler.
  stored <- setdiff(seq_along(case$labels), fit$data[["others"]])
  tolerance <- if (length(stored) < length(case$labels)) 1e-5 else testthat_tolerance()
  expect_equal(coef(fit)[stored, stored], case$coef[stored, stored])
  expect_equal(coef(fit), case$coef, tolerance = tolerance)
  expect_equal(fitted(fit), case$fitted, tolerance = tolerance)
  expect_identical(predict_case(case, newdata), case$predicted)
  if (!is.null(case$named)) {
    expect_identical(labels(fit, named = TRUE), case$named)
  }
  again <- suppressMessages(too_few(recluster(fit, 2)), classes = "deeplrr_message_edits")
  # The sketch of formats 3 and 4 was saved with one sample on the wrong side.
  expect_lte(round((1 - accuracy(again, case$labels)) * length(case$labels)), is_sketched(fit$data))
  expect_output(print(summary(fit)), "k = 2")
}

for (format in seq_len(fit_format)) {
  test_that(paste("fits of format", format, "open whole, on any backend"), {
    saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))
    for (backend in deeplrr_backend()$available) {
      withr::local_options(deeplrr.backend = backend)
      for (case in saved$cases) {
        expect_whole(case, case$newdata %||% saved$newdata)
      }
    }
  })

  test_that(paste("fits of format", format, "answer every generic"), {
    saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))
    withr::local_pdf(NULL)
    for (case in saved$cases) {
      fit <- case$fit
      newdata <- case$newdata %||% saved$newdata
      size <- length(case$labels)
      expect_equal(with(cluster_levels(fit), k[chosen]), 2)
      expect_true(all(tidy(fit)$stability > 0))
      expect_equal(glance(fit)$nobs, size)
      for (rows in list(augment(fit), as.data.frame(fit), residuals(fit), affinity(fit))) {
        expect_equal(nrow(rows), size)
      }
      for (type in c("confidence", "outlier", "scores")) {
        expect_equal(NROW(na.omit(predict(fit, type = type))), size)
        placed <- predict_case(case, newdata, type)
        expect_equal(NROW(na.omit(placed)), length(case$predicted))
      }
      expect_setequal(as.integer(cluster_markers(fit, 1)$cluster), 1:2)
      known <- reveal(c("a", rep("b", size - 1)), 1:2)
      guided <- suppressMessages(recluster(fit, 2, known = known), "deeplrr_message_edits")
      expect_equal(guided$classes[labels(guided)[1:2]], c("a", "b"))
      expect_no_error(plot(fit))
      expect_no_error(plot(fit, "levels"))
    }
  })
}

test_that("a migration leaves the names of the user's blocks alone", {
  cases <- readRDS(test_path("fixtures", "format-4.rds"))$cases
  fit <- Find(function(case) is_joined(case$fit$data$x), cases)$fit
  names(fit$data$steps$join$blocks) <- names(fit$data$x$places) <- c("codes", "places")
  data <- check_fit(fit)$data
  expect_named(data$steps$join$blocks, c("codes", "places"))
  expect_named(data$x$indices, c("codes", "places"))
})

test_that("a saved slim fit gives the probabilities that it gave", {
  slim <- readRDS(test_path("fixtures", "format-5.rds"))$slim
  expect_equal(predict(slim$fit, slim$newdata, "prob"), slim$predicted, tolerance = 1e-4)
})

test_that("a fit from a newer format gets a clear message", {
  fit <- deeplrr(simulated()$x, 3)
  fit$format <- fit_format + 1L
  for (generic in list(print, labels, predict, plot, layers, fitted)) {
    expect_refusal(generic(fit), "format", "Update the package")
  }
})

test_that("a fit is plain data, and predicts in a new process", {
  skip_if_not_installed("callr")
  data <- simulated()
  fit <- deeplrr(data$x, 3)
  expect_true(all(rapply(unclass(fit), is.atomic)))
  file <- withr::local_tempfile()
  saveRDS(fit, file)
  predicted <- callr::r(function(file, x) {
    loadNamespace("deeplrr")
    predict(readRDS(file), x)
  }, list(file, data$x))
  expect_identical(predicted, labels(fit))
})

test_that("a saved bdr() fit has the graph that it had", {
  for (format in 1:2) {
    cases <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))$cases
    graph <- affinity(Find(function(case) case$fit$method == "bdr", cases)$fit)
    # From versions 0.1.0 and 0.2.0.
    expect_equal(c(sum(graph), sum(graph^2)), c(17.741379, 13.590886), tolerance = 1e-6)
  }
})

test_that("a new cut of a saved fit searches anew in all views but the coding ones", {
  saved <- readRDS(test_path("fixtures", "format-4.rds"))$cases[[1]]$fit
  expect_true("centred" %in% field_of(saved$views, "kind"))
  opened <- check_fit(saved)
  expect_identical(opened$views, Filter(function(view) view$kind == "coding", saved$views))
  fresh <- quietly(deeplrr(saved$data$x, 2))
  again <- quietly(recluster(saved, 2))
  expect_equal(summary(again)$graphs, summary(fresh)$graphs, tolerance = 0.01)
})
