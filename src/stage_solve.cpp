// The solve stage as one unit, so that its headers are parsed once.
#include "core/solve/alm.cpp"
#include "core/solve/joint.cpp"
#include "core/solve/latent.cpp"
#include "core/solve/prox.cpp"
#include "core/solve/stack.cpp"
