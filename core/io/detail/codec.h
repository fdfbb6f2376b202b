#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <stop_token>
#include <string_view>
#include <vector>

#include "rotascope/io/detail/load_job.h"
#include "rotascope/io/detail/quaternion_order.h"
#include "rotascope/io/detail/scene_builder.h"
#include "rotascope/io/detail/text_input.h"
#include "rotascope/io/detail/text_output.h"
#include "rotascope/io/detail/warnings.h"
#include "rotascope/io/detail/written_poses.h"
#include "rotascope/io/formats.h"
#include "rotascope/io/model.h"

namespace rotascope::io {

/// What a reader works with. It reports a bad file by throwing a Fault or an InputError.
struct Reading {
  const LoadJob& job;
  /// A reader of a binary format opens `input.path()` itself.
  TextInput& input;
  SceneBuilder& scene;
  Warnings& warnings;
  /// False where only the cameras are asked for, so that costly edges need not be made.
  bool wants_edges = true;
  /// The model that the user gave as a reference, if any.
  const Model* reference = nullptr;
  /// See LoadedScene.
  bool& guessed_focal_lengths;
};

/// What a writer works with.
struct Writing {
  std::filesystem::path path;
  /// Without the rejected edges, unless the format marks them.
  const Scene& scene;
  /// The scene's graph under the weights that were used.
  const CameraGraph& graph;
  const WrittenPoses& poses;
  /// Those of `poses`, which a writer may turn.
  PartialRotations rotations;
  /// Whether the weights are neither all 1 nor the file's, as after an edit or a robust solve.
  bool is_reweighted = false;
  Warnings& warnings;
  std::stop_token stop;
  /// Whether this is the result of a robust solve.
  bool is_robust = false;
  /// For each edge of `scene`.
  std::vector<bool> rejected;
  /// The scene without the rejected edges, and the scene as it was before them and before any edit.
  const Scene& kept;
  const Scene& unedited;
  /// See ExportOptions.
  bool keeps_poses = false;

  /// The identity or zero where there is none.
  Rotation rotation(CameraIndex camera) const { return rotations[camera].value_or(Rotation()); }
  Vector3 translation(EdgeIndex edge) const {
    return scene.translations.empty() ? Vector3() : scene.translations[edge];
  }

  /// The file's, unless it has none or the graph is reweighted.
  double weight(EdgeIndex edge) const {
    return is_reweighted || scene.file_weights.empty() ? graph.edges()[edge].weight
                                                       : scene.file_weights[edge];
  }
  /// Nothing where one of the edge's cameras has no rotation.
  std::optional<double> residualDeg(EdgeIndex edge) const;
  /// For each camera; nothing where it lacks a rotation or a reference.
  std::vector<std::optional<double>> referenceErrorsDeg() const;

  /// For a format in which every pose has a position. One that nothing measures is the origin, with a warning
  /// unless the scene has no position at all.
  Positions positionsOrOrigin() const;
  /// The cameras that have a rotation. Warns about the others.
  std::vector<CameraIndex> orientedCameras() const;
  /// Each camera's label, for a format whose fields end at a blank. Warns about those that had to change.
  std::vector<std::string> labelsWithoutBlanks(const Scene& of) const;
  /// One edge of `unedited` for each pair of cameras that has none in `kept`.
  std::vector<Edge> removedPairs() const;
};

/// What a format does with the edges that a robust solve rejected.
enum class RejectedEdges {
  LeftOut,
  Marked,
  /// The writer itself says what it did.
  Reported,
};

/// A format with the code that handles it.
struct Codec {
  Format format;
  bool (*recognises)(const Sample&) = nullptr;
  void (*read)(const Reading&) = nullptr;
  void (*write)(const Writing&) = nullptr;
  /// What to open when given a folder, in order of preference.
  std::vector<std::string_view> names_in_folder;
  RejectedEdges rejected_edges = RejectedEdges::LeftOut;
  /// Set where only their order says which number of an edge's quaternion is w. The reader then obeys
  /// LoadOptions::quaternion_order.
  std::optional<QuaternionSpelling> quaternions;
  /// Whether the reader obeys LoadOptions::merge.
  bool merges = false;
};

/// In the order of formats().
std::span<const Codec> codecs();

/// Null if there is none of that name.
const Codec* findCodec(std::string_view name);

/// The names of the formats that pass a test, for a message.
std::string formatNames(bool (*test)(const FormatAbilities&));

}  // namespace rotascope::io
