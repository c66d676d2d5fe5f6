#!/usr/bin/env bash
# Runs R CMD check with every test on a current R and current libraries, and lints the workflows.
# A skipped test fails. An argument is a tarball to check, which spares building one.
set -euo pipefail
tools=$(cd "$(dirname "$0")" && pwd)
prefix=${XDG_CACHE_HOME:-$HOME/.cache}/deeplrr/current-r
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
current() { "$tools/with-current.sh" "$prefix" "$@"; }

"$tools/install-current.sh" "$prefix"
current actionlint "$tools"/../.github/workflows/*.yaml
current Rscript -e 'shown <- c("base", "Matrix", "Seurat", "SeuratObject", "ggplot2", "future",
    "jpeg", "R.matlab", "DelayedArray", "SparseArray", "HDF5Array", "SingleCellExperiment")
  cat(paste(shown, sapply(shown, function(name) format(packageVersion(name)))), fill = 100)'

# Debug symbols slow the compiler.
echo 'CXX17FLAGS += -g0' >"$work/Makevars"
NOT_CRAN=true R_MAKEVARS_USER="$work/Makevars" _R_CHECK_TESTS_NLINES_=0 \
  current "$tools/check-cran.sh" "$work" ${1:+"$(realpath "$1")"}

log=$work/deeplrr.Rcheck/tests/testthat.Rout
grep -F '[ FAIL' "$log" | tail -1
if ! grep -qF '| SKIP 0 |' "$log"; then
  tail -40 "$log"
  echo "No test may be skipped on the current R." >&2
  exit 1
fi
