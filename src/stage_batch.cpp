// The batch stage as one unit, so that its headers are parsed once.
#include "core/batch/align.cpp"
#include "core/batch/offset.cpp"
#include "core/batch/pairs.cpp"
