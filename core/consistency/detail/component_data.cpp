#include "rotascope/consistency/detail/component_data.h"

#include <algorithm>
#include <numbers>
#include <stdexcept>

#include "rotascope/support/quantile.h"

namespace rotascope::detail {
namespace {

/// Six decimals, as many files have, round a quaternion by about a tenth of this.
constexpr double kAngleResolutionRad = 1e-5;

std::vector<double> dividedByMedian(std::vector<double> weights) {
  const bool equal = std::ranges::adjacent_find(weights, std::not_equal_to()) == weights.end();
  const double median = equal ? weights[0] : medianOf(weights);
  // Further factors are applied later, and must not leave the range of a CameraGraph's weights.
  for (double& weight : weights) weight = std::clamp(weight / median, 1e-50, 1e50);
  return weights;
}

bool turnsShareAnAxis(const CameraGraph& graph) {
  const auto axis_of = [](const Edge& edge) {
    return Vector3{edge.i_from_j.x, edge.i_from_j.y, edge.i_from_j.z};
  };
  Vector3 longest;
  for (const Edge& edge : graph.edges()) {
    Vector3 shorter = axis_of(edge);
    if (dot(shorter, shorter) > dot(longest, longest)) std::swap(shorter, longest);
    const Vector3 across = cross(shorter, longest);
    if (dot(across, across) > kAngleResolutionRad * kAngleResolutionRad * dot(longest, longest)) return false;
  }
  return true;
}

template <typename Value>
std::vector<Value> ofComponent(const Component& component, const std::vector<Value>& whole) {
  std::vector<Value> own;
  if (whole.empty()) return own;
  own.reserve(component.edges.size());
  for (const EdgeIndex e : component.edges) own.push_back(whole[e]);
  return own;
}

}  // namespace

ComponentData::ComponentData(const Component& component, const EdgeEvidence& evidence)
    : file_weights(ofComponent(component, evidence.file_weights)),
      graph(component.graph),
      roles(graph.edgeCount(), EdgeRole::Ordinary),

      translations(ofComponent(component, evidence.metric_translations)) {
  for (const EdgeIndex e : edgesIn(odometryOf(graph))) {
    roles[e] = EdgeRole::Odometry;
    has_odometry = true;
  }
  weights.reserve(graph.edgeCount());
  for (const Edge& edge : graph.edges()) weights.push_back(edge.weight);
  weights = dividedByMedian(std::move(weights));
  if (!file_weights.empty()) file_weights = dividedByMedian(std::move(file_weights));
  if (std::ranges::all_of(file_weights, [](double weight) { return weight == 1; })) file_weights.clear();
  if ((isDense(graph) && !has_odometry) ||
      std::ranges::all_of(translations, [](const Vector3& t) { return t == Vector3(); }))
    translations.clear();
  for (const EdgeIndex e : evidence.trusted_edges) {
    const auto own = std::ranges::lower_bound(component.edges, e);
    if (own != component.edges.end() && *own == e) roles[own - component.edges.begin()] = EdgeRole::Trusted;
  }
  constexpr double kPi = std::numbers::pi;
  rotation_space = turnsShareAnAxis(graph) ? MissSpace{1, 2 * kPi, kAngleResolutionRad}
                                           : MissSpace{3, 8 * kPi * kPi, kAngleResolutionRad};
}

void requireMatching(const CameraGraph& graph, const EdgeEvidence& evidence) {
  const std::size_t count = graph.edgeCount();
  if (std::ranges::any_of(evidence.trusted_edges, [&](EdgeIndex e) { return e >= count; })) {
    throw std::invalid_argument("a trusted edge is out of range");
  }
  for (const std::size_t size : {evidence.file_weights.size(), evidence.metric_translations.size()}) {
    if (size != 0 && size != count) throw std::invalid_argument("evidence must have one entry for each edge");
  }
  if (!std::ranges::all_of(evidence.file_weights,
                           [](double weight) { return weight > 0 && std::isfinite(weight); })) {
    throw std::invalid_argument("a file weight is not a positive number");
  }
  if (!std::ranges::all_of(evidence.metric_translations,
                           [](const Vector3& t) { return std::isfinite(t.x + t.y + t.z); })) {
    throw std::invalid_argument("a translation is not finite");
  }
}

}  // namespace rotascope::detail
