// The runtime stage as one unit, so that its headers are parsed once.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/runtime/context.cpp"
// NOLINTEND(bugprone-suspicious-include)
