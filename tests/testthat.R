library(testthat)
library(deeplrr)

test_check("deeplrr")
