# Sourced with `work` set to the folder of tools/install-windows.sh.

home=$work/R
cross=$work/gcc/bin/x86_64-w64-mingw32-
shared_options=(
  "LOCAL_SOFT=$work/libs/Library" "FLIBS=-L$work/libs/Library/lib -lgfortran -lquadmath -lpthread"
)

# Only with Microsoft's own C runtime does R use UTF-8, as it does on Windows.
windows_r() {
  env -u LC_ALL -u R_HOME -u R_LIBS -u R_LIBS_USER -u R_LIBS_SITE LANG=C.UTF-8 R_ENABLE_JIT=0 \
    WINEPREFIX="$work/wine" WINEDEBUG=-all WINEDLLOVERRIDES=ucrtbase=n,b \
    wine "$home/bin/x64/Rscript.exe" "$@" </dev/null
}

# wine has no make, so build_dll must follow.
install_r_code() {
  windows_r -e "tools:::.install_packages(commandArgs(TRUE))" "$1" \
    --no-{libs,docs,byte-compile,test-load}
}

# Does for a package's `src` folder what R CMD INSTALL would, with a compiler that runs natively.
build_dll() {
  local package=$1 folder=$2 flags=$3 makevars=() objects=() file
  for file in Makevars.win Makevars; do
    [[ ${#makevars[@]} == 0 && -f $folder/$file ]] && makevars=(-f "$file")
  done
  if ! grep -qs '^OBJECTS' "$folder/${makevars[1]:-}"; then
    objects=("OBJECTS=$(cd "$folder" && ls | sed -nE 's/[.](c|cpp)$/.o/p' | xargs)")
  fi
  make -C "$folder" "${makevars[@]}" -f "$home/etc/x64/Makeconf" -f "$home/share/make/winshlib.mk" \
    "R_HOME=$home" "SHLIB=$package.dll" "${objects[@]}" "${shared_options[@]}" \
    "CFLAGS=$flags -std=gnu99 -fpermissive" "CXXFLAGS=$flags" "CXX=${cross}g++ -std=gnu++17" \
    "SHLIB_LD=${cross}g++ -static-libstdc++ -pthread" "${@:4}"
  install -D -t "$home/library/$package/libs/x64" "$folder/$package.dll"
}
