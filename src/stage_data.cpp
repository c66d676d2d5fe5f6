// The data stage as one unit, so that its headers are parsed once.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/data/clean.cpp"
#include "core/data/image.cpp"
#include "core/data/impute.cpp"
#include "core/data/recipe.cpp"
#include "core/data/reduce.cpp"
#include "core/data/ridge.cpp"
#include "core/data/samples.cpp"
#include "core/data/series.cpp"
#include "core/data/stencil.cpp"
#include "core/data/survey.cpp"
#include "core/data/take.cpp"
// NOLINTEND(bugprone-suspicious-include)
