// The weights κ and τ that an edge's information implies.
// See docs/poses.md, "The cost".
#pragma once

#include <optional>

#include "rotascope/poses/pose_graph.h"

namespace rotascope {

/// κ: 3 / (2 tr Ω⁻¹) of the rotation block Ω, or its last entry in a 2D graph and where it measures yaw only.
/// Nothing unless that is positive definite.
std::optional<double> weightOf(const Information& information, bool planar);

/// τ: 3 / tr Ω⁻¹ of the translation block, or 2 / tr Ω⁻¹ in the plane. Zero unless that is positive definite.
double translationWeightOf(const Information& information, bool planar);

/// Whether the rotation block is zero but for its last entry.
bool measuresOnlyYaw(const Information& information);

/// Where in an Information the entry of a row and a column is, for row ≤ column.
constexpr std::size_t informationIndex(std::size_t row, std::size_t column) {
  return row * (11 - row) / 2 + column;
}

}  // namespace rotascope
