#!/usr/bin/env bash
# Builds the package for conda-forge's R for ARM Linux, and runs its tests under qemu.
#
#   tools/check-arm.sh <folder> [pattern of test files]
#
# It needs micromamba, Debian's g++-aarch64-linux-gnu and qemu-user, and the packages in LinkingTo
# in this machine's R. A later run with the same folder compiles only what has changed.
set -euo pipefail
mkdir -p "${1:?Give a folder to work in.}"
work=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."
prefix=$work/arm
home=$prefix/lib/R

# Puts a script in the place of an ARM program, so that R can start other processes of itself.
# The program moves to a folder as deep, from which it finds its libraries.
emulate() {
  mv "$1" "$2"
  printf '#!/bin/sh\nexec qemu-aarch64 -L /usr/aarch64-linux-gnu "%s" "$@"\n' "$2" >"$1"
  chmod +x "$1"
}

if [[ ! -d $prefix ]]; then
  CONDA_SUBDIR=linux-aarch64 micromamba create -qy -p "$prefix" --override-channels -c conda-forge \
    r-base r-{callr,data.table,future,generics,matrix,rcpp,testthat,utf8,withr}
fi
if [[ ! -d $home/bin/arm ]]; then
  mkdir "$home/bin/arm"
  ln -sf "$(command -v sed)" "$(command -v make)" "$prefix/bin"
  # A link would not do, since ccache finds its compiler by the name that it is called by.
  compiler=$prefix/bin/aarch64-conda-linux-gnu-c++
  rm -f "$compiler"
  printf '#!/bin/sh\nexec aarch64-linux-gnu-g++ "$@"\n' >"$compiler"
  chmod +x "$compiler"
  for headers in RcppArmadillo RcppEigen RSpectra; do
    ln -sfn "$(Rscript -e "cat(find.package('$headers'))")" "$home/library/$headers"
  done
  emulate "$home/bin/Rscript"{,.arm}
  emulate "$home"/bin/{exec,arm}/R
fi

# The compiler runs natively. R's own flags would double its time.
cat >"$work/Makevars" <<'END'
CPPFLAGS = -DNDEBUG
CXX17FLAGS = -O1
FLIBS =
END
mkdir -p "$work/deeplrr"
tar c --exclude='*.o' --exclude='*.so' DESCRIPTION NAMESPACE R data inst src tests |
  tar x -C "$work/deeplrr"
arm_r() { tools/with-current.sh "$prefix" "$home/bin/R" "$@"; }
export OPENBLAS_NUM_THREADS=1 OPENBLAS_CORETYPE=ARMV8 QEMU_CPU=cortex-a72
R_MAKEVARS_USER=$work/Makevars arm_r CMD INSTALL --no-docs --no-byte-compile "$work/deeplrr"
arm_r --no-echo -f tools/test-installed.R --args "$work/deeplrr/tests/testthat" "${2:-.}"
