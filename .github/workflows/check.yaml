name: R CMD check

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    name: ${{ matrix.os }}, R ${{ matrix.r }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
        r: [release]
        include:
          - {os: ubuntu-latest, r: oldrel-1}
    env:
      GITHUB_PAT: ${{ secrets.GITHUB_TOKEN }}
    steps:
      - uses: actions/checkout@v6
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          r-version: ${{ matrix.r }}
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          extra-packages: any::rcmdcheck
          needs: check
      - uses: r-lib/actions/check-r-package@v2
        with:
          error-on: '"warning"'

  # libc++ includes fewer headers by the way than the library of GCC does.
  libcxx:
    name: The core with clang and libc++
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          dependencies: '"hard"'
      - run: sudo apt-get update && sudo apt-get install -y clang libc++-dev libc++abi-dev
      - name: Compile and load
        run: |
          echo 'CXX17 = clang++ -stdlib=libc++' >"$RUNNER_TEMP/Makevars"
          echo 'CXX17FLAGS = -O1' >>"$RUNNER_TEMP/Makevars"
          R_MAKEVARS_USER="$RUNNER_TEMP/Makevars" R CMD INSTALL .
          Rscript -e 'stopifnot(deeplrr::deeplrr(iris[1:4], k = 3)$k == 3)'
