cells <- toy_counts()
fit <- deeplrr(cells$x, 3, prepare = "counts")

test_that("both maps keep the clusters apart and say what they are", {
  expect_apart <- function(data) {
    groups <- cutree(hclust(dist(data$points[c("x", "y")]), "single"), 3)
    expect_same_partition(groups, cells$kind[data$points$row])
  }
  plain <- map_data(fit, NULL, NULL, umap = FALSE)
  expect_apart(plain)
  expect_match(plain$note, "Principal components.*uwot")
  skip_if_not_installed("uwot")
  umap <- map_data(fit, NULL, NULL)
  expect_apart(umap)
  expect_equal(umap$xlab, "UMAP 1")
})

test_that("the map repeats, and leaves the generator alone", {
  withr::local_seed(5, .rng_kind = "L'Ecuyer-CMRG")
  seed <- .Random.seed
  first <- map_data(fit, NULL, NULL)
  expect_identical(.Random.seed, seed)
  rm(".Random.seed", envir = globalenv())
  expect_identical(map_data(fit, NULL, NULL), first)
  expect_false(exists(".Random.seed", globalenv()))
  expect_equal(RNGkind()[1], "L'Ecuyer-CMRG")
})

test_that("`colour` is matched by name, or else by position", {
  shown <- function(colour) {
    points <- map_data(fit, colour, NULL, umap = FALSE)$points
    points$colour[order(points$row)]
  }
  values <- setNames(1:60 / 2, rownames(cells$x))
  expect_equal(shown(c(extra = 0, rev(values))), unname(values))
  expect_equal(shown(unname(rev(values))), unname(rev(values)))
  expect_equal(shown(letters[cells$kind]), factor(letters[cells$kind]))
  expect_refusal(shown(values[-2]), "argument", "no sample `cell2`")
  expect_refusal(shown(c(values, cell1 = 0)), "argument", "names repeat")
  expect_refusal(shown(1:59), "argument", "60 samples")
  expect_refusal(shown(as.list(values)), "argument", "`colour`")
  expect_refusal(shown(rep(NA, 60)), "argument", "missing")
})

test_that("the map has a key for any `colour`", {
  text <- function(...) drawn_text(fit, "map", samples = 1:9, ...)
  expect_true(all(c("a", "b", "NA") %in% text(colour = rep(c("a", "b", NA), 20))))
  depth <- c(NA, Inf, 3:60 * 10)
  expect_true(all(c("depth", "60") %in% text(colour = depth)))
  expect_true("cell9" %in% text(colour = rownames(cells$x)))
  expect_true("17" %in% text(colour = rep(17, 60)))
  expect_equal(draw(fit, "map", samples = 3), 4)
})

test_that("`col` may have a value for each sample", {
  marks <- point_marks(factor(c(1, 1, 2)), c(4, 2, 3), 4, list(col = c("a", "b", "c", "d")))
  expect_equal(marks$col, c("d", "b", "c"))
})

test_that("a large fit is subsampled, and its small clusters stay", {
  large <- list(data = list(rows = 1e5:1), cluster = rep(1:3, c(99000, 990, 10)))
  counts <- tabulate(large$cluster[mapped_rows(large, NULL)])
  expect_lte(sum(counts), most_mapped)
  expect_true(all(counts >= c(3900, 40, 10)))
  expect_match(map_data(fit, NULL, 1:30, umap = FALSE)$note, "30 of 60 samples")
})
