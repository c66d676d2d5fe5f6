// The cluster stage as one unit, so that its headers are parsed once.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/cluster/candidates.cpp"
#include "core/cluster/cloud.cpp"
#include "core/cluster/communities.cpp"
#include "core/cluster/evidence.cpp"
#include "core/cluster/flats.cpp"
#include "core/cluster/known.cpp"
#include "core/cluster/merge.cpp"
#include "core/cluster/mixture.cpp"
#include "core/cluster/outlier.cpp"
#include "core/cluster/overlap.cpp"
#include "core/cluster/partition.cpp"
#include "core/cluster/predict.cpp"
#include "core/cluster/runs.cpp"
#include "core/cluster/trust.cpp"
// NOLINTEND(bugprone-suspicious-include)
