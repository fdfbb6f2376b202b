#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <string_view>

#include "rotascope/scene/scene.h"

namespace rotascope {

/// Names one synthetic scene. The seed fixes the graph, the noise sample and the order in which edges become
/// outliers, each on its own, so that changing the noise or the outlier share changes nothing else.
struct SynthOptions {
  /// A name from generators().
  std::string kind = "orbit";
  /// Where this, the noise or the links are left empty, the generator's default holds.
  std::optional<std::size_t> cameras;
  /// The paper's noise: each measurement is turned about a uniform axis, by a normal angle of this deviation.
  std::optional<double> noise_rad;
  /// How densely the cameras are tied: see GeneratorInfo::links_label. Cut to what the cameras allow.
  std::optional<std::size_t> links;
  /// The share of edges, from 0 to 1, that hold a uniformly random rotation. For "trajectory" it is the share
  /// of loop closures that are false. For "facade" false edges are added, until they are this share of all.
  double outlier_share = 0;
  std::uint64_t seed = 1;
  /// Unless 0, the scene's file rotations are woundRotations() with this many turns, and a ring is
  /// made egg-shaped so that the loops can be told apart.
  int wound_turns = 0;

  friend bool operator==(const SynthOptions&, const SynthOptions&) = default;
};

struct GeneratorInfo {
  std::string_view name;
  std::string_view title;
  std::string_view description;
  std::size_t min_cameras = 2;
  std::size_t default_cameras = 0;
  double default_noise_rad = 0;
  /// What SynthOptions::links counts. Empty where the generator has no use for it.
  std::string_view links_label;
  std::size_t default_links = 0;
};

constexpr std::size_t kMaxSynthCameras = 10'000'000;
constexpr std::size_t kMaxSynthEdges = 30'000'000;

std::span<const GeneratorInfo> generators();

/// Throws std::invalid_argument, listing the kinds, if there is none of this name.
const GeneratorInfo& generatorNamed(std::string_view kind);

/// A connected scene with z up, the ground truth as reference rotations, true positions and, on the true
/// edges, exact relative translations. Throws std::invalid_argument on options out of range, or Cancelled.
Scene synthesize(const SynthOptions& options, const std::stop_token& stop = {});

/// The reference rotations, with camera i of n turned further about the world's z axis by 2π · turns · i / n.
/// On a cycle or an orbit this is near a stationary point that is not the optimum: the paper's Figure 1.
/// Throws std::invalid_argument unless every camera has a reference rotation.
Rotations woundRotations(const Scene& scene, int turns);

}  // namespace rotascope
