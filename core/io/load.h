#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "rotascope/io/convention.h"
#include "rotascope/io/errors.h"
#include "rotascope/scene/scene.h"

namespace rotascope {

/// A file beyond one of these is refused with an InputError.
struct LoadLimits {
  std::size_t line_bytes = std::size_t{64} << 20;
  std::size_t cameras = 50'000'000;
  std::size_t edges = 100'000'000;
  std::size_t points = 100'000'000;
  /// For compressed data. Beyond `unpacked_bytes_at_any_ratio` it must also stay within `unpack_ratio` times
  /// its packed size.
  std::uint64_t unpacked_bytes = std::uint64_t{16} << 30;
  std::uint64_t unpacked_bytes_at_any_ratio = std::uint64_t{128} << 20;
  std::uint64_t unpack_ratio = 200;
};

enum class QuaternionOrder { Wxyz, Xyzw };

struct LoadOptions {
  /// The least that `min_shared_points` can be.
  static constexpr std::size_t kFewestSharedPoints = 8;

  /// A name from formats(). Empty: recognise the file by its content.
  std::string format;
  /// Read each edge the other way round: see transposeEdges().
  bool transposed = false;
  /// Where edges are estimated from tracks (Olsson's data.mat), the points that a pair must share.
  std::size_t min_shared_points = 30;
  /// A model to attach as the reference. A COLMAP database also takes its calibrations from it.
  std::filesystem::path reference;
  /// A model to attach in place of the file's own rotations, as a start or as a solution to certify.
  std::filesystem::path rotations;
  LoadLimits limits;
  /// Further pose graphs to read into the same scene. Equal ids are the same camera.
  std::vector<std::filesystem::path> merge;
  /// For a graph whose quaternions are not in the order that its format prescribes.
  std::optional<QuaternionOrder> quaternion_order;
  /// Use a COLMAP database's focal lengths as they are, even where it only guessed them.
  bool keep_focal_lengths = false;
};

/// Told what is being done and, where it is known, how much of that is done, from 0 to 1. Called on the
/// thread that called the loader.
using LoadProgress = std::function<void(std::string_view stage, std::optional<double> fraction)>;

struct LoadedScene {
  Scene scene;
  /// The name of the format that was read.
  std::string format;
  std::vector<std::string> warnings;
  /// Set where the transposed reading fits far better. It is not among `warnings`, since the caller knows how
  /// to offer the switch.
  std::optional<ConventionHint> convention;
  /// Whether edges rest on guessed focal lengths, so that loading again with a COLMAP model as
  /// LoadOptions::reference would improve them.
  bool guessed_focal_lengths = false;
  /// Set, beside a warning, where the graph's loops close far better with LoadOptions::quaternion_order at
  /// this.
  std::optional<QuaternionOrder> better_quaternion_order;
};

/// Reads a camera graph from a file, or from a folder that holds one under its usual name. Cameras are in
/// the order of their ids, edges in the file's. Cameras without an edge are left out, with a warning.
/// Throws InputError and Cancelled.
LoadedScene loadScene(const std::filesystem::path& path, const LoadOptions& options = {},
                      const LoadProgress& progress = {}, const std::stop_token& stop = {});

/// The same for a file that is only to be written in another format: it need not have edges, and every camera
/// is kept.
LoadedScene loadForConversion(const std::filesystem::path& path, const LoadOptions& options = {},
                              const LoadProgress& progress = {}, const std::stop_token& stop = {});

}  // namespace rotascope
