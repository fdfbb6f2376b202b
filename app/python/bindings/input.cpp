#include <limits>

#include "app/python/bindings/bindings.h"
#include "rotascope/graph/components.h"
#include "rotascope/support/indices.h"
#include "rotascope/support/stopwatch.h"

namespace rotascope::python {
namespace {

Input inputFromArrays(const py::buffer& i, const py::buffer& j, const std::optional<py::buffer>& i_from_j,
                      const std::optional<py::buffer>& weights, const std::optional<py::buffer>& translations,
                      std::map<CameraId, std::string> names, bool looks_along_x, bool are_poses, bool planar,
                      const std::optional<py::buffer>& information) {
  const ArrayView<CameraId> i_view(i);
  const ArrayView<CameraId> j_view(j);
  const ArrayView<double> rotation_view(i_from_j);
  const ArrayView<double> weight_view(weights);
  const ArrayView<double> translation_view(translations);
  const ArrayView<double> information_view(information);
  const GilReleased released;
  const Stopwatch watch;
  LoadedScene loaded = sceneFromArrays({i_view.numbers(), j_view.numbers(), rotation_view.rotations(),
                                        weight_view.numbers(), translation_view.numbers(), std::move(names),
                                        looks_along_x ? Facing::PlusX : Facing::PlusZ, are_poses, planar,
                                        information_view.numbers()});
  return inputFrom(std::move(loaded), weights ? Weights::File : Weights::Unit, "arrays", watch.seconds());
}

py::object endIds(const Input& input, CameraIndex Edge::*end) {
  std::vector<CameraIndex> cameras;
  cameras.reserve(input.graph().edgeCount());
  for (const Edge& edge : input.graph().edges()) cameras.push_back(edge.*end);
  return idArray(input.graph(), cameras);
}

py::object measurements(const Input& input) {
  const std::span<const Edge> edges = input.graph().edges();
  return newArray("float64", {edges.size(), 3, 3}, [&](std::size_t e) { return edges[e].i_from_j.matrix(); });
}

py::object edgeTranslations(const Input& input) {
  const std::vector<Vector3>& translations = input.scene().translations;
  if (translations.empty()) return py::none();
  return newArray("float64", {translations.size(), 3}, [&](std::size_t e) { return translations[e]; });
}

py::object cameraPositions(const Input& input) {
  const std::vector<std::optional<Vector3>>& positions = input.scene().positions;
  if (positions.empty()) return py::none();
  constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
  return newArray("float64", {positions.size(), 3}, [&](std::size_t k) {
    return positions[k].value_or(Vector3{kNaN, kNaN, kNaN});
  });
}

std::vector<CameraIndex> indicesOf(const Input& input, const py::buffer& ids) {
  const ArrayView<CameraId> view(ids);
  std::vector<CameraIndex> cameras;
  for (const CameraId id : view.numbers()) {
    const std::optional<CameraIndex> camera = input.graph().indexOf(id);
    if (!camera) {
      throw std::invalid_argument("ids[" + std::to_string(cameras.size()) + "]: the graph has no camera " +
                                  std::to_string(id));
    }
    cameras.push_back(*camera);
  }
  return cameras;
}

template <typename EdgeEdit>
Input withEdgeEdit(const Input& input, std::vector<EdgeIndex> edges) {
  return withEdit(input, EdgeEdit{std::move(edges)});
}

std::pair<Component, Connectivity> measureLargest(const Input& input, const std::stop_source& stop) {
  const GilReleased released;
  Component largest = std::move(splitComponents(input.graph()).at(0));
  Connectivity connectivity = measureConnectivity(largest.graph, stop.get_token());
  return {std::move(largest), std::move(connectivity)};
}

py::object graphBounds(const Input& input, const std::stop_source& stop) {
  const auto [largest, connectivity] = measureLargest(input, stop);
  return boundsRecord(input.graph(), largest.cameras, connectivity);
}

py::tuple graphFindings(const Input& input, const std::stop_source& stop) {
  const Connectivity connectivity = measureLargest(input, stop).second;
  const std::vector<Finding> findings =
      withoutGil([&] { return diagnoseGraph(input.scene(), input.graph(), connectivity, stop.get_token()); });
  return findingRecords(input.graph(), findings);
}

py::object graphConsistency(const Input& input, const std::stop_source& stop) {
  return consistencyRecord(input.graph(), withoutGil([&] {
                             return checkConsistency(input.graph(), edgeEvidence(input.scene()), {},
                                                     stop.get_token());
                           }));
}

}  // namespace

void bindInput(py::module_& module) {
  py::class_<Input, SharedInput>(module, "Input")
      .def(py::init(&inputFromArrays))
      .def("camera_count", [](const Input& input) { return input.graph().cameraCount(); })
      .def("edge_count", [](const Input& input) { return input.graph().edgeCount(); })
      .def("has_measurements", [](const Input& input) { return input.scene().has_measurements; })
      .def("ids",
           [](const Input& input) {
             return idArray(input.graph(), countFromZero(input.graph().cameraCount()));
           })
      .def("i", [](const Input& input) { return endIds(input, &Edge::i); })
      .def("j", [](const Input& input) { return endIds(input, &Edge::j); })
      .def("i_from_j", &measurements)
      .def("weights", [](const Input& input) { return weightArray(input.graph()); })
      .def("translations", &edgeTranslations)
      .def("names", [](const Input& input) { return textsOf(input.scene().camera_names); })
      .def("file_rotations",
           [](const Input& input) { return partialMatrixArray(input.scene().file_rotations); })
      .def("reference_rotations",
           [](const Input& input) { return partialMatrixArray(input.scene().reference_rotations); })
      .def("positions", &cameraPositions)
      .def("format", [](const Input& input) { return input.source.format; })
      .def("warnings", [](const Input& input) { return textsOf(input.source.warnings); })
      .def("convention_hint",
           [](const Input& input) {
             return input.hints.convention ? input.hints.convention->message() : std::string();
           })
      .def("better_quaternion_order",
           [](const Input& input) {
             if (!input.hints.better_quaternion_order) return "";
             return input.hints.better_quaternion_order == QuaternionOrder::Wxyz ? "wxyz" : "xyzw";
           })
      .def("index_of",
           [](const Input& input, const py::buffer& ids) { return indexArray(indicesOf(input, ids)); })
      .def(
          "without_cameras",
          [](const Input& input, std::vector<CameraIndex> cameras) {
            return withEdit(input, DisableCameras{std::move(cameras)});
          },
          WithoutGil())
      .def("without_edges", &withEdgeEdit<DisableEdges>, WithoutGil())
      .def("with_trusted_edges", &withEdgeEdit<TrustEdges>, WithoutGil())
      .def("with_inverted_edges", &withEdgeEdit<InvertEdges>, WithoutGil())
      .def("bounds", &graphBounds)
      .def("findings", &graphFindings)
      .def("check", &graphConsistency);
}

}  // namespace rotascope::python
