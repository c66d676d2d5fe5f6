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
