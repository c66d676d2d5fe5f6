#!/usr/bin/env bash
# Tries the package beyond GCC on x86-64 Linux, with warnings as errors.
#
#   tools/check-platforms.sh [part ...]
#
#   aarch64  builds for ARM Linux, and runs the core's test program under qemu
#   mingw    builds for Windows, and runs that program under wine
#   threads  runs it here under ThreadSanitizer
#   libcxx   checks the syntax with clang and libc++, as macOS has them
#   clang    builds the package with clang and runs its tests
#
# The cross compilers read the local R's headers, so the bridge to R is compiled but not linked.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

need() {
  if ! command -v "$1" >/dev/null; then
    echo "$1 is missing. On Debian: apt-get install $2" >&2
    exit 1
  fi
}

test_with_clang() {
  need clang++ clang
  echo "Testing a clang build"
  # The libraries in LinkingTo count as system headers, whose warnings are not ours.
  cat >"$work/Makevars" <<FLAGS
CXX17 = clang++
CXX17FLAGS = -O2 -Wall -Wextra -Wpedantic -Werror $casts $(printf "'%s' " "${includes[@]}")
FLAGS
  R_MAKEVARS_USER="$work/Makevars" Rscript tools/check.R
}

# libc++ includes fewer headers by the way than the library of GCC does.
check_with_libcxx() {
  need clang++ "clang libc++-dev"
  echo "Parsing with libc++"
  printf '%s\n' "${units[@]}" |
    xargs -P 2 -n 1 clang++ -stdlib=libc++ -fsyntax-only "${flags[@]}" "$casts"
}

# Compiles the given units with `compiler` and `options`, and links those of the core to its test.
build() {
  local target=$1
  shift
  echo "Compiling with $compiler"
  mkdir -p "$work/$part"
  printf '%s\n' "$@" tools/core/*.cpp | xargs -P 2 -I {} sh -c \
    'unit=$1 folder=$2; shift 2; exec "$@" -c "$unit" -o "$folder/$(basename "$unit").o"' \
    - {} "$work/$part" "$compiler" "${options[@]}" "${flags[@]}" "$casts"
  rm -f "$work/$part"/{bridge,RcppExports}.cpp.o
  "$compiler" "${options[@]}" -pthread "$work/$part"/*.o -o "$work/$target"
}

test_on_arm() {
  local compiler=aarch64-linux-gnu-g++ options=(-O2 -static)
  need "$compiler" g++-aarch64-linux-gnu
  need qemu-aarch64 qemu-user
  build arm "${units[@]}"
  qemu-aarch64 "$work/arm" neon
}

test_on_windows() {
  # Rtools has POSIX threads too. Debian's other variant lacks std::thread.
  local compiler=x86_64-w64-mingw32-g++-posix options=(-O2 -static)
  need "$compiler" g++-mingw-w64-x86-64-posix
  need wine "wine wine64"
  build windows.exe "${units[@]}"
  # A misaligned stack crashes only by chance, so the instructions are searched too.
  x86_64-w64-mingw32-objdump -d "$work/$part/stage_linalg.cpp.o" | grep %ymm >"$work/wide"
  if grep -m 5 -E 'vmov(ap[sd]|dqa)' "$work/wide"; then
    echo "These instructions need an alignment that Windows does not give." >&2
    exit 1
  fi
  WINEPREFIX=$work/wine WINEDEBUG=-all wine "$work/windows.exe" \
    "$(grep -m 1 -ow avx2 /proc/cpuinfo || echo portable)"
  WINEPREFIX=$work/wine wineserver -w
}

test_threads() {
  local compiler=g++ options=(-O1 -g1 -fsanitize=thread)
  build sanitized src/stage_*.cpp
  # ThreadSanitizer cannot start under the wide address randomisation of newer kernels.
  local start=(setarch "$(uname -m)" -R)
  "${start[@]}" true 2>/dev/null || start=()
  TSAN_OPTIONS=halt_on_error=1 "${start[@]}" "$work/sanitized"
}

source tools/cpp-flags.sh
units+=(src/RcppExports.cpp)
# R registers every routine through a cast to one function type.
casts=-Wno-cast-function-type

for part in ${@:-aarch64 mingw threads libcxx clang}; do
  case $part in
    clang) test_with_clang ;;
    libcxx) check_with_libcxx ;;
    aarch64) test_on_arm ;;
    mingw) test_on_windows ;;
    threads) test_threads ;;
    *)
      echo "There is no part \"$part\". Choose aarch64, mingw, threads, libcxx or clang." >&2
      exit 2
      ;;
  esac
done
