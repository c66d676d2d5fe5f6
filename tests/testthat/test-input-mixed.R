test_that("deeplrr(iris) leaves the species out, and says so", {
  expect_note(fit <- deeplrr(iris, 3), "left_out", "`Species` \\(labels\\).*~ . \\+ Species")
  expect_identical(labels(fit), labels(deeplrr(iris[1:4], 3)))
  expect_identical(predict(fit, iris), predict(fit, iris[1:4]))
  expect_message(deeplrr(~ . + Species, 3, data = iris), "`Species` by level")
})

test_that("identifiers, dates and free text are named and left out", {
  x <- patients()$x
  wide <- cbind(
    x, code = paste0("P", 1:90), seen = as.Date("2020-01-01") + 1:90,
    born = rep(c("1970-03-01", "1981-12-24"), 45), note = paste("came in on day", 1:90)
  )
  expect_note(
    fit <- deeplrr(wide, 3), "left_out",
    "`code` \\(identifiers\\); columns `seen` and `born` \\(dates\\); column `note` \\(free text\\)"
  )
  expect_identical(labels(fit), labels(quietly(deeplrr(x, 3))))
  expect_refusal(deeplrr(wide[7:10], 3), "input", "no column to cluster by")
  expect_note(other <- deeplrr(cbind(id = 7 * 90:1, x, none = ""), 3), "left_out", "`id`.*`none`")
  expect_identical(labels(other), labels(fit))
})

test_that("numbers that were read as text are not taken for levels", {
  x <- transform(patients()$x, weight = sub(".", ",", round(weight, 2), fixed = TRUE))
  expect_refusal(deeplrr(x, 3), "input", "column `weight`, holds.*`dec`")
})

test_that("a few classes of a number are levels, and a limit among measurements is not", {
  x <- transform(patients()$x, wait = c("<3", ">=3"))
  expect_message(deeplrr(x, 3), "`wait` by level")
  x$weight <- replace(round(x$weight, 1), 1, "<40")
  expect_refusal(deeplrr(x, 3), "input", "holds \"<40\"")
})

test_that("predict() names an unseen level, a lacking column and a wrong type", {
  x <- patients()$x
  fit <- quietly(deeplrr(x, 3))
  new <- transform(x[1:2, ], diet = "vegan")
  expect_note(placed <- predict(fit, new, "scores"), "unseen_level", "`diet`.*\"vegan\"")
  expect_identical(placed, predict(fit, transform(new, diet = NA), "scores"))
  expect_identical(unname(predict(fit, as.list(x[1, ]))), labels(fit)[[1]])
  expect_stopped(predict(fit, transform(x, weight = 1000 * weight)), "times larger")
  expect_message(lacking <- predict(fit, x[-3], "scores"), "missing: column `ward`")
  expect_identical(lacking, predict(fit, transform(x, ward = NA), "scores"))
  expect_refusal(predict(fit, iris), "input", "lacks columns")
  expect_refusal(predict(fit, transform(x, pulse = "fast")), "input", "`pulse`.*must hold numbers")
  expect_refusal(predict(fit, 1:6), "argument", "a data frame")
  expect_refusal(predict(fit, x, assay = "counts"), "argument", "`assay` applies")
})

test_that("text in any encoding gives the same levels", {
  x <- patients()$x
  expected <- labels(quietly(deeplrr(x, 3)))
  words <- paste0("caf\u00e9 ", x$diet)
  forms <- list(words, iconv(words, "UTF-8", "latin1"), `Encoding<-`(words, "unknown"))
  for (form in forms) {
    fit <- quietly(deeplrr(transform(x, diet = form), 3))
    expect_same_partition(labels(fit), expected)
    expect_silent(predict(fit, transform(x, diet = words)))
  }
  names(x)[2] <- NA
  expect_identical(labels(quietly(deeplrr(x, 3))), expected)
})

test_that("a factor with many levels is held sparse, and changes nothing", {
  set <- blobs(6 * gaussian_noise(3, 6, 4), 200)
  code <- withr::with_seed(1, replace(sample(150, 600, TRUE), 1:9, NA))
  for (ward in list(factor(paste0("w", 1:150)[code]), factor(code), ordered(code))) {
    x <- data.frame(set$x, ward)
    fit <- quietly(deeplrr(x, 3))
    expect_same_partition(labels(fit), set$labels)
    expect_lt(length(fit$data$x@x), 8 * 600)
    expect_identical(predict(fit, x), labels(fit))
    expect_equal(ncol(fitted(fit)), 6 + nlevels(ward))
  }
})

test_that("levels in another case or with spaces are one level, but genotypes are not", {
  tidy <- patients()$x
  typed <- tidy
  typed$diet[c(2, 35, 70)] <- c("FISH", " Meat", "none ")
  tidy$diet[c(2, 35, 70)] <- c("fish", "meat", "none")
  expect_note(fit <- deeplrr(typed, 3), "spelling", "\"FISH\" as \"fish\"")
  expect_identical(fit$data$x, quietly(deeplrr(tidy, 3))$data$x)
  shouted <- transform(tidy, diet = toupper(diet), ward = factor(toupper(ward)))
  expect_identical(expect_silent(predict(fit, shouted, "scores")), predict(fit, tidy, "scores"))
  genes <- data.frame(one = c("AA", "Aa", "aa"), two = c("AaBb", "aabb", "AABB"))
  expect_identical(unname(column_counts(expect_silent(table_schema(genes)))), c(3, 3))
})

test_that("whole numbers beside lettered codes are codes", {
  expect_note(fit <- deeplrr(attenu, 2), "left_out", "`station` \\(identifiers\\)")
  expect_identical(colnames(fit$data$x), c("event", "mag", "dist", "accel"))
  counts <- factor(replace(101:160, c(3, 9), c("n/a", "none")))
  expect_refusal(deeplrr(data.frame(iris[1:60, 1:4], counts), 2), "input", "\"n/a\"")
})

test_that("constant text does not make a table mixed", {
  expect_note(fit <- deeplrr(cbind(iris[1:4], unit = "cm"), 3), "left_out", "`unit` \\(constant")
  expect_identical(labels(fit), labels(deeplrr(iris[1:4], 3)))
})
