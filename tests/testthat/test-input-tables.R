table <- as.data.frame(round(simulated(size = 12, dimension = 2, features = 8)$x, 3))
expected <- labels(deeplrr(table, 3))
lines <- capture.output(write.csv(table, row.names = FALSE, quote = FALSE))

fit_lines <- function(lines) {
  file <- withr::local_tempfile()
  writeLines(lines, file, useBytes = TRUE)
  deeplrr(read.csv(file), 3)
}

test_that("harmless ways of saving a table change nothing", {
  marked <- c(paste0("\ufeff", lines[1]), lines[-1])
  for (saved in list(marked, append(lines, "", 5), paste0(lines, "\r"))) {
    expect_equal(labels(fit_lines(saved)), expected)
  }
})

test_that("a misread file is refused with the value that shows it", {
  for (separator in c(";", "\t", " ", "|")) {
    saved <- chartr(",", separator, lines)
    error <- expect_refusal(fit_lines(saved), "input", "Row 1, column `V1.V2.*`sep`")
    expect_match(conditionMessage(error), saved[2], fixed = TRUE)
  }
  commas <- as.data.frame(lapply(table, sub, pattern = ".", replacement = ",", fixed = TRUE))
  expect_refusal(deeplrr(commas, 3), "input", paste0("Row 1, column `V1`, holds \"", commas[1, 1]))
  expect_refusal(fit_lines(c("Title,,,,,,,", lines)), "input", "Row 1, column `Title`, holds \"V1")
  expect_refusal(fit_lines(replace(lines, 9, "?,1,1,1,1,1,1,1")), "input", "Row 8.*na.strings")
  expect_refusal(deeplrr(format(as.matrix(table)), 3), "input", "stored as text")
})

test_that("an empty row or column of a file is left out", {
  expect_message(fit_lines(c(lines, ",,,,,,,")), "nothing observed in row 37")
  expect_identical(labels(quietly(fit_lines(paste0(lines, ",")))), expected)
})

test_that("lines that became row names or levels are refused", {
  text <- "id;a;b\ns1;1;2\ns2;3;4"
  for (separator in c(";", "\t", " ", "|")) {
    read <- read.csv(text = chartr(";", separator, text), row.names = 1)
    expect_refusal(deeplrr(read, 2), "input", "Row 1, in its name, holds \"s1.1.2\"")
  }
  misread <- read.csv2(text = chartr(";", ",", text), row.names = 1)
  expect_refusal(deeplrr(misread), "input", "s1,1,2")
  expect_refusal(deeplrr(read.csv(text = "id;a\ns1;1,5\ns2;3,5"), 2), "input", "holds \"s1;1\"")
  answers <- read.csv(text = c("a;b", rep(c("1;2", "2;2", "3;1"), 20)))
  expect_refusal(deeplrr(answers, 2), "input", "holds \"1;2\"")
  expect_refusal(deeplrr(mtcars[0], 2), "input", "0 features")
})

test_that("a wrong separator is shown through a formula, t() and predict()", {
  fit <- deeplrr(table, 3)
  sited <- chartr(",", ";", paste(c("site", paste0("s", 1:36)), lines, sep = ","))
  for (row_names in list(NULL, 1)) {
    read <- read.csv(text = sited, row.names = row_names)
    expect_refusal(deeplrr(~ . - site, 3, data = read), "input", sited[2])
    expect_refusal(predict(fit, read), "input", sited[2])
  }
  expect_refusal(deeplrr(t(read.csv(text = sited)), 3), "input", sited[2])
})

test_that("a title is shown through a formula and t()", {
  sited <- c("Survey,,,,,,,,", paste(c("site", paste0("s", 1:36)), lines, sep = ","))
  read <- read.csv(text = sited)
  expect_refusal(deeplrr(~ . - site, data = read), "input", "`site`. It has `Survey`, `X`")
  expect_refusal(deeplrr(t(read[-1]), 3), "input", "Row 1, column 1, holds \"V1\"")
})

test_that("an entry that is no number is shown", {
  entries <- c(
    "1,101.5", "1,101,500", "1,101", "1 101.5", "1.101,5", "\u22120.5", "\u20130.5", "0.5\u00a0",
    "12%", "$12", "<0.01", "n/a"
  )
  for (entry in entries) {
    table[4, 3] <- entry
    error <- expect_refusal(deeplrr(table, 3), "input", "Row 4, column `V3`")
    expect_match(conditionMessage(error), entry, fixed = TRUE)
    expect_refusal(deeplrr(t(table), 3), "input", "not in column 4. Row 3")
  }
  sited <- cbind(site = "north", table)
  expect_refusal(deeplrr(sited, 3), "input", "in column `V3`. Row 4")
  expect_refusal(robust_pca(sited), "input", "`site` and `V3`. Row 4, column `V3`")
})

test_that("a whole column of written numbers is refused, and dates and classes are not", {
  for (form in c("%d,5", "1,%d.5", "1.%d,5", "1'%d", "%d %%", "\u20ac%d", "\u2212%d", "<%d")) {
    expect_refusal(deeplrr(cbind(table, a = sprintf(form, 101:136)), 3), "input", "column `a`")
  }
  expect_true(is_misread(paste0(101:136, ".5\xa0")))
  for (form in c("%d.02.2020", "2020-01-%d", "%d-65", "%d:30", "<%d", "%d+", "\u7ec4%d")) {
    expect_false(is_misread(sprintf(form, rep(11:14, 9))))
  }
})
