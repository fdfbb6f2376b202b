#include "rotascope/graph/camera_graph.h"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <string>

#include "rotascope/support/indices.h"

namespace rotascope {

struct CameraGraph::Data {
  std::vector<CameraId> ids;
  std::vector<Edge> edges;
  std::vector<CameraIndex> sorted_by_id;
  std::vector<double> degrees;
  double total_weight = 0;
};

namespace {

const char* faultOf(const Edge& edge, std::size_t camera_count) {
  if (edge.i >= camera_count || edge.j >= camera_count) return "names a camera that is not in the graph";
  if (edge.i == edge.j) return "joins a camera to itself";
  if (!std::isnormal(edge.i_from_j.squaredLength())) return "has a zero or non-finite quaternion";
  const bool weight_in_range =
      edge.weight >= CameraGraph::kMinWeight && edge.weight <= CameraGraph::kMaxWeight;
  return weight_in_range ? nullptr : "has a weight outside 1e-100 to 1e100";
}

}  // namespace

CameraGraph::CameraGraph() : data_(std::make_shared<Data>()) {}

CameraGraph::CameraGraph(std::size_t camera_count, std::vector<Edge> edges)
    : CameraGraph(countFromZero<CameraId>(camera_count), std::move(edges)) {}

CameraGraph::CameraGraph(std::vector<CameraId> ids, std::vector<Edge> edges) {
  // Both directions of every edge, and three rows for every camera, must have a 32-bit index.
  if (std::max(ids.size(), edges.size()) > std::numeric_limits<std::int32_t>::max() / 4) {
    throw std::invalid_argument("the graph has too many cameras or edges");
  }
  auto data = std::make_shared<Data>();
  const auto id_of = [&](CameraIndex camera) { return ids[camera]; };
  data->sorted_by_id = indicesSortedBy(ids.size(), id_of);
  if (const auto twice = std::ranges::adjacent_find(data->sorted_by_id, {}, id_of);
      twice != data->sorted_by_id.end()) {
    throw std::invalid_argument("camera id " + std::to_string(ids[*twice]) + " is used twice");
  }

  data->degrees.assign(ids.size(), 0);
  for (Edge& edge : edges) {
    if (const char* fault = faultOf(edge, ids.size())) {
      throw std::invalid_argument("edge " + std::to_string(&edge - edges.data()) + " " + fault);
    }
    // A quaternion that is already of unit length keeps its digits, so that saving and loading is exact.
    if (std::abs(edge.i_from_j.squaredLength() - 1) > 1e-15) edge.i_from_j = edge.i_from_j.normalized();
    data->degrees[edge.i] += edge.weight;
    data->degrees[edge.j] += edge.weight;
    data->total_weight += edge.weight;
  }
  data->ids = std::move(ids);
  data->edges = std::move(edges);
  data_ = std::move(data);
}

std::span<const CameraId> CameraGraph::ids() const {
  return data_->ids;
}

std::span<const Edge> CameraGraph::edges() const {
  return data_->edges;
}

std::span<const double> CameraGraph::degrees() const {
  return data_->degrees;
}

double CameraGraph::totalWeight() const {
  return data_->total_weight;
}

std::optional<CameraIndex> CameraGraph::indexOf(CameraId id) const {
  const auto found = std::ranges::lower_bound(data_->sorted_by_id, id, {},
                                              [&](CameraIndex camera) { return data_->ids[camera]; });
  if (found == data_->sorted_by_id.end() || data_->ids[*found] != id) return std::nullopt;
  return *found;
}

CameraGraph CameraGraph::withWeights(std::span<const double> weights) const {
  if (weights.size() != edgeCount()) throw std::invalid_argument("there must be one weight for each edge");
  std::vector<Edge> reweighted = data_->edges;
  for (std::size_t e = 0; e < reweighted.size(); ++e) reweighted[e].weight = weights[e];
  return {data_->ids, std::move(reweighted)};
}

}  // namespace rotascope
