#include <rotascope/graph/camera_graph.h>
#include <rotascope/graph/components.h>
#include <rotascope/graph/connectivity.h>

#include <stdexcept>

#include "declarations.h"
#include "triangle.h"

namespace release_1_0 {

void checkGraph() {
  using namespace rotascope;

  static_assert(std::is_same_v<CameraId, std::uint64_t> && std::is_same_v<CameraIndex, std::uint32_t>);
  static_assert(std::is_same_v<EdgeIndex, std::uint32_t>);
  aggregate(member<CameraIndex>(&Edge::i, 0), member<CameraIndex>(&Edge::j, 0),
            member<Rotation>(&Edge::i_from_j, {1, 0, 0, 0}), member<double>(&Edge::weight, 1));

  static_assert(CameraGraph::kMinWeight == 1e-100 && CameraGraph::kMaxWeight == 1e100);
  method<std::size_t() const>(&CameraGraph::cameraCount);
  method<std::size_t() const>(&CameraGraph::edgeCount);
  method<std::span<const CameraId>() const>(&CameraGraph::ids);
  method<std::span<const Edge>() const>(&CameraGraph::edges);
  method<std::optional<CameraIndex>(CameraId) const>(&CameraGraph::indexOf);
  method<std::span<const double>() const>(&CameraGraph::degrees);
  method<double() const>(&CameraGraph::totalWeight);
  method<CameraGraph(std::span<const double>) const>(&CameraGraph::withWeights);
  CameraGraph graph = {};
  check(graph.cameraCount() == 0);
  graph = {std::vector<CameraId>{30, 10, 20}, {{0, 1}, {.i = 1, .j = 2, .weight = 2}}};
  check(graph.indexOf(20) == 2U && graph.degrees()[1] == 3 && graph.totalWeight() == 3);
  checkThrows<std::invalid_argument>([] { return CameraGraph(2, {{1, 1}}); });

  aggregate(member<CameraGraph>(&Component::graph), member<std::vector<CameraIndex>>(&Component::cameras),
            member<std::vector<EdgeIndex>>(&Component::edges));
  method<Rotations(std::span<const Rotation>) const>(&Component::gather);
  method<void(std::span<const Rotation>, std::span<Rotation>) const>(&Component::scatter);
  function<std::vector<Component>(const CameraGraph&)>(splitComponents);
  check(splitComponents({6, {{0, 1}, {2, 3}, {3, 4}}}).at(0).cameras == std::vector<CameraIndex>{2, 3, 4});

  aggregate(member<double>(&Connectivity::min_degree, 0), member<double>(&Connectivity::max_degree, 0),
            member<double>(&Connectivity::fiedler, 0), member<double>(&Connectivity::normalized_fiedler, 0),
            member<std::vector<double>>(&Connectivity::fiedler_vector),
            member<bool>(&Connectivity::is_uniform_cycle, false));
  function<Connectivity(const CameraGraph&, const std::stop_token&)>(measureConnectivity);
  check(near(measureConnectivity(triangle()).fiedler, 3));
}

}  // namespace release_1_0
