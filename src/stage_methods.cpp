// The methods stage as one unit, so that its headers are parsed once.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "core/methods/bdr.cpp"
#include "core/methods/elastic_net.cpp"
#include "core/methods/ensc.cpp"
#include "core/methods/latlrr.cpp"
#include "core/methods/lrae.cpp"
#include "core/methods/lrr.cpp"
#include "core/methods/rlrr.cpp"
#include "core/methods/rpca.cpp"
#include "core/methods/sa_latlrr.cpp"
#include "core/methods/tuning.cpp"
// NOLINTEND(bugprone-suspicious-include)
