# Fails unless the tests run 90% of the lines in R/ and in src/.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
setwd(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), ".."))

copy <- file.path(tempfile(), "deeplrr")
dir.create(copy, recursive = TRUE)
parts <- c("DESCRIPTION", "NAMESPACE", "R", "data", "inst", "src", "tests")
invisible(file.copy(parts, copy, recursive = TRUE))

# Unoptimised kernels are too slow for the tests, and so are counters that threads share.
flags <- "-O1 -g0 --coverage -fprofile-update=single"
profile <- tempfile()
writeLines("options(deeplrr.threads = 1)", profile)
# The tests of workers limit what is sent to them, which covr's larger functions exceed.
Sys.setenv(R_PROFILE_USER = profile, NOT_CRAN = "false")
options(covr.flags = c(CXXFLAGS = flags, CXX17FLAGS = flags, LDFLAGS = "--coverage"))
lines <- covr::tally_coverage(covr::package_coverage(copy, quiet = TRUE), by = "line")

lines <- lines[!grepl("RcppExports", lines$filename), ]
shares <- tapply(lines$value > 0, sub("/.*", "", lines$filename), mean)[c("R", "src")]
cat(sprintf("Lines covered in %s/: %.1f%%\n", c("R", "src"), 100 * shares), sep = "")
quit(status = as.integer(!isTRUE(all(shares >= 0.9))))
