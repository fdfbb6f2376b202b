#include "rotascope/scene/pose_graph_of.h"

#include <algorithm>
#include <stdexcept>

#include "rotascope/descent/descent.h"
#include "rotascope/descent/starts.h"
#include "rotascope/graph/components.h"
#include "rotascope/scene/information_weights.h"
#include "rotascope/scene/wording.h"

namespace rotascope {
namespace {

Information identityInformation(bool planar) {
  Information information{};
  for (std::size_t k = 0; k < 6; ++k) information[informationIndex(k, k)] = planar && k >= 2 && k < 5 ? 0 : 1;
  return information;
}

bool joinsCameras(const CameraGraph& graph, const PositionEdge& edge) {
  return edge.i != edge.j && graph.indexOf(edge.i) && graph.indexOf(edge.j);
}

/// The cost weighs all axes of a turn alike. So that these edges pull on yaw alone, they are given the tilt
/// that the others agree on.
void takeTiltFromOthers(std::span<const EdgeIndex> yaw_edges, PoseGraph& poses) {
  constexpr double kFaintShare = 1e-6;
  std::vector edges(poses.graph.edges().begin(), poses.graph.edges().end());
  std::vector<double> weights;
  for (const Edge& edge : edges) {
    weights.push_back(edge.weight);
    poses.file_rotations.push_back(edge.i_from_j);
  }
  for (const EdgeIndex e : yaw_edges)
    weights[e] = std::max(kFaintShare * weights[e], CameraGraph::kMinWeight);
  const detail::Interrupt never;
  Rotations rotations(poses.graph.cameraCount());
  for (const Component& component : splitComponents(poses.graph.withWeights(weights))) {
    detail::Workspace workspace(component.graph, {}, never);
    detail::RotationPoint point(component.graph, detail::chordalStart(workspace));
    detail::descend(workspace, point, {});
    component.scatter(point.rotations, rotations);
  }
  for (const EdgeIndex e : yaw_edges) {
    const Rotation predicted = rotations[edges[e].i].inverse() * rotations[edges[e].j];
    const Rotation miss = edges[e].i_from_j.inverse() * predicted;
    edges[e].i_from_j = predicted * Rotation::fromAxisAngle({0, 0, -2 * std::atan2(miss.z, miss.w)});
  }
  poses.graph =
      CameraGraph(std::vector(poses.graph.ids().begin(), poses.graph.ids().end()), std::move(edges));
}

}  // namespace

std::optional<std::string> whyNoPoses(const Scene& scene) {
  if (scene.translations.empty())
    return "whole poses need translations, and there are none: solve the rotations alone";
  if (scene.translations_have_scale) return std::nullopt;
  return "whole poses need the lengths of the translations, and only their directions are known, as from "
         "photographs: solve the rotations alone";
}

Weights defaultPoseWeights(const Scene& scene) {
  return scene.file_weights.empty() && scene.file_weights_fault.empty() ? Weights::Unit : Weights::File;
}

Positions positionsWith(const Scene& scene, std::span<const Rotation> world_from_camera) {
  const auto is_same = [](const std::optional<Rotation>& own, const Rotation& given) {
    return own && angleBetweenRad(*own, given) < 1e-12;
  };
  if (!scene.file_positions_fit || !std::ranges::equal(scene.file_rotations, world_from_camera, is_same))
    return {};
  Positions positions;
  for (const std::optional<Vector3>& position : scene.filePositions()) {
    if (!position) return {};
    positions.push_back(*position);
  }
  return positions;
}

CameraGraph withPositionEdges(const Scene& scene, const CameraGraph& graph) {
  if (scene.position_edges.empty()) return graph;
  std::vector edges(graph.edges().begin(), graph.edges().end());
  for (const PositionEdge& edge : scene.position_edges) {
    if (joinsCameras(graph, edge))
      edges.push_back({graph.indexOf(edge.i).value(), graph.indexOf(edge.j).value(), edge.i_from_j,
                       CameraGraph::kMinWeight});
  }
  return {std::vector(graph.ids().begin(), graph.ids().end()), std::move(edges)};
}

PoseGraph poseGraphOf(const Scene& scene, const CameraGraph& weighted, Weights weights,
                      std::vector<std::string>* warnings) {
  if (const std::optional<std::string> why = whyNoPoses(scene))
    throw std::invalid_argument(scene.title + ": " + *why);
  PoseGraph poses{.graph = withPositionEdges(scene, weighted),
                  .information_table = scene.information_table,
                  .information_is_of_angle = scene.planar};
  std::vector<Information>& table = poses.information_table;
  const Information identity = identityInformation(scene.planar);
  if (scene.information_indices.empty()) table = {identity};
  std::ranges::replace(table, Information{}, identity);
  std::vector<EdgeIndex> yaw_edges;
  poses.edges.reserve(poses.graph.edgeCount());
  for (EdgeIndex e = 0; e < weighted.edgeCount(); ++e) {
    poses.edges.push_back(
        {scene.translations[e], 0, scene.information_indices.empty() ? 0 : scene.information_indices[e]});
    if (measuresOnlyYaw(table[poses.edges[e].information])) yaw_edges.push_back(e);
  }
  for (const PositionEdge& edge : scene.position_edges) {
    if (!joinsCameras(weighted, edge)) continue;
    poses.edges.push_back({edge.translation, 0, static_cast<std::uint32_t>(table.size())});
    table.push_back(edge.information);
    ++poses.position_only_edges;
  }
  poses.planar = (scene.planar || yaw_edges.size() == weighted.edgeCount()) && liesInPlane(poses);

  const bool is_2d = scene.planar || poses.planar;
  std::vector<double> kappas;
  std::size_t partly_measured = 0;
  for (PoseEdge& step : poses.edges) {
    const Information& own = table[step.information];
    const Information& information = weights == Weights::File ? own : identity;
    const double tau = translationWeightOf(information, is_2d);
    if (kappas.size() >= weighted.edgeCount()) {
      step.translation_weight = translationWeightOf(own, is_2d) > 0 ? tau : 0;
      kappas.push_back(CameraGraph::kMinWeight);
    } else {
      const double weight = weighted.edges()[kappas.size()].weight;
      const double kappa = weightOf(information, is_2d).value_or(weight);
      kappas.push_back(std::max(weights == Weights::File ? weight : weight * kappa, CameraGraph::kMinWeight));
      step.translation_weight = tau * kappas.back() / kappa;
    }
    partly_measured += step.translation_weight == 0 &&
                       (own[0] != 0 || own[informationIndex(1, 1)] != 0 || own[informationIndex(2, 2)] != 0);
  }
  if (weights != Weights::File) poses.graph = poses.graph.withWeights(kappas);
  const bool takes_tilt = !is_2d && !yaw_edges.empty();
  if (takes_tilt) takeTiltFromOthers(yaw_edges, poses);
  if (warnings == nullptr) return poses;
  if (takes_tilt)
    warnings->push_back(
        "The cost takes the tilt of " + countText(yaw_edges.size(), "edge") +
        " from the other edges, since the file measures only the yaw there. χ² counts only the yaw.");
  if (partly_measured > 0)
    warnings->push_back("The cost leaves out the translation of " + countText(partly_measured, "edge") +
                        ", whose information is not positive in every direction. χ² counts it.");
  return poses;
}

}  // namespace rotascope
