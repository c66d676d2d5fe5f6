// The runtime stage as one unit, so that its headers are parsed once.
#include "core/runtime/context.cpp"
