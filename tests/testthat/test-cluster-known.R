data <- simulated()
x <- structure(data$x, dimnames = list(paste0("s", 1:60), NULL))
truth <- c("c", "a", "b")[data$labels]
shown <- c(1, 2, 21, 22, 41, 42)
known <- reveal(truth, shown)
blind <- deeplrr(x, 3)

classes_of <- function(fit) fit$classes[labels(fit)]

test_that("classes may be text, factors or numbers, by position or by name", {
  fit <- deeplrr(x, 3, known = known)
  expect_identical(classes_of(fit), truth)
  expect_equal(unname(fit$confidence[shown]), rep(1, 6))
  expect_output(print(fit), "Known classes: 3; new clusters: 0")
  by_name <- rev(setNames(truth, rownames(x))[shown])
  forms <- list(factor(known, letters), addNA(known), reveal(data$labels / 2, shown), by_name)
  for (form in forms) {
    expect_identical(labels(recluster(blind, 3, known = form)), labels(fit))
  }
  expect_identical(classes_of(recluster(blind, 3, known = factor(known))), factor(truth))
  expect_null(recluster(fit, 3)$classes)
  expect_identical(labels(recluster(blind, 3, known = rep(NA, 60))), labels(blind))
})

for (preset in c("auto", "paper")) {
  test_that(paste("known samples keep their class, for any k, under", preset), {
    fit <- quietly(deeplrr(x, 3, layers = 1, lambda = 0.1, preset = preset, known = known))
    expect_identical(classes_of(fit), truth)
    cases <- list(
      known, replace(known, 3, "a"), reveal(truth, 1:2), reveal(truth, c(1, 21)),
      replace(known, 3:5, c("d", "e", "f")), reveal(rep("a", 60), shown)
    )
    for (case in cases) {
      count <- length(unique(na.omit(case)))
      for (k in list(NULL, count, count + 2, count + sum(is.na(case)))) {
        cut <- quietly(recluster(fit, k, known = case))
        expect_identical(classes_of(cut)[!is.na(case)], case[!is.na(case)])
        expect_setequal(labels(cut), seq_len(k %||% cut$k))
        expect_length(cut$classes, cut$k)
        expect_equal(nrow(tidy(cut)), cut$k)
      }
    }
    everything <- rep(c("a", "b"), 30)
    expect_identical(classes_of(quietly(recluster(fit, known = everything))), everything)
  })

  test_that(paste("repeated and zero rows keep their own classes under", preset), {
    odd <- unname(rbind(x, x[1, ], 0))
    fit <- quietly(deeplrr(odd, 3, layers = 1, lambda = 0.1, preset = preset))
    cases <- list(c(known, "a", "b"), c(known, "d", "e"), c(rep(NA, 61), "a"))
    for (case in cases) {
      count <- length(unique(na.omit(case)))
      for (k in list(NULL, count, count + 1)) {
        cut <- quietly(recluster(fit, k, known = case))
        expect_identical(classes_of(cut)[!is.na(case)], case[!is.na(case)])
        expect_setequal(labels(cut), seq_len(k %||% cut$k))
        expect_equal(cut$k_estimate$k %||% cut$k, cut$k)
      }
    }
  })
}

test_that("update() repeats the classes of the last recluster()", {
  fit <- recluster(blind, 3, known = known)
  expect_identical(classes_of(update(fit, layers = 2)), truth)
  expect_null(update(recluster(fit, 3), layers = 2)$classes)
})

test_that("a small class beside a large one keeps its samples when many are known", {
  classes <- rep(1:2, c(360, 40))
  x <- gaussian_noise(400, 10) + outer(classes == 2, rep(1, 10))
  fit <- deeplrr(x, 2, known = replace(classes, c(TRUE, FALSE), NA))
  unknown <- seq(361, 400, 2)
  expect_gt(mean(fit$classes[labels(fit)[unknown]] == 2), 0.5)
})

test_that("a class that nobody knows becomes a new cluster", {
  fit <- quietly(deeplrr(x, known = reveal(truth, c(1, 2, 21, 22))))
  expect_identical(classes_of(fit), replace(truth, 41:60, NA))
})

test_that("classes that cannot be used are refused with the cause", {
  refuses <- function(known, pattern, k = 3) {
    expect_refusal(recluster(blind, k, known = known), "argument", pattern)
  }
  refuses(known, "`k` is 2, but `known` has 3 classes", k = 2)
  refuses(truth, "leaves only 0", k = 4)
  refuses(known[-1], "length 59")
  refuses(as.list(known), "a factor")
  refuses(c(s1 = "a", t2 = "b"), "no sample is named `t2`")
  refuses(c(s1 = "a", s1 = "b"), "more than once")
})

test_that("a value that stands for an unknown class is taken as NA", {
  given <- function(code) replace(rep(code, 60), c(1, 21), 1:2)
  for (code in list(-1, "Unknown", "Not annotated", "n/a", "")) {
    expect_note(fit <- recluster(blind, 3, known = given(code)), "placeholder", "for 58 samples")
    expect_identical(labels(fit), labels(recluster(blind, 3, known = given(NA))))
  }
  expect_stopped(recluster(blind, 3, known = given(0)), "known == 0, NA")
  expect_silent(recluster(blind, 3, known = reveal(rep(0:2, each = 20), c(1:35, 41))))
  expect_silent(recluster(blind, 3, known = replace(rep(NA, 60), c(1, 21), c(-1, 1))))
})

test_that("a spare cluster does not take samples that a known class holds", {
  both <- ifelse(truth == truth[1], "one", "other")
  fit <- recluster(blind, 3, known = reveal(both, c(1:3, 21:23, 41:43)))
  expect_identical(sum(classes_of(fit) == both, na.rm = TRUE), 59L)
})

test_that("a class for every sample gets a word about naming, and about one that most have", {
  given <- replace(rep("unsure", 60), c(1, 21), c("a", "b"))
  expect_message(recluster(blind, 3, known = given), "name_clusters.*If \"unsure\" means unknown")
})
