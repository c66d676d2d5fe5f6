#!/usr/bin/env bash
# Builds the tarball in the given folder and checks it as CRAN does. A warning fails.
# A second argument is a tarball to check instead. CHECK_FLAGS are passed to R CMD check.
set -euo pipefail
source_folder=$(cd "$(dirname "$0")/.." && pwd)
cd "${1:?Give a folder to work in.}"

if (($# > 1)); then cp "$2" .; else R CMD build "$source_folder"; fi
tarball=$(ls deeplrr_*.tar.gz)
if (($(wc -c <"$tarball") >= 5000000)); then
  echo "The tarball is over 5 MB." >&2
  exit 1
fi

# The remote checks and the clock check need the open internet, and the PDF manual needs LaTeX.
_R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  R CMD check --as-cran --no-manual ${CHECK_FLAGS:-} "$tarball"
if grep -E '^Status:.*(WARNING|ERROR)' deeplrr.Rcheck/00check.log; then
  exit 1
fi
