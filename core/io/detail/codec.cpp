#include "rotascope/io/detail/codec.h"

#include <algorithm>
#include <set>

#include "rotascope/io/text.h"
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

Positions Writing::positionsOrOrigin() const {
  const PartialPositions known = poses.positions(warnings, stop);
  const bool has_any = std::ranges::any_of(known, &std::optional<Vector3>::has_value);
  Positions positions;
  for (CameraIndex camera = 0; camera < known.size(); ++camera) {
    positions.push_back(known[camera].value_or(Vector3()));
    if (has_any && rotations[camera] && !known[camera])
      warnings.count({"Wrote the origin for", "camera", "whose position nothing measures"}, 0,
                     excerpt(scene.cameraLabel(camera)));
  }
  return positions;
}

std::vector<Edge> Writing::removedPairs() const {
  const auto pair_of = [](const CameraGraph& of, const Edge& edge) -> std::pair<CameraId, CameraId> {
    return std::minmax(of.ids()[edge.i], of.ids()[edge.j]);
  };
  std::set<std::pair<CameraId, CameraId>> seen;
  for (const Edge& edge : kept.graph.edges()) seen.insert(pair_of(kept.graph, edge));
  std::vector<Edge> removed;
  for (const Edge& edge : unedited.graph.edges()) {
    if (seen.insert(pair_of(unedited.graph, edge)).second) removed.push_back(edge);
  }
  return removed;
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

std::vector<std::string> Writing::labelsWithoutBlanks(const Scene& of) const {
  std::vector<std::string> labels;
  for (CameraIndex camera = 0; camera < of.graph.cameraCount(); ++camera) {
    const std::string original = of.cameraLabel(camera);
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
