test_that("twenty colours can be told apart", {
  colours <- c(category_colours(20), "grey35", "white")
  lab <- convertColor(t(col2rgb(colours)) / 255, "sRGB", "Lab")
  expect_gt(min(dist(lab)), 20)
  expect_equal(ink_on(c("#4400AA", "#AADD00")), c("white", "black"))
})

test_that("a cluster has one colour in every picture, and its number on the map", {
  k <- 24
  fit <- quietly(deeplrr(simulated(k, size = 8, dimension = 2, features = 60)$x, k))
  colours <- category_colours(k)
  # Too few for a UMAP, and from clusters on both sides of the palette's end.
  samples <- match(c(1, 8, 12, 20:24), labels(fit))
  last <- function(calls) rev(calls)$C_plotXY
  map <- record(fit, "map", samples = samples)
  expect_setequal(last(map)[[5]], colours[labels(fit)[samples]])
  expect_setequal(map$C_text[[2]], as.character(labels(fit)[samples]))
  embedding <- last(record(fit, "embedding"))[[5]]
  expect_equal(embedding, colours[labels(fit)])
  bars <- level_data(fit)$nodes$cluster
  fills <- record(fit, "levels")$C_rect$col
  expect_equal(fills[!is.na(bars)], colours[na.omit(bars)])
  expect_true(colours[12] %in% drawn_text(fit, "curves", clusters = 12))
  skip_if_not_installed("ggplot2", "3.4.0")
  picture <- ggplot2::autoplot(fit, samples = samples)
  expect_equal(ggplot2::layer_data(picture)$colour, colours[picture$data$cluster])
})
