test_that("shortened names can still be told apart", {
  ends <- paste("CD4-positive, alpha-beta T cell,", c("Th1", "Th2", "Th17"))
  expect_equal(shorten(c(ends[1], "B")), c("CD4-positive...cell, Th1", "B"))
  middles <- paste("A long and equal start", 1:3, "and a long and equal end")
  for (names in list(ends, middles)) {
    expect_length(unique(shorten(c(names, names), 16)), 3)
  }
})

test_that("a heat map has its first row at the top, and clips at its limits", {
  withr::local_pdf(NULL)
  dev.control("enable")
  empty_plot(c(0, 3), c(0, 2))
  draw_heat(rbind(c(-5, 0, 1), c(1, 9, NA)), 0:1, c("red", "blue"))
  given <- unlist(lapply(recordPlot()[[1]], function(call) as.list(call[[2]])), FALSE)
  raster <- Find(grDevices::is.raster, given)
  expect_equal(as.matrix(raster), rbind(c("red", "red", "blue"), c("blue", "blue", NA)))
})
