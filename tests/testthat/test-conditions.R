test_that("a package that is too old is named, with the version that works", {
  expect_equal(least_version("R.matlab"), "3.8.1")
  expect_length(least_version("stats"), 0)
  local_function("least_version", function(package) "99.1")
  expect_refusal(need_package("Matrix", "test"), "package", "Version 99.1 or later of the Matrix")
})
