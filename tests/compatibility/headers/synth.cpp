#include <rotascope/synth/generators.h>

#include <stdexcept>

#include "declarations.h"
#include "fingerprint.h"

namespace release_1_0 {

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

  // The figures are those that release 1.0 computed.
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
