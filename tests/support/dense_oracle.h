#pragma once

#include <span>
#include <vector>

#include "rotascope/graph/camera_graph.h"

// The definitions, written out with Eigen's dense matrices and none of the library's arithmetic.
namespace rotascope::test {

/// Ascending, for a symmetric matrix given by rows.
std::vector<double> denseEigenvalues(std::span<const double> symmetric);

/// Σ w ‖R_i R̃_ij − R_j‖²_F.
double denseCost(const CameraGraph& graph, std::span<const Rotation> rotations);

/// Λ_i for each camera.
std::vector<Matrix3> denseMultipliers(const CameraGraph& graph, std::span<const Rotation> rotations);

/// All eigenvalues of Λ − R̃, ascending.
std::vector<double> denseCertificateEigenvalues(const CameraGraph& graph,
                                                std::span<const Rotation> rotations);

/// λ₂ of L, or of D^(−½) L D^(−½).
double denseFiedler(const CameraGraph& graph, bool normalized);

/// The largest effective resistance between two cameras.
double denseGreatestResistance(const CameraGraph& graph);

}  // namespace rotascope::test
