// The batch stage as one unit, so that its headers are parsed once.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/batch/align.cpp"
// NOLINTEND(bugprone-suspicious-include)
