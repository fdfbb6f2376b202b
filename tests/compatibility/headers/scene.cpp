#include <rotascope/scene/alignment.h>
#include <rotascope/scene/scene.h>

#include <stdexcept>

#include "declarations.h"
#include "triangle.h"

namespace release_1_0 {

void checkScene() {
  using namespace rotascope;

  static_assert(countFromZero(Facing::PlusZ, Facing::PlusX) && countFromZero(Weights::Unit, Weights::File));
  function<Vector3(Facing)>(forwardOf);
  static_assert(forwardOf(Facing::PlusZ) == Vector3{0, 0, 1} && forwardOf(Facing::PlusX) == Vector3{1, 0, 0});
  aggregate(member<Vector3>(&ScenePoint::position, {0, 0, 0}),
            member<std::array<std::uint8_t, 3>>(&ScenePoint::rgb, {160, 160, 160}));
  aggregate(member<std::string>(&Intrinsics::model), member<std::uint64_t>(&Intrinsics::width_px, 0),
            member<std::uint64_t>(&Intrinsics::height_px, 0),
            member<std::vector<double>>(&Intrinsics::parameters));
  check(Intrinsics{"PINHOLE"} != Intrinsics());
  static_assert(std::is_same_v<Information, std::array<double, 21>>);

  aggregate(
      member<std::string>(&Scene::title), member<CameraGraph>(&Scene::graph),
      member<Facing>(&Scene::facing, Facing::PlusZ), member<bool>(&Scene::planar, false),
      member<std::vector<std::string>>(&Scene::camera_names),
      member<std::vector<std::optional<Intrinsics>>>(&Scene::intrinsics),
      member<PartialRotations>(&Scene::file_rotations), member<PartialRotations>(&Scene::reference_rotations),
      member<std::vector<std::optional<Vector3>>>(&Scene::positions),
      member<std::vector<Vector3>>(&Scene::translations), member<bool>(&Scene::translations_have_scale, true),
      member<std::vector<double>>(&Scene::file_weights), member<std::string>(&Scene::file_weights_fault),
      member<std::vector<std::uint32_t>>(&Scene::information_indices),
      member<std::vector<Information>>(&Scene::information_table),
      member<std::vector<ScenePoint>>(&Scene::points));
  method<const PartialRotations&() const>(&Scene::frameRotations);
  method<std::string(CameraIndex) const>(&Scene::cameraLabel);
  function<CameraGraph(const Scene&, Weights)>(weightedGraph);
  check(weightedGraph({.graph = triangle(), .file_weights = {1, 2, 3}}, Weights::File).totalWeight() == 6);
  checkThrows<std::runtime_error>([] { weightedGraph({"no weights", triangle()}, Weights::File); });

  using Span = std::span<const Rotation>;
  function<Rotations(const CameraGraph&, Span, Span)>(holdGauge);
  function<Rotations(const Scene&, Span)>(inSceneFrame);
  function<Rotations(const Scene&, Span, Span)>(steadyGauge);
  function<Vector3(Span, Facing)>(upDirection);
  aggregate(member<std::vector<std::optional<double>>>(&ReferenceError::errors_rad),
            member<std::size_t>(&ReferenceError::compared, 0), member<double>(&ReferenceError::median_rad, 0),
            member<double>(&ReferenceError::mean_rad, 0), member<double>(&ReferenceError::max_rad, 0));
  function<std::optional<ReferenceError>(const CameraGraph&, Span, const PartialRotations&)>(referenceError);
  const auto error = referenceError(triangle(), triangleOptimum(), {turnAboutZ(7), turnAboutZ(127), {}});
  check(error && error->compared == 2 && near(error->max_rad, 0));
}

}  // namespace release_1_0
