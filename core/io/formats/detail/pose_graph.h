#pragma once

#include <optional>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/detail/poses.h"

namespace rotascope::io {

// The records of g2o, TORO, iSAM and PyFG, which differ in their tags and in how they spell a pose.

enum class Dialect { G2o, Toro, Pyfg };

enum class PoseSpelling {
  Quaternion,
  RollPitchYaw,
  Planar,
  /// The logarithm of a similarity: rotation, translation and scale.
  Similarity,
};

/// The order of the values of an edge's information.
enum class InformationLayout {
  /// The upper triangle by rows, as in an Information.
  Spatial,
  /// The same with the rotation first, and then also with a last row for the scale.
  RotationFirst,
  RotationFirstWithScale,
  /// The upper triangle by rows, for x, y and θ.
  Planar,
  /// The same of the information's upper triangular square root.
  PlanarRoot,
  /// I₁₁ I₁₂ I₂₂ I₃₃ I₁₃ I₂₃.
  ToroPlanar,
};

struct PoseTag {
  std::string_view tag;
  Dialect dialect = Dialect::G2o;
  PoseSpelling spelling = PoseSpelling::Quaternion;
  /// For an edge, the tag of the vertices that it joins. Empty for a vertex.
  std::string_view vertex_tag;
  InformationLayout layout = InformationLayout::Spatial;
  /// Whether the id of a switch follows those of the two vertices.
  bool is_switchable = false;

  bool isEdge() const { return !vertex_tag.empty(); }
  /// Of an edge's information.
  RotationAxes rotationAxes() const {
    if (spelling == PoseSpelling::RollPitchYaw) return RotationAxes::EulerAngles;
    return spelling == PoseSpelling::Quaternion && layout == InformationLayout::Spatial
               ? RotationAxes::Quaternion
               : RotationAxes::RotationVector;
  }
};

/// Null if the word is none.
const PoseTag* findPoseTag(std::string_view word);
/// Whether the word is the start of one.
bool beginsPoseTag(std::string_view word);
/// g2o's usual record.
const PoseTag& plainEdgeTag(bool planar);

struct SpelledPose {
  Vector3 position;
  /// A quaternion is as written.
  Rotation rotation;
  double log_scale = 0;
};

SpelledPose readSpelledPose(Line& line, PoseSpelling spelling, QuaternionOrder order = QuaternionOrder::Xyzw);
void writeSpelledPose(const SpelledPose& pose, PoseSpelling spelling, TextOutput& output);

/// For each value of a layout, its index in an Information, or nothing for one of the scale's.
std::vector<std::optional<std::size_t>> informationIndices(InformationLayout layout);

/// By the first record with a pose. Nothing if there is none.
std::optional<Dialect> dialectOf(const Sample& sample);

/// Reads the records of every dialect, and then the files of LoadOptions::merge.
void readPoseGraph(const Reading& reading);

}  // namespace rotascope::io
