#!/usr/bin/env bash
# Builds the package for R for Windows, and runs its tests under wine.
#
#   tools/check-windows.sh <folder> [pattern of test files]
#
# tools/install-windows.sh says what it needs. A later run with the same folder compiles only what
# has changed.
set -euo pipefail
mkdir -p "${1:?Give a folder to work in.}"
work=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."
tools/install-windows.sh "$work"
source tools/windows-build.sh

mkdir -p "$work/deeplrr"
tar c --exclude='*.o' --exclude='*.so' DESCRIPTION NAMESPACE R data inst src tests |
  tar x -C "$work/deeplrr"
cp tools/test-installed.R "$work"
headers=$(Rscript -e 'for (p in c("Rcpp", "RcppArmadillo", "RcppEigen", "RSpectra"))
  cat("", paste0("-isystem", system.file("include", package = p)))')
cd "$work"

trap 'WINEPREFIX=$work/wine wineserver -k' EXIT
# The headers are those of this machine's R.
sed -i '/^LinkingTo:/,/RSpectra/d' deeplrr/DESCRIPTION
install_r_code deeplrr
build_dll deeplrr deeplrr/src "-O1 -Wall -mstackrealign" "CLINK_CPPFLAGS=$headers"
windows_r test-installed.R deeplrr/tests/testthat "${2:-.}"
