// The restoring stage as one unit, so that its headers are parsed once.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/restore/completion.cpp"
#include "core/restore/conditional.cpp"
#include "core/restore/errors.cpp"
#include "core/restore/factors.cpp"
#include "core/restore/ordered.cpp"
#include "core/restore/regions.cpp"
#include "core/restore/restore.cpp"
#include "core/restore/strata.cpp"
#include "core/restore/windows.cpp"
#include "core/restore/windows_learn.cpp"
// NOLINTEND(bugprone-suspicious-include)
