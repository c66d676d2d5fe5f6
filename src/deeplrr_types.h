// RcppExports.cpp includes this file first, and then all of RcppEigen. Taking
// that in from a system header keeps Eigen's warnings out of an installation.
#ifndef DEEPLRR_TYPES_H
#define DEEPLRR_TYPES_H

#ifdef __GNUC__
#pragma GCC system_header
#endif

#include <RcppArmadillo.h>
#include <RcppEigen.h>

#endif
