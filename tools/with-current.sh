#!/usr/bin/env bash
# Runs a command with the R in the given folder, and with no library or setting of another R.
set -euo pipefail
prefix=${1:?Give the folder that tools/install-current.sh filled.}
shift
# A background job ignores interrupts, and would pass that on to the process that a test interrupts.
exec env --default-signal=INT -u R_HOME -u R_LIBS R_LIBS_USER=NULL R_LIBS_SITE=NULL \
  PATH="$prefix/bin:$PATH" "$@"
