data <- simulated(size = 12, features = 20)

test_that("a picture without data counts as empty", {
  blank <- function(x, ...) {
    local_style(list())
    open_picture(list(main = "Title"), c(2, 2, 2, 5))
    draw_heat(matrix(NA, 4, 4), 0:1, c("red", "blue"))
    draw_scale_key(scale_key(ramp_colours("value"), 0:1), "Key")
    draw_names(1, 0:1, c("a", "b"))
  }
  registerS3method("plot", "blank", blank)
  expect_equal(draw(structure(1, class = "blank")), 0)
  expect_equal(draw(NA, xlim = 0:1, ylim = 0:1), 0)
  expect_equal(draw(1:7), 28)
})

test_that("every picture draws for every method, and restores par()", {
  for (method in clustering_methods) {
    fit <- method(data$x, 3)
    for (type in pictures) {
      expect_gt(draw(fit, type, samples = few(type)), 5)
    }
  }
  expect_gt(draw(robust_pca(data$x)), 5)
  expect_gt(draw(robust_pca(data$x), "map", colour = data$labels), 5)
  expect_refusal(draw(robust_pca(data$x), "embedding"), "unsupported", "robust_pca")
})

test_that("pictures draw for images, odd k, missing values and zero rows", {
  x <- rbind(hide(data$x, 0.05), 0)
  for (k in list(1, 2, 36, NULL)) {
    fit <- quietly(deeplrr(x, k))
    for (type in pictures) {
      expect_gt(draw(fit, type, samples = few(type), shape = c(4, 5)), 5)
    }
  }
  expect_lt(draw(fit, layers = 1), draw(fit))
  expect_refusal(draw(fit, "images", samples = 99), "argument", "`samples`")
  expect_refusal(draw(fit, "images", samples = 37), "argument", "all zero")
  expect_refusal(draw(fit, "images", shape = c(3, 3)), "argument", "9 pixels")
  expect_refusal(draw(fit, "pie"), "argument", "`type`")
})

test_that("every picture draws for fits of format 1", {
  for (case in readRDS(test_path("fixtures", "format-1.rds"))$cases) {
    graphless <- is.null(case$fit$cut[["eigenvalues"]])
    for (type in setdiff(pictures, if (graphless) "eigenvalues")) {
      expect_gt(draw(case$fit, type, samples = if (type == "map") 1:9), 5)
    }
  }
})

test_that("released types keep their abbreviations, and the default stays", {
  fit <- deeplrr(data$x, 3)
  expect_identical(drawn_text(fit), drawn_text(fit, "coefficients"))
  expect_identical(drawn_text(fit, "cl"), drawn_text(fit, "clusters"))
  expect_identical(drawn_text(fit, "lev"), drawn_text(fit, "levels"))
  expect_refusal(draw(fit, "c"), "argument", "`type`")
})

test_that("every picture takes graphical arguments, in a small figure too", {
  fit <- deeplrr(data$x, 3)
  for (type in pictures) {
    text <- drawn_text(
      fit, type, samples = few(type),
      main = "Mine", sub = "Below", xlab = "Across", ylab = "Up", col = c("red", "blue"), pch = 3,
      cex = 1.2, lwd = 2, lty = 2, las = 1, cex.axis = 0.7, fg = "grey20", family = "serif"
    )
    expect_true(all(c("Mine", "Below", "Across", "Up") %in% text), label = type)
    expect_true(any(grepl("^(red|#FF0000)", text)), label = type)
    expect_gt(draw(fit, type, NULL, few(type), main = quote(alpha), axes = FALSE, size = 3.5), 5)
  }
  grid <- tune_deeplrr(data$x, 3, lambda = c(0.1, 1))
  expect_true("Mine" %in% drawn_text(grid, main = "Mine"))
})

test_that("misspelt, bad and misplaced arguments are refused", {
  fit <- deeplrr(data$x, 3)
  expect_refusal(draw(fit, mian = "a"), "argument", "Did you mean `main`")
  expect_refusal(draw(fit, "map", color = data$labels), "argument", "Did you mean `colour`")
  expect_refusal(draw(fit, "map", NULL, NULL, NULL, 1), "argument", "unnamed")
  expect_refusal(draw(fit, col = "rde"), "argument", "`col`")
  expect_refusal(draw(fit, cex = "big"), "argument", "`cex`")
  expect_refusal(draw(fit, xlim = 1), "argument", "`xlim`")
  expect_refusal(draw(fit, colour = data$labels), "argument", "takes no `colour`")
  expect_refusal(draw(fit, "markers", clusters = 4), "argument", "from 1 to 3")
  expect_refusal(draw(fit, "markers", n = 0), "argument", "`n`")
})

