test_that("the error for a file of another format names its reader", {
  readers <- c(
    a.h5 = "Read10X_h5", A.H5AD = "readH5AD", matrix.mtx.gz = "readMM", a.loom = "LoomExperiment",
    a.rds = "readRDS", a.xlsx = "read_excel", a.tsv.gz = "read.delim", a.csv = "read.csv",
    a.fcs = "read.FCS", iris = "Read it into R first"
  )
  for (file in names(readers)) {
    expect_refusal(deeplrr(file), "input", readers[[file]])
  }
  folder <- withr::local_tempdir()
  file.create(file.path(folder, "matrix.mtx.gz"))
  expect_refusal(deeplrr(folder), "input", "Read10X")
})
