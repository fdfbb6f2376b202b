#include "rotascope/io/formats/stored_information.h"

#include "rotascope/io/formats/detail/pose_graph.h"

namespace rotascope {

void convertInformationAsRead(Scene& scene) {
  if (scene.planar) return;
  const std::string name = contentName(scene.title);
  const RotationAxes by_name = name.ends_with(".graph") ? RotationAxes::EulerAngles
                               : name.ends_with(".pyfg") || name.ends_with(".json")
                                   ? RotationAxes::RotationVector
                                   : RotationAxes::Quaternion;
  const std::vector<Information> as_read = scene.information_table;
  std::vector<Information>& table = scene.information_table;
  for (EdgeIndex e = 0; e < scene.information_indices.size(); ++e) {
    RotationAxes axes = by_name;
    if (!scene.edge_records.empty() && scene.edge_records[e] != Scene::kNoRecord) {
      io::Line line(scene.source->g2o.textOf(scene.edge_records[e]), 0, true);
      const io::PoseTag* tag = line.atEnd() ? nullptr : io::findPoseTag(line.word());
      axes = tag ? tag->rotationAxes() : RotationAxes::Quaternion;
    }
    if (axes == RotationAxes::Quaternion) continue;
    std::uint32_t& index = scene.information_indices[e];
    const Information converted = toQuaternionAxes(as_read[index], axes, scene.graph.edges()[e].i_from_j);
    if (table.back() != converted) table.push_back(converted);
    index = table.size() - 1;
  }
}

}  // namespace rotascope
