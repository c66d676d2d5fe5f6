// Eigen, without threads of its own.
#ifndef DEEPLRR_CORE_LINALG_EIGEN_H
#define DEEPLRR_CORE_LINALG_EIGEN_H

#define EIGEN_DONT_PARALLELIZE
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/Householder>

#endif
