#pragma once

#include <algorithm>

#include "rotascope/duality/residuals.h"
#include "rotascope/graph/components.h"
#include "rotascope/report/report.h"

namespace rotascope::detail {

// Figures that every report has, even one whose analysis was interrupted.

inline std::size_t componentCount(const Report& report) {
  return report.analysis ? report.analysis->components.size() : splitComponents(report.graph).size();
}

inline double residualRad(const Report& report, EdgeIndex e) {
  return residualRotation(report.graph.edges()[e], report.solution.world_from_camera).angleRad();
}

inline double maxResidualRad(const Report& report) {
  if (report.analysis) return report.analysis->max_residual_rad;
  return std::ranges::max(residualAnglesRad(report.graph, report.solution.world_from_camera));
}

template <typename Value>
std::size_t knownCount(const std::vector<std::optional<Value>>& values) {
  return std::ranges::count_if(values, &std::optional<Value>::has_value);
}

}  // namespace rotascope::detail
