// The restoring stage as one unit, so that its headers are parsed once.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/restore/blur.cpp"
#include "core/restore/conditional.cpp"
#include "core/restore/covers.cpp"
#include "core/restore/errors.cpp"
#include "core/restore/factors.cpp"
#include "core/restore/filter.cpp"
#include "core/restore/holdout.cpp"
#include "core/restore/noise.cpp"
#include "core/restore/ordered.cpp"
#include "core/restore/restore.cpp"
#include "core/restore/windows.cpp"
#include "core/restore/windows_learn.cpp"
// NOLINTEND(bugprone-suspicious-include)
