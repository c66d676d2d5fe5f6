# Reruns section 4 of Li et al. (2020) and writes a table per experiment.
#
#   Rscript inst/experiments/run.R DATA [--only=table1,noise] [--draws=5] [--workers=4]
#
# DATA holds yale_b, umist, coil100, orl and ar, each in a form that ../benchmarks/cases.R reads.
# A missing set is skipped. --minutes stops starting jobs after that time, and the same command
# goes on from there. --cases=umist_10,yale_b_10 picks cases of Table 1, and --grid=full takes the
# paper's whole grids for Figure 8.

here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
for (file in c("script.R", "cases.R", "jobs.R")) {
  source(file.path(here, "..", "benchmarks", file))
}
library(deeplrr)
for (file in c("published.R", "table1.R", "umist.R", "clustering.R", "parameters.R")) {
  source(file.path(here, file))
}

command <- start_jobs(read_command(
  "inst/experiments/run.R",
  only = "all", cases = "all", draws = 3, grid = "coarse", workers = 1, threads = 2, minutes = Inf
))
experiments <- list(
  table1 = run_table1, "table1-search" = run_search, "table1-default" = run_default,
  consecutive = run_consecutive, schedules = run_schedules, umist = run_umist,
  convergence = run_convergence, ablation = run_ablation, noise = run_noise,
  corruption = run_corruption, grids = run_grids
)
for (name in chosen(command$only, names(experiments))) {
  table <- experiments[[name]](command)
  if (!is.null(table)) {
    write_table(table, name, command)
  }
}
