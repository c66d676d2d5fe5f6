# Runs the tests in a folder, whose files match a pattern, on the installed package.
arguments <- commandArgs(TRUE)
Sys.setenv(NOT_CRAN = "true")
cat(R.version.string, R.version$platform, deeplrr::deeplrr_backend()$backend, "\n")
results <- as.data.frame(testthat::test_dir(
  arguments[1], arguments[2], package = "deeplrr", load_package = "installed",
  reporter = testthat::SummaryReporter$new(max_reports = 100), stop_on_failure = FALSE
))
failed <- sum(results$failed) + sum(results$error)
cat(sum(results$passed), "passed,", failed, "failed,", sum(results$skipped), "skipped\n")
quit(status = as.integer(failed > 0))
