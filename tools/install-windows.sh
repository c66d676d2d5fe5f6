#!/usr/bin/env bash
# Cross-compiles an R for Windows, with the packages that the tests need, into the given folder.
# Finished steps are not repeated.
#
# It needs micromamba, and Debian's R, wine and gfortran-mingw-w64-x86-64-posix. The compiler is
# conda-forge's, which links to UCRT as Rtools does. R code that is the same on every system is
# copied from Debian's packages. This R has no ICU, libcurl, Tcl or bitmap devices.
set -euo pipefail
work=$(cd "${1:?Give a folder to install in.}" && pwd)
source "$(dirname "$0")/windows-build.sh"
cd "$work"

compiled=(brio cli diffobj digest ellipsis glue magrittr Matrix Rcpp testthat utf8)
plain=(codetools crayon desc evaluate generics lifecycle pkgload praise R6 rprojroot withr)
# In the order of their needs. parallelly notes the system on which it is installed.
from_cran=(lattice rlang waldo globals listenv parallelly future)

install_tools() {
  local conda=(micromamba create -qy --override-channels -c conda-forge)
  "${conda[@]}" -p "$work/gcc" gxx_impl_win-64=14
  CONDA_SUBDIR=win-64 "${conda[@]}" -p "$work/libs" bzip2 liblzma-devel pcre2 zlib
  # Rtools links threads statically too.
  local system=$work/gcc/x86_64-w64-mingw32/sysroot/usr
  rm "$system"/lib/lib{,win}pthread.dll.a
  ln -s windows.h "$system/include/Windows.h"
}

# apt fetches with lists of its own, so the system's stay as they are.
fetch_sources() {
  mkdir -p lists/partial src
  apt-get indextargets --format \
    'deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $(REPO_URI) $(RELEASE) main' \
    'Identifier: Packages' 'Label: Debian' >sources.list
  local apt=(
    apt-get -qq -o "Dir::Etc::sourcelist=$work/sources.list" -o Dir::Etc::sourceparts=-
    -o "Dir::State::lists=$work/lists" -o "Dir::Cache=$work"
  )
  local lower=("${compiled[@],,}")
  cd src
  "${apt[@]}" update
  "${apt[@]}" source --download-only --tar-only r-base "${lower[@]/#/r-cran-}"
  Rscript -e 'download.packages(commandArgs(TRUE), ".")' "${from_cran[@]}"
  for archive in *.tar.*; do
    tar xf "$archive"
  done
  mv R-*/ "$home"
}

build_r() {
  local fortran=x86_64-w64-mingw32-gfortran-posix libs=$work/libs/Library
  ln -sf "$(command -v $fortran)" "${cross}gfortran"
  ln -sfn . "$libs/lib/x64"
  for archive in libgfortran.a libquadmath.a; do
    ln -sf "$($fortran -print-file-name=$archive)" "$libs/lib"
  done
  cd "$home/src/gnuwin32"
  local options=(
    "BINPREF64=$cross" "EXT_LIBS=$libs" USE_ICU= OPENMP= 'EOPTS=-O1 -w -fpermissive' DEPS= DEPENDS=
    CURL_LIBS= libcurl-CPPFLAGS= winbitmap-CPPFLAGS= cmplx-FFLAGS=-O0 dlapack-FFLAGS=-O0
    "${shared_options[@]}"
  )
  sed -i '/^ifdef USE_LIBCURL/,/^endif/d' ../main/Makefile.win
  sed -i -E '/define HAVE_(JPEG|PNG|TIFF|TCLTK) /d' fixed/h/config.h
  local stubs=(-Wl,--defsym,R_SaveAs{Png,Jpeg,TIFF}=R_SaveAsBmp)
  sed -i "s/-lpng -ltiff .*/-lz ${stubs[*]}/" ../library/grDevices/src/Makefile.win
  make MkRules "${options[@]}"
  make rbuild "${options[@]}" </dev/null
  for package in tools utils grDevices graphics stats methods grid parallel; do
    make -C "../library/$package/src" -f Makefile.win "${options[@]}" R_ARCH=/x64 WIN=64 \
      FFLAGS=-w 'CFLAGS=-std=gnu99 -w -fpermissive' </dev/null
  done
  cp "$libs"/bin/{libbz2,liblzma,pcre2-8,ucrtbase,zlib}.dll \
    "$work/gcc/x86_64-w64-mingw32/lib/libgcc_s_seh-1.dll" "$home/bin/x64"
}

# Copies installed packages without their compiled code, and forgets where they were built.
copy_packages() {
  Rscript - "$home/library" "$@" <<'END'
library <- commandArgs(TRUE)[1]
for (from in find.package(commandArgs(TRUE)[-1])) {
  to <- file.path(library, basename(from))
  dir.create(to, showWarnings = FALSE)
  file.copy(file.path(from, setdiff(dir(from), c("libs", "help"))), to, recursive = TRUE)
  about <- readRDS(file.path(to, "Meta", "package.rds"))
  about$Built$Platform <- ""
  saveRDS(about, file.path(to, "Meta", "package.rds"))
}
END
}

install_base() {
  copy_packages base compiler datasets graphics grDevices grid methods parallel stats tools utils
  cd "$home/src/library"
  export LC_COLLATE=C
  for package in base grDevices parallel utils; do
    cat "$package"/R/*.R "$package"/R/windows/*.R >"$home/library/$package/R/$package"
    rm -f "$home/library/$package"/{Meta/nsInfo.rds,R/"$package".rd?}
  done
  sed -n '/populate C.Fortran/,$p' base/baseloader.R >>"$home/library/base/R/base"
  cat profile/{Common.R,Rprofile.windows} >"$home/library/base/R/Rprofile"
}

build_packages() {
  copy_packages "${compiled[@]}" "${plain[@]}"
  for package in "${compiled[@]}"; do
    build_dll "$package" "src/$package/src" -O0
  done
}

install_packages() {
  for package in "${from_cran[@]}"; do
    install_r_code "src/$package"
    [[ ! -d src/$package/src ]] || build_dll "$package" "src/$package/src" -O0
  done
}

for step in install_tools fetch_sources build_r install_base build_packages install_packages; do
  if [[ ! -f $step.done ]]; then
    echo "$step"
    ("$step") >"$step.log" 2>&1 &
    wait $! || { tail -30 "$step.log"; exit 1; }
    touch "$step.done"
  fi
done
