table <- as.data.frame(round(subspaces(size = 12, dimension = 2, features = 8)$x, 3))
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

test_that("the usual accidents are named", {
  expect_refusal(fit_lines(chartr(",", ";", lines)), "input", "semicolons")
  expect_refusal(fit_lines(chartr(",", "\t", lines)), "input", "tabs")
  commas <- as.data.frame(lapply(table, sub, pattern = ".", replacement = ",", fixed = TRUE))
  expect_refusal(deeplrr(commas, 3), "input", "decimal commas")
  expect_refusal(fit_lines(c("Title,,,,,,,", lines)), "input", "skip = 1")
  expect_message(fit_lines(c(lines, ",,,,,,,")), "nothing observed in row 37")
  expect_identical(labels(quietly(fit_lines(paste0(lines, ",")))), expected)
  expect_refusal(fit_lines(replace(lines, 9, "?,1,1,1,1,1,1,1")), "input", "Row 8.*na.strings")
  expect_refusal(deeplrr(format(as.matrix(table)), 3), "input", "stored as text")
})

test_that("a wrong separator is named when the lines became row names", {
  text <- "id;a;b\ns1;1;2\ns2;3;4"
  hints <- c(";" = "semicolons", "\t" = "tabs", " " = "spaces", "|" = "bars")
  for (separator in names(hints)) {
    read <- read.csv(text = chartr(";", separator, text), row.names = 1)
    expect_refusal(deeplrr(read, 2), "input", hints[[separator]])
  }
  misread <- read.csv2(text = chartr(";", ",", text), row.names = 1)
  expect_refusal(deeplrr(misread), "input", "commas")
  expect_refusal(deeplrr(read.csv(text = "id;a\ns1;1,5\ns2;3,5"), 2), "input", "semicolons")
  expect_refusal(deeplrr(mtcars[0], 2), "input", "0 features")
})

test_that("a wrong separator is named through a formula, t() and predict()", {
  fit <- deeplrr(table, 3)
  sited <- paste(c("site", paste0("s", 1:36)), lines, sep = ",")
  for (separator in c(semicolons = ";", tabs = "\t")) {
    hint <- if (separator == ";") "semicolons" else "tabs"
    for (row_names in list(NULL, 1)) {
      read <- read.csv(text = chartr(",", separator, sited), row.names = row_names)
      expect_refusal(deeplrr(~ . - site, 3, data = read), "input", hint)
      expect_refusal(deeplrr(t(read), 3), "input", hint)
      expect_refusal(predict(fit, read), "input", hint)
    }
  }
})

test_that("a title is named through a formula and t()", {
  sited <- c("Survey,,,,,,,,", paste(c("site", paste0("s", 1:36)), lines, sep = ","))
  expect_refusal(deeplrr(~ . - site, data = read.csv(text = sited)), "input", "row 1.*skip = 1")
  expect_refusal(deeplrr(t(read.csv(text = sited, row.names = 1)), 3), "input", "title")
  expect_refusal(deeplrr(t(read.csv(text = sited)), 3), "input", "title")
})

test_that("an entry that is no number is named, with the reason", {
  reasons <- list(
    c("1,101.5", "thousands"), c("1,101,500", "thousands"), c("1,101", "thousands.*decimal"),
    c("1 101.5", "thousands"), c("1.101,5", "thousands"), c("\u22120.5", "Unicode minus"),
    c("\u20130.5", "dash"), c("0.5\u00a0", "non-breaking"), c("12%", "percent"),
    c("$12", "currency"), c("<0.01", "limit"), c("n/a", "na.strings")
  )
  for (reason in reasons) {
    table[4, 3] <- reason[1]
    error <- expect_refusal(deeplrr(table, 3), "input", paste0("Row 4, column `V3`.*", reason[2]))
    expect_match(conditionMessage(error), reason[1], fixed = TRUE)
    expect_refusal(deeplrr(t(table), 3), "input", paste0("not in column 4. Row 3.*", reason[2]))
  }
  table[4, 3] <- "1,101.5"
  sited <- cbind(site = "north", table)
  expect_refusal(deeplrr(sited, 3), "input", "in column `V3`.*thousands")
  expect_refusal(robust_pca(sited), "input", "`site` and `V3`.*thousands")
})
