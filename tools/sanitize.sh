#!/usr/bin/env bash
# Runs the tests under GCC's AddressSanitizer, LeakSanitizer and UBSan.
#
#   tools/sanitize.sh [pattern of test files]
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# -O2 is slow to compile, but the checked matrix product runs four times as fast with it.
cat >"$work/Makevars" <<'FLAGS'
CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize=vptr
stage_linalg.o: CXX17FLAGS += -O2
LDFLAGS += -fsanitize=address,undefined
FLAGS
R_MAKEVARS_USER="$work/Makevars" Rscript -e 'tools_folder <- "tools"; source("tools/setup.R")
  install_deeplrr(commandArgs(TRUE), "--no-test-load")' "$work"

# Beside AddressSanitizer, UBSan writes to the console whatever its log_path, so that is kept too.
# R and the shell leak by design, so the reports decide and not the exit code. libstdc++ is
# preloaded for the sanitizer to find the function that throws, and tracking of thread-local
# storage is off because it crashes the leak check under newer versions of glibc.
LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
  ASAN_OPTIONS="log_path=$work/report:exitcode=0:intercept_tls_get_addr=0" \
  UBSAN_OPTIONS="log_path=$work/report" \
  R_LIBS="$work${R_LIBS:+:$R_LIBS}" NOT_CRAN=true Rscript -e '
    testthat::test_dir("tests/testthat", commandArgs(TRUE)[2], reporter = "summary",
      package = "deeplrr", load_package = "installed")
    invisible(file.create(commandArgs(TRUE)[1]))' "$work/passed" "${1:-.}" 2>&1 |
  tee "$work/report.out" || true

shopt -s nullglob
faults='ERROR: AddressSanitizer|fatal error|runtime error|deeplrr::|arma::|Eigen::|Spectra::'
if grep -m 3 -B 8 -A 20 -E "$faults" /dev/null "$work"/report.[0-9]* ||
  grep -m 3 'runtime error' "$work/report.out" || [[ ! -e $work/passed ]]; then
  echo "The tests failed under the sanitizers." >&2
  exit 1
fi
