#include <rotascope/synth/generators.h>

#include <stdexcept>

#include "declarations.h"
#include "triangle.h"

namespace release_1_0 {
namespace {

using namespace rotascope;

/// A sum that changes with any edge, rotation or position, and with their order.
double fingerprintOf(const Scene& scene) {
  double sum = 0;
  int terms = 0;
  const auto add = [&](std::initializer_list<double> values) {
    for (const double value : values) sum += std::sin(++terms) * value;
  };
  for (const Edge& edge : scene.graph.edges()) {
    add({1.0 * edge.i, 1.0 * edge.j, edge.i_from_j.w, edge.i_from_j.x, edge.i_from_j.y, edge.i_from_j.z});
  }
  for (const Vector3& v : scene.translations) add({v.x, v.y, v.z});
  for (const std::optional<Vector3>& v : scene.positions) {
    if (v) add({v->x, v->y, v->z});
  }
  for (const PartialRotations& rotations : {scene.reference_rotations, scene.file_rotations}) {
    for (const std::optional<Rotation>& r : rotations) {
      if (r) add({r->w, r->x, r->y, r->z});
    }
  }
  return sum + scene.file_weights.size();
}

/// A seed names the same scene in every release. The figures are those that release 1.0 computed.
void checkSameScenes(const char* kind, double by_default, double with_options, Caller caller = Caller()) {
  check(near(fingerprintOf(synthesize({kind})), by_default), "the defaults gave this scene", caller);
  check(near(fingerprintOf(synthesize({kind, 23, 0.1, 3, 0.2, 7, 1})), with_options),
        "these options gave this scene", caller);
}

}  // namespace

void checkSynthesis() {
  aggregate(member<std::string>(&SynthOptions::kind, "orbit"),
            member<std::optional<std::size_t>>(&SynthOptions::cameras),
            member<std::optional<double>>(&SynthOptions::noise_rad),
            member<std::optional<std::size_t>>(&SynthOptions::links),
            member<double>(&SynthOptions::outlier_share, 0), member<std::uint64_t>(&SynthOptions::seed, 1),
            member<int>(&SynthOptions::wound_turns, 0));
  check(SynthOptions{.seed = 2} != SynthOptions());
  using Info = GeneratorInfo;
  aggregate(member<std::string_view>(&Info::name), member<std::string_view>(&Info::title),
            member<std::string_view>(&Info::description), member<std::size_t>(&Info::min_cameras, 2),
            member<std::size_t>(&Info::default_cameras, 0), member<double>(&Info::default_noise_rad, 0),
            member<std::string_view>(&Info::links_label), member<std::size_t>(&Info::default_links, 0));
  static_assert(kMaxSynthCameras == 10'000'000 && kMaxSynthEdges == 30'000'000);
  function<std::span<const Info>()>(generators);
  function<const Info&(std::string_view)>(generatorNamed);
  function<Scene(const SynthOptions&, const std::stop_token&)>(synthesize);
  function<Rotations(const Scene&, int)>(woundRotations);
  check(synthesize({}).graph.cameraCount() == 36);
  checkThrows<std::invalid_argument>([] { generatorNamed("no such kind"); });

  checkSameScenes("orbit", -69.54711778, 2.00970959);
  checkSameScenes("cycle", -92.80169663, -0.37907863);
  checkSameScenes("complete", -10.66344996, -47.56508333);
  checkSameScenes("random", 338.43372712, -144.95966569);
  checkSameScenes("grid", 28.44662259, -102.22786518);
  checkSameScenes("clusters", -1.90290826, -12.03303790);
  checkSameScenes("sequential", 593.52262482, -128.76781104);
  checkSameScenes("pumpkin", -3959.32818961, 176.27066076);
}

}  // namespace release_1_0
