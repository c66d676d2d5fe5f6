// The batch stage as one unit, so that its headers are parsed once.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/batch/align.cpp"
#include "core/batch/offset.cpp"
#include "core/batch/pairs.cpp"
// NOLINTEND(bugprone-suspicious-include)