test_that("pictures take their places in the user's layout", {
  fit <- deeplrr(data$x, 3)
  withr::local_pdf(NULL)
  par(mfrow = c(2, 3))
  for (type in c("coefficients", "images", "markers", "curves", "levels")) {
    plot(fit, type)
  }
  expect_equal(par("mfg"), c(2, 2, 2, 3))
  plot(1)
  after <- par("plt")
  par(mfrow = c(2, 3))
  plot(1)
  expect_equal(after, par("plt"))
})

test_that("known classes name their clusters", {
  known <- replace(iris$Species, -c(1:3, 51:53, 101:103), NA)
  fit <- deeplrr(iris[1:4], 3, known = known)
  for (type in c("markers", "curves", "map", "embedding")) {
    text <- drawn_text(fit, type, samples = if (type == "map") 1:9)
    expect_true(any(grepl("[1-3]: setosa", text)), label = type)
  }
})

test_that("the coefficients have a key and cluster numbers", {
  shown <- record(deeplrr(data$x, 3), layers = 1)
  expect_equal(unname(lapply(shown[names(shown) == "C_axis"], `[[`, 3)), list(1:3, 1:3))
  darkness <- 255 - matrix(col2rgb(as.matrix(shown$C_raster[[1]]))[1, ], 36)
  within <- outer(rep(1:3, each = 12), rep(1:3, each = 12), "==")
  expect_gt(mean(darkness[within]), 2 * mean(darkness[!within]))
  expect_true("|Z|" %in% unlist(lapply(shown[names(shown) == "C_text"], `[[`, 2)))
})

test_that("only the paper's estimate of k has scores of the gaps", {
  gaps <- function(...) "Score of the gap" %in% drawn_text(quietly(deeplrr(...)), "eigenvalues")
  expect_true(gaps(data$x, preset = "paper"))
  expect_false(gaps(data$x))
})

test_that("the parts that are drawn are those of features(), with names", {
  for (fit in list(deeplrr(data$x, 3), deeplrr(toy_counts()$x, 3, prepare = "counts"))) {
    layers <- seq_len(min(2, length(fit$stack)))
    parts <- shown_parts(fit, layers, c(7, 2), as_dense(fit$data$x[c(7, 2), ]))
    for (type in feature_types) {
      for (layer in layers) {
        expect_equal(parts[, , layer, type], unname(features(fit, type, layer)[c(7, 2), ]))
      }
    }
  }
  expect_true(all(c("cell1", "gene11") %in% drawn_text(fit, "images", samples = 1)))
  curves <- record(deeplrr(toy_spectra(), 3), "images")
  expect_equal(rev(curves)$C_plotXY[[1]]$x, seq(900, 1095, 5))
})

test_that("a grid draws any two parameters", {
  grid <- tune_deeplrr(data$x, 3, lambda = c(0.1, 1), layers = 1:2)
  expect_equal(draw(grid), 4)
  expect_true(all(sprintf("%.2f", grid$results$score) %in% drawn_text(grid)))
  expect_true(sprintf("%.2f", max(grid$results$score)) %in% drawn_text(grid, c("alpha", "rho")))
  expect_refusal(draw(grid, "lambda"), "argument", "two of")
})

test_that("the tidiers describe the fit", {
  fit <- deeplrr(data$x, 3)
  expect_equal(tidy(fit)$size, c(12, 12, 12))
  expect_equal(glance(fit)[c("nobs", "features", "k")], data.frame(nobs = 36, features = 20, k = 3))
  expect_true(is.na(glance(robust_pca(data$x))$k))
  rows <- augment(fit, data.frame(truth = data$labels))
  expect_named(rows, c("truth", ".cluster", ".confidence", ".x", ".y", ".outlier"))
  expect_same_partition(cutree(hclust(dist(rows[c(".x", ".y")])), 3), rows$truth)
  expect_refusal(augment(fit, iris), "argument", "36 rows")
})
