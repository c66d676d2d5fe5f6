// R's entry points as one unit, so that Rcpp and Armadillo are parsed once.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "bridge_batches.cpp"
#include "bridge_clusters.cpp"
#include "bridge_data.cpp"
#include "bridge_layers.cpp"
#include "bridge_local.cpp"
#include "bridge_methods.cpp"
#include "bridge_predict.cpp"
#include "bridge_restore.cpp"
#include "bridge_tables.cpp"
#include "bridge_views.cpp"
// NOLINTEND(bugprone-suspicious-include)
