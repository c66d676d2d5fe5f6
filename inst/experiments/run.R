# Reruns section 4 of Li et al. (2020) and writes a table per experiment.
#
#   Rscript inst/experiments/run.R DATA [--only=table1,noise] [--draws=5] [--workers=4]
#
# DATA holds yale_b, umist, coil100, ar and hopkins155, each in a form that ../benchmarks/cases.R
# reads. A missing set is skipped. --minutes stops starting jobs after that time, and the same
# command goes on from there. --cases=umist_10,yale_b_10 picks cases. Costly cells get --few draws;
# see cell_draws(). --full=TRUE gives all cells --draws, and Figure 8 the paper's cases and grids.

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
here <- gsub("~+~", " ", here, fixed = TRUE)
for (file in c("script.R", "cases.R", "jobs.R")) {
  source(file.path(here, "..", "benchmarks", file))
}
library(deeplrr)
for (file in c("published.R", "table1.R", "umist.R", "parameters.R")) {
  source(file.path(here, file))
}

command <- start_jobs(read_command(
  "inst/experiments/run.R",
  only = "all", cases = "all", draws = 10, few = 3, full = FALSE, workers = 1, threads = 2,
  minutes = Inf
))
experiments <- list(
  table1 = run_table1, corruption = run_corruption, noise = run_noise,
  consecutive = run_consecutive, grids = run_grids,
  "table1-untuned" = function(command) run_untuned(command, "deeplrr(x, k, preset = \"paper\")"),
  "table1-default" = function(command) run_untuned(command, "deeplrr(x, k)"),
  umist = run_umist, motion = run_motion, convergence = run_convergence
)
for (name in chosen(command$only, names(experiments))) {
  table <- experiments[[name]](command)
  if (!is.null(table)) {
    write_table(table, name, command)
  }
}
