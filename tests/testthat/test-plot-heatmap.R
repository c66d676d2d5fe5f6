cells <- toy_counts()
fit <- name_clusters(quietly(deeplrr(cells$x, 3)), c("T", "B", "NK"))
notes <- data.frame(donor = c("p", "q", NA), age = 1:60, row.names = rownames(cells$x))

test_that("each marker is high in the samples of its cluster", {
  data <- heatmap_data(fit, NULL, 5, notes[60:1, ], "")
  expect_identical(unname(labels(fit)[data$rows]), data$owner)
  expect_identical(data$values > 0, outer(rep(1:3, each = 5), data$owner, `==`))
  expect_equal(data$bars$age, data$rows)
  text <- drawn_text(fit, "heatmap", colour = notes)
  expect_true(all(c("donor", "age", "q", "2: B", data$features) %in% text))
  expect_gt(draw(quietly(recluster(fit, 1)), "heatmap", colour = cells$kind), 5)
  expect_refusal(plot(fit, "heatmap", colour = list(1:60)), "argument", "named list")
})

test_that("a rare cluster stays visible among very many samples", {
  many <- list(cluster = rep(1:2, c(1e5, 30)), confidence = double(1e5 + 30), k = 2)
  expect_identical(lengths(heat_members(many, 1:2, NULL)), c(584L, 15L))
})

test_that("autoplot() draws the same cells", {
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  for (colour in list(NULL, notes)) {
    picture <- ggplot2::autoplot(fit, "heatmap", colour = colour, n = 2, clusters = c("T", "B"))
    expect_identical(dim(table(picture$data[c("feature", "row")])), c(4L, 40L))
    expect_no_warning(print(picture))
  }
})
