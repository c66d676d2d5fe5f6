test_that("the paragraph says what was done, and nothing else", {
  cells <- cell_counts()
  fit <- quietly(deeplrr(cells$x, 3))
  text <- methods_text(merge_clusters(name_clusters(fit, c(`1` = "B cell")), 2:3))
  said <- c(
    "90 samples of 300 features by DeepLRR", paste("version", packageVersion("deeplrr")),
    "median total", "cut into 3 clusters", "We set that number", "1 = \"B cell\"",
    "2 and 3 were merged", "left 2 clusters", "https://doi.org/10.3233/FAIA200230"
  )
  for (phrase in said) {
    expect_match(text, phrase, fixed = TRUE)
  }
  expect_no_match(text, "batch|known|NA")
  expect_match(methods_text(quietly(recluster(fit))), "chosen from the data")
  expect_match(methods_text(quietly(lrr(cells$x, 3, preset = "paper"))), "by LRR.*used as given")
  run <- rep(1:2, 75)
  expect_match(methods_text(deeplrr(iris[1:4] + 2 * run, 3, batch = run)), "aligned.*nbt.4091")
})

test_that("the citation has the package and the paper", {
  expect_identical(unlist(citation("deeplrr")$bibtype), c("Manual", "Misc"))
})
