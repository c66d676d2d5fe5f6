data <- simulated(dimension = c(2, 5, 3), size = 30, features = 48)
fit <- name_clusters(deeplrr(data$x, 3), c("a", "b", "c"))
found <- subspaces(fit)

test_that("each picture shows the directions that it says", {
  expect_equal(draw(found, shape = c(6, 8)), 48 * (3 + 10))
  expect_equal(draw(found, shape = c(6, 8), clusters = "b", n = 1), 48 * 2)
  expect_equal(draw(found, "curves"), 4 * 48 * 8)
  expect_equal(draw(found), 40 * 8)
  expect_equal(draw(found, "angles", clusters = 2:3), 4)
  expect_match(drawn_text(found), "The first 3 directions. The 40 features", all = FALSE)
  expect_true(all(c("a", "b", "c", "Mine") %in% drawn_text(found, "angles", main = "Mine")))
  expect_true("Loading" %in% drawn_text(subspaces(quietly(deeplrr(toy_spectra(), 3)))))
})

test_that("a picture names what it lacks", {
  expect_refusal(draw(found, "images"), "argument", "`shape`")
  expect_refusal(draw(found, clusters = 4), "argument", "from 1 to 3")
  expect_refusal(draw(found, clusters = "d"), "argument", "names of clusters")
})

test_that("the coefficients are sorted by the groups that are given", {
  groups <- rep(c("odd", "even", NA), 30)
  pixels <- function(...) record(fit, layers = 1, ...)$C_raster[[1]]
  by_cluster <- order(labels(fit), -fit$confidence)
  by_group <- order(groups, labels(fit), -fit$confidence)
  from <- match(by_group, by_cluster)
  expect_equal(pixels(groups = groups), pixels()[from, from])
  expect_true(all(c("odd", "even", "NA") %in% drawn_text(fit, groups = groups)))
  expect_refusal(draw(fit, groups = 1:3), "argument", "3 labels for 90")
  expect_refusal(draw(fit, "markers", groups = groups), "argument", "takes no `groups`")
})
