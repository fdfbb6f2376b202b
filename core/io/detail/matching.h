#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rotascope/io/model.h"

namespace rotascope::io {

/// For each camera of the scene, the model's camera that has its rotation.
using CameraMatches = std::vector<std::optional<CameraIndex>>;

/// By name, time, id or order, as docs/formats.md says. Throws InputError if no camera matches.
CameraMatches matchCameras(const Scene& scene, const Model& model, std::vector<std::string>& warnings);

template <typename Value>
std::vector<Value> matchedValues(const std::vector<Value>& of_model, const CameraMatches& matches) {
  std::vector<Value> values(of_model.empty() ? 0 : matches.size());
  for (std::size_t camera = 0; camera < values.size(); ++camera) {
    if (const auto& match = matches[camera]) values[camera] = of_model[*match];
  }
  return values;
}

/// The median angle between the edges and the rotations, or infinity where no edge has both.
double typicalMisfitRad(const Scene& scene, const PartialRotations& rotations);

/// Whether the cameras have times, and no two the same, as several robots may.
bool hasDistinctTimes(const Scene& scene);

/// Whether one column gave both, as in a TUM file whose times are whole numbers.
bool timesAreIds(const Scene& scene);

}  // namespace rotascope::io
