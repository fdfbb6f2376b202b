#include <algorithm>
#include <cmath>

#include "rotascope/graph/components.h"
#include "rotascope/io/formats/detail/pose_graph.h"

namespace rotascope::io {
namespace {

/// A solver leaves a 2D graph's rotations this near to its plane, or nearer.
bool isAboutZ(const Rotation& rotation) {
  return std::hypot(rotation.x, rotation.y) < 1e-6;
}

double yawRad(const Rotation& rotation) {
  return rotation.w < 0 ? 2 * std::atan2(-rotation.z, -rotation.w) : 2 * std::atan2(rotation.z, rotation.w);
}

/// Turns the rotations into the plane if the scene is a 2D graph and they fit in one. Without positions to
/// fix the gauge, a solution may lie in any.
bool flatten(Writing& writing) {
  const auto in_plane = [](const std::optional<Rotation>& rotation) {
    return !rotation || isAboutZ(*rotation);
  };
  const auto on_ground = [](const std::optional<Vector3>& place) {
    return !place || std::abs(place->z) <= 1e-6 * norm(*place);
  };
  const Scene& scene = writing.scene;
  if (!scene.planar || !std::ranges::all_of(writing.graph.edges(), isAboutZ, &Edge::i_from_j)) return false;
  if (scene.positions.empty() && !std::ranges::all_of(writing.rotations, in_plane)) {
    for (const Component& component : splitComponents(writing.graph)) {
      const Rotation turn = writing.rotation(component.cameras[0]).inverse();
      for (const CameraIndex camera : component.cameras) {
        if (std::optional<Rotation>& rotation = writing.rotations[camera]) rotation = turn * *rotation;
      }
    }
  }
  return std::ranges::all_of(writing.rotations, in_plane) && std::ranges::all_of(scene.positions, on_ground);
}

/// The input's information where it has any. Where the graph is reweighted, or it has none, the rotation
/// block is made to give the edge's weight back.
Information informationToWrite(const Writing& writing, EdgeIndex edge, bool planar) {
  const Scene& scene = writing.scene;
  Information information{};
  if (!scene.information_indices.empty())
    information = scene.information_table[scene.information_indices[edge]];
  const double weight = writing.weight(edge);
  const bool is_2d_in_3d = !planar && information[informationIndex(3, 3)] == 0 && weightOf(information, true);
  if (information != Information{} && !writing.is_reweighted && !is_2d_in_3d) return information;

  const std::optional<double> own_weight = weightOf(information, planar);
  const double scale = own_weight ? std::sqrt(weight / *own_weight) : 0;
  for (std::size_t row = 0; row < 6; ++row) {
    for (std::size_t column = std::max<std::size_t>(row, 3); column < 6; ++column) {
      information[informationIndex(row, column)] *= row < 3 ? scale : scale * scale;
    }
    double& diagonal = information[informationIndex(row, row)];
    if (diagonal == 0) diagonal = row < 3 ? 1 : (planar ? 1 : 2) * weight;
  }
  return information;
}

void writeG2o(const Writing& given) {
  Writing writing = given;
  const bool planar = flatten(writing);
  if (writing.scene.planar && !planar)
    writing.warnings.add("Wrote the 2D graph in 3D, since it has left its plane.");
  if (writing.is_reweighted)
    writing.warnings.add("Scaled the rotation information to the weights that were used.");

  TextOutput output(writing.path, writing.stop);
  const auto write_pose = [&](const Vector3& position, const Rotation& rotation) {
    if (planar) return output.fields(position.x, position.y, yawRad(rotation));
    output.fields(position, Xyzw{rotation});
  };
  const std::span<const CameraId> ids = writing.graph.ids();
  const std::vector<Vector3> positions = writing.positions();
  for (const CameraIndex camera : writing.orientedCameras()) {
    output.fields(planar ? "VERTEX_SE2" : "VERTEX_SE3:QUAT", ids[camera]);
    write_pose(positions[camera], writing.rotation(camera));
    output.line();
  }
  for (EdgeIndex e = 0; e < writing.graph.edgeCount(); ++e) {
    const Edge& edge = writing.graph.edges()[e];
    output.fields(planar ? "EDGE_SE2" : "EDGE_SE3:QUAT", ids[edge.i], ids[edge.j]);
    write_pose(writing.translation(e), edge.i_from_j);
    const Information information = informationToWrite(writing, e, planar);
    if (planar) {
      for (const std::size_t index : kPlanarInformation) output.fields(information[index]);
    } else {
      for (const double entry : information) output.fields(entry);
    }
    output.line();
  }
  output.commit();
}

}  // namespace

Codec g2oCodec() {
  return {.format = {"g2o",
                     "g2o pose graph",
                     {".g2o"},
                     {.reads_graph = true,
                      .reads_rotations = true,
                      .writes_graph = true,
                      .writes_rotations = true}},
          .recognises = [](const Sample& sample) { return isPoseGraph(sample, Dialect::G2o); },
          .read = readPoseGraph,
          .write = writeG2o};
}

}  // namespace rotascope::io
