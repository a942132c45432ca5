library(testthat)
library(rwmsim)

test_check("rwmsim")
