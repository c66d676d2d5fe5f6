// The graph stage as one unit, so that its headers are parsed once.
#include "core/graph/cells.cpp"
#include "core/graph/coefficients.cpp"
#include "core/graph/embedding.cpp"
#include "core/graph/graph.cpp"
#include "core/graph/neighbours.cpp"
#include "core/graph/spectrum.cpp"
#include "core/graph/view.cpp"
#include "core/graph/weights.cpp"
