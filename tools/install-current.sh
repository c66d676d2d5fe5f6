#!/usr/bin/env bash
# Installs a current R and all that the checks need into the given folder, on Debian with
# micromamba. A folder that this version of the script has filled is left as it is.
set -euo pipefail
tools=$(cd "$(dirname "$0")" && pwd)
prefix=${1:?Give a folder to install in.}
stamp=$(cksum <"$tools/install-current.sh")
[[ $(cat "$prefix/installed" 2>/dev/null) != "$stamp" ]] || exit 0
if ! command -v micromamba >/dev/null; then
  echo "micromamba is needed to install a current R." >&2
  exit 1
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

quietly() { "$@" >"$work/log" 2>&1 || { tail -40 "$work/log" >&2; return 1; }; }
download() { quietly "$@" || { sleep 20; quietly "$@"; }; }

install_conda() {
  # micromamba replaces an environment that is already there, and refuses any other folder.
  # The solver takes the newest R for which all of these have been built.
  download micromamba create -y -p "$prefix" --override-channels -c conda-forge \
    'r-base>=4.5' 'r-seurat>=5' 'r-ggplot2>=4' actionlint 'hdf5=1.14' pandoc qpdf zlib \
    r-{abind,bit64,callr,crayon,data.table,future,future.apply,generics,glmnet,hdf5r,httr,jpeg} \
    r-{jsonlite,knitr,locfit,magick,matrix,matrixstats,png,progressr,r.utils,rcpp,rcpparmadillo} \
    r-{mclust,rcppeigen,rmarkdown,rspectra,seuratobject,slam,statmod,terra,testthat,tibble,tm} \
    r-{utf8,uwot,withr}
}

# conda-forge has no Bioconductor. Debian 13 has the sources of release 3.20, which apt fetches
# with lists of its own, so the system's stay as they are.
fetch_bioconductor() {
  mkdir -p "$work/lists/partial"
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]" \
    "http://deb.debian.org/debian trixie main" >"$work/sources.list"
  local apt=(
    apt-get -o "Dir::Etc::sourcelist=$work/sources.list" -o Dir::Etc::sourceparts=-
    -o "Dir::State::lists=$work/lists" -o "Dir::Cache=$work" -o APT::Update::Error-Mode=any
  )
  download "${apt[@]}" update
  download "${apt[@]}" source --download-only --tar-only \
    r-bioc-{biobase,biocgenerics,delayedarray,edger,genomeinfodb,genomeinfodbdata,genomicranges} \
    r-bioc-{hdf5array,iranges,limma,matrixgenerics,rhdf5,rhdf5filters,s4arrays,s4vectors} \
    r-bioc-{singlecellexperiment,sparsearray,summarizedexperiment,ucsc.utils,xvector}
  for archive in *.orig.tar.*; do
    mkdir "${archive%%_*}"
    tar xf "$archive" -C "${archive%%_*}" --strip-components=1
    rm "$archive"
  done
}

# Debian strips the C libraries that these packages bundle, so they link to conda-forge's.
unbundle() {
  sed -i -z -E 's/LinkingTo: Rhdf5lib\n//; s/, Rhdf5lib//; s/(Rhdf5lib \([^)]*\)|zlibbioc), //' \
    r-bioc-{hdf5array,rhdf5,rhdf5filters,xvector}/DESCRIPTION
  sed -i -E '/Rhdf5lib|zlibbioc/d' r-bioc-{rhdf5,xvector}/NAMESPACE
  # They were written for HDF5 1.10, and rhdf5 takes three aliases from a private header of it.
  printf '%s\n' 'PKG_LIBS = -lhdf5_hl -lhdf5' \
    'PKG_CPPFLAGS = -I. -DH5_USE_110_API -DH5I_REFERENCE=H5I_BADID' |
    tee r-bioc-rhdf5/src/Makevars >r-bioc-hdf5array/src/Makevars
  printf '%s\n' '#include <sys/file.h>' '#include <unistd.h>' '#define HDopen open' \
    '#define HDflock flock' '#define HDclose close' >r-bioc-rhdf5/src/H5private.h
  # No test uses an extra compression filter.
  rm -r r-bioc-rhdf5filters/src/{Makevars*,blosc,bzip2,lzf,zstd}
  mkdir -p r-bioc-rhdf5filters/inst/lib
  touch r-bioc-rhdf5filters/inst/lib/README
}

install_sources() {
  # The tests' data is small, so compiling quickly matters more than running quickly.
  printf '%s += -O0 -g0 -w\n' CFLAGS CXXFLAGS CXX17FLAGS >"$work/Makevars"
  cat >"$work/install.R" <<'END'
for (folder in list.dirs(recursive = FALSE, full.names = FALSE)) {
  about <- read.dcf(file.path(folder, "DESCRIPTION"), c("Package", "Version"))
  file.rename(folder, about[1])
  utils::tar(sprintf("%s_%s.tar.gz", about[1], about[2]), about[1], "gzip", tar = "tar")
}
tools::write_PACKAGES()
here <- paste0("file://", getwd())
wanted <- c(rownames(available.packages(here)), "loon.data", "R.matlab")
install.packages(
  wanted, contriburl = c(here, contrib.url("https://cloud.r-project.org")), Ncpus = 2,
  INSTALL_opts = c("--no-docs", "--no-byte-compile", "--no-test-load")
)
for (package in wanted) loadNamespace(package)
END
  R_MAKEVARS_USER="$work/Makevars" \
    quietly "$tools/with-current.sh" "$prefix" Rscript "$work/install.R"
}

install_conda
mkdir "$work/sources"
cd "$work/sources"
fetch_bioconductor
unbundle
install_sources
echo "$stamp" >"$prefix/installed"
