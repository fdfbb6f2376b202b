#include "rotascope/io/detail/codec.h"

#include <algorithm>

#include "rotascope/io/text.h"
#include "rotascope/layout/layout.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/scene/settings.h"

namespace rotascope::io {

std::optional<double> Writing::residualDeg(EdgeIndex edge) const {
  const Edge& measured = graph.edges()[edge];
  if (!rotations[measured.i] || !rotations[measured.j]) return std::nullopt;
  return toDegrees(angleBetweenRad(rotation(measured.i) * measured.i_from_j, rotation(measured.j)));
}

std::vector<std::optional<double>> Writing::referenceErrorsDeg() const {
  std::vector<std::optional<double>> errors_deg(graph.cameraCount());
  const auto error = referenceError(graph, completeRotations(graph, rotations), scene.reference_rotations);
  for (std::size_t camera = 0; error && camera < errors_deg.size(); ++camera) {
    const std::optional<double>& error_rad = error->errors_rad[camera];
    if (error_rad && rotations[camera]) errors_deg[camera] = toDegrees(*error_rad);
  }
  return errors_deg;
}

std::vector<Vector3> Writing::positions() const {
  std::vector<Vector3> centres(graph.cameraCount());
  for (std::size_t camera = 0; camera < scene.positions.size(); ++camera) {
    centres[camera] = scene.positions[camera].value_or(Vector3());
  }
  if (!scene.positions.empty() || !isAvailable(scene, Placement::Translations) ||
      !std::ranges::any_of(rotations, &std::optional<Rotation>::has_value)) {
    return centres;
  }
  return Layout(scene, Placement::Translations, stop).positions(completeRotations(graph, rotations), stop);
}

std::vector<CameraIndex> Writing::orientedCameras() const {
  std::vector<CameraIndex> cameras;
  for (CameraIndex camera = 0; camera < rotations.size(); ++camera) {
    if (rotations[camera]) cameras.push_back(camera);
  }
  for (std::size_t left = cameras.size(); !cameras.empty() && left < rotations.size(); ++left) {
    warnings.count({"Wrote no pose for", "camera", "without a rotation"});
  }
  return cameras;
}

std::vector<std::string> Writing::labelsWithoutBlanks() const {
  std::vector<std::string> labels;
  for (CameraIndex camera = 0; camera < graph.cameraCount(); ++camera) {
    const std::string original = scene.cameraLabel(camera);
    std::string& label = labels.emplace_back(original);
    std::ranges::replace_if(label, isBlank, '_');
    if (Line(label, 1, true).holdsNothing()) label.insert(0, 1, '_');
    if (label != original) {
      warnings.count({"Changed", "name", "with a blank or a comment mark, which this format cannot hold"}, 0,
                     excerpt(label));
    }
  }
  return labels;
}

}  // namespace rotascope::io
