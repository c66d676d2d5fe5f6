#!/usr/bin/env bash
# Checks the layout and format of our C++, and runs clang-tidy with warnings as errors.
# Usage: tools/lint-cpp.sh [unit ...], where units such as src/stage_graph.cpp limit clang-tidy.
set -euo pipefail
cd "$(dirname "$0")/.."

tools/check-layout.sh

find src tools/core \( -name '*.cpp' -o -name '*.h' \) ! -name RcppExports.cpp -print0 |
  xargs -0 clang-format --dry-run --Werror

# A unit parses Armadillo once for all the files that it includes, and each is reported on.
source tools/cpp-flags.sh
(($# == 0)) || units=("$@")
printf '%s\n' "${units[@]}" | xargs -P 2 -I {} clang-tidy --quiet {} -- "${flags[@]}"
