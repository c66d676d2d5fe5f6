#!/usr/bin/env bash
# Checks that every source file is built, that the core knows nothing of R, and that each of its
# stages includes only from itself and those before it.
set -euo pipefail
shopt -s nullglob
cd "$(dirname "$0")/../src"

stages=(runtime linalg data solve methods graph batch cluster restore)
include='^\s*#\s*include\s*'
status=0

fail() {
  echo "$1" >&2
  status=1
}

# Fails unless the unit is built and includes each of the files.
check_unit() {
  local unit=$1 file
  shift
  grep -qE "^OBJECTS =.* $unit\.o( |$)" Makevars || fail "src/Makevars does not build $unit.o."
  for file in "$@"; do
    grep -qxF "#include \"$file\"" "$unit.cpp" || fail "src/$unit.cpp does not include $file."
  done
}

check_unit bridge bridge_*.cpp
for file in *.cpp; do
  [[ $file == bridge_* ]] || check_unit "${file%.cpp}"
done

for entry in core/*; do
  [[ " ${stages[*]} " == *" ${entry#core/} "* ]] || fail "src/$entry is not a stage."
done

earlier=
for stage in "${stages[@]}"; do
  mapfile -t sources < <(find "core/$stage" -name '*.cpp')
  check_unit "stage_$stage" "${sources[@]}"

  # Our own files go by their whole path, so that no relative one gets round the order.
  earlier+="${earlier:+|}$stage"
  if grep -rnE "$include(\"|<(core/|bridge|deeplrr_|\.))" "core/$stage" |
    grep -vE "include \"core/($earlier)/[a-z0-9_/]+\.h\""; then
    fail "src/core/$stage may include only \"core/<stage>/<name>.h\" of: ${earlier//|/, }."
  fi
done

if grep -rnE "$include<(Rcpp|R\.h|R_ext/|R[a-z]+\.h)" core; then
  fail "The core must not include R's headers."
fi

exit "$status"
