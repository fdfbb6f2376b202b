#pragma once

#include <optional>
#include <stop_token>
#include <string>

#include "rotascope/scene/scene.h"

namespace rotascope {

/// Evidence that the edges are being read the wrong way round. Such a graph often certifies all the same.
struct ConventionHint {
  enum class Evidence { Triangles, Reference, FileRotations };

  Evidence evidence = Evidence::Triangles;
  /// How far a typical triangle is from closing, or a typical edge from the rotations, among those that
  /// tell the two readings apart.
  double error_rad = 0;
  double transposed_error_rad = 0;

  /// One sentence. It does not say how to switch.
  std::string message() const;
};

/// A hint where the transposed edges fit far better. Looks at a bounded sample. Throws Cancelled.
std::optional<ConventionHint> checkConvention(const Scene& scene, const std::stop_token& stop = {});

/// Exchanges the two cameras of every edge, so that a measurement taken for R_iᵀ R_j counts as R_jᵀ R_i. The
/// indices of cameras and edges stay, and doing it twice changes nothing.
void transposeEdges(Scene& scene);

}  // namespace rotascope
