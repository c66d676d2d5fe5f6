#!/usr/bin/env bash
# Checks the format of our C++, runs clang-tidy with warnings as errors, and checks the AVX2 object.
set -euo pipefail
cd "$(dirname "$0")/.."

mapfile -t sources < <(find src -name '*.cpp' ! -name RcppExports.cpp | sort)
clang-format --dry-run --Werror "${sources[@]}" src/*.h src/core/*.h

if grep -rnE '#include <(Rcpp|R\.h|Rinternals)' src/core; then
  echo "The core must not include R's headers." >&2
  exit 1
fi

mapfile -t includes < <(Rscript -e '
  linked <- sub(" .*", "", trimws(strsplit(read.dcf("DESCRIPTION", "LinkingTo"), ",")[[1]]))
  folders <- c(R.home("include"), vapply(linked, \(p) system.file("include", package = p), ""))
  writeLines(paste0("-isystem", folders))')
read -ra defines < <(sed -n 's/^PKG_CPPFLAGS = //p' src/Makevars)
flags=(-std=c++17 -fopenmp -DNDEBUG -Wall -Wextra -Wpedantic -Werror "${defines[@]}" "${includes[@]}")

printf '%s\n' "${sources[@]}" | xargs -P 2 -I {} clang-tidy --quiet {} -- "${flags[@]}"

# A function with AVX instructions that other objects could also define might be linked in place
# of the portable one, and crash a processor without AVX.
if [[ $(uname -m) == x86_64 ]]; then
  object=$(mktemp)
  trap 'rm -f "$object"' EXIT
  g++ -O2 -fpic "${flags[@]}" -c src/kernels_avx2.cpp -o "$object"
  wide=$(objdump -dC --no-show-raw-insn "$object" |
    awk '/^[0-9a-f]+ </ { name = $0 } $2 ~ /^v/ { print name }' | sort -u)
  if [[ -z $wide ]] || grep -v avx2 <<<"$wide"; then
    echo "The AVX2 kernels have no AVX code, or have it under a shared name." >&2
    exit 1
  fi
fi
