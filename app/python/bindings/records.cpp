#include <algorithm>

#include "app/python/bindings/bindings.h"
#include "rotascope/duality/angle_bounds.h"

namespace rotascope::python {
namespace {

using namespace py::literals;

std::optional<double> optionalDegrees(const std::optional<double>& angle_rad) {
  return angle_rad ? std::optional(toDegrees(*angle_rad)) : std::nullopt;
}

/// Few names are repeated many times, and a Python string for each entry would be slow.
py::object nameArray(const std::vector<std::string_view>& names) {
  std::vector<std::string_view> distinct;
  const py::object places = newArray("int64", {names.size()}, [&](std::size_t k) {
    const std::int64_t place = std::ranges::find(distinct, names[k]) - distinct.begin();
    if (place == std::ssize(distinct)) distinct.push_back(names[k]);
    return place;
  });
  return py::module_::import("numpy").attr("array")(distinct, "str")[places];
}

}  // namespace

py::object consistencyRecord(const CameraGraph& graph, const Consistency& consistency) {
  const std::vector<SuspectEdge>& suspects = consistency.suspect_edges;
  std::vector<EdgeIndex> edges;
  std::vector<std::string_view> faults;
  for (const SuspectEdge& suspect : suspects) {
    edges.push_back(suspect.edge);
    faults.push_back(nameOf(suspect.fault));
  }
  std::vector<CameraIndex> cameras;
  std::vector<std::string_view> reasons;
  for (const DoubtfulGroup& group : consistency.doubtful_groups) {
    cameras.insert(cameras.end(), group.cameras.begin(), group.cameras.end());
    reasons.resize(cameras.size(), nameOf(group.reason));
  }
  return packageClass("Consistency")(
      "status"_a = nameOf(consistency.status), "passes"_a = consistency.passes(),
      "noise_deg"_a = optionalDegrees(consistency.noise_rad), "suspect_edges"_a = indexArray(edges),
      "suspect_faults"_a = nameArray(faults),
      "suspect_decided"_a =
          newArray("bool", {suspects.size()}, [&](std::size_t k) { return suspects[k].decided; }),
      "suspect_cameras"_a = idArray(graph, cameras), "suspect_camera_reasons"_a = nameArray(reasons),
      "unchecked_edges"_a = indexArray(consistency.unchecked_edges),
      "misses_deg"_a = degreesArray(consistency.misses_rad),
      "redundancies"_a = floatArray(consistency.redundancies),
      "camera_uncertainties_deg"_a = degreesArray(consistency.camera_uncertainties_rad),
      "file_weights_fit_better"_a = consistency.file_weights_fit_better);
}

py::object boundsRecord(const CameraGraph& graph, std::span<const CameraIndex> cameras,
                        const Connectivity& connectivity) {
  std::optional<double> cycle_bound_rad;
  if (connectivity.is_uniform_cycle) cycle_bound_rad = cycleBoundRad(cameras.size());
  return packageClass("Bounds")(
      "alpha_max_deg"_a = toDegrees(alphaMaxRad(connectivity.fiedler, connectivity.max_degree)),
      "alpha_sharp_deg"_a = toDegrees(alphaSharpRad(connectivity.normalized_fiedler)),
      "cycle_bound_deg"_a = optionalDegrees(cycle_bound_rad), "fiedler"_a = connectivity.fiedler,
      "normalized_fiedler"_a = connectivity.normalized_fiedler,
      "converged"_a = connectivity.fiedler_converged && connectivity.normalized_fiedler_converged,
      "min_degree"_a = connectivity.min_degree, "max_degree"_a = connectivity.max_degree,
      "ids"_a = idArray(graph, cameras), "fiedler_vector"_a = floatArray(connectivity.fiedler_vector));
}

py::tuple findingRecords(const CameraGraph& graph, std::span<const Finding> findings) {
  py::list records;
  for (const Finding& finding : findings) {
    std::vector<std::string> remedies;
    for (const Remedy& remedy : finding.remedies) remedies.push_back(remedy.label);
    records.append(
        packageClass("Finding")("kind"_a = nameOf(finding.kind), "severity"_a = nameOf(finding.severity),
                                "title"_a = textOf(finding.title), "detail"_a = textOf(finding.detail),
                                "cameras"_a = idArray(graph, finding.cameras),
                                "edges"_a = indexArray(finding.edges), "remedies"_a = textsOf(remedies),
                                "alpha_max_after_deg"_a = optionalDegrees(finding.alpha_max_after_rad),
                                "makes_theorem_hold"_a = finding.makes_theorem_hold));
  }
  return {records};
}

}  // namespace rotascope::python
