#pragma once

#include <string>
#include <vector>

#include "rotascope/diagnosis/diagnosis.h"

namespace rotascope {

// The check of the data, in words. None of this needs a finished solve. `robust` is the solution's, or null.

/// Whether the data can be trusted.
struct DataSummary {
  /// A few words, as in "3 edges contradict the others".
  std::string title;
  /// A sentence or two.
  std::string detail;
};

DataSummary summariseData(const Scene& scene, const Consistency& consistency, const RobustResult* robust);

/// The false edges, then the cameras in doubt, then advice on the weights.
std::vector<Finding> dataFindings(const Scene& scene, const Consistency& consistency,
                                  const RobustResult* robust);

}  // namespace rotascope
