// The cost of poses, with the positions solved for.
// See docs/poses.md, "The method".
#include "rotascope/poses/pose_problem.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "rotascope/graph/edge_sets.h"
#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

PoseGraph partOf(const PoseGraph& whole, const Component& component) {
  if (component.edges.size() == whole.edges.size()) {
    PoseGraph part = whole;
    part.graph = component.graph;
    return part;
  }
  PoseGraph part{.graph = component.graph,
                 .planar = whole.planar,
                 .information_is_of_angle = whole.information_is_of_angle};
  for (const EdgeIndex e : component.edges) {
    part.edges.push_back(whole.edges[e]);
    const Information& information = whole.information_table[whole.edges[e].information];
    if (part.information_table.empty() || part.information_table.back() != information)
      part.information_table.push_back(information);
    part.edges.back().information = part.information_table.size() - 1;
    if (!whole.file_rotations.empty()) part.file_rotations.push_back(whole.file_rotations[e]);
  }
  return part;
}

}  // namespace

void turnFirstToIdentity(Rotations& rotations, std::span<Vector3> positions) {
  const Rotation turn = rotations[0].inverse();
  for (Rotation& rotation : rotations) rotation = turn * rotation;
  for (Vector3& position : positions) position = turn * position;
}

void turnIntoOwnFrames(Vectors& gradient, const Rotations& rotations) {
  vectorized([&]<int>() ROTASCOPE_INLINE {
    for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
      const Vector3 own = rotations[camera].inverse() * rowOf(gradient, camera);
      store(gradient[camera], Quad{own.x, own.y, own.z, 0});
    }
  });
}

PoseProblem::PoseProblem(const PoseGraph& whole, const Component& component, const FactorLimits& limits,
                         const Interrupt& interrupt, const Factors* earlier)
    : poses_(partOf(whole, component)),
      workspace_(component.graph, limits, interrupt, earlier),
      scale_{poses_.edges.size(), poses_.graph.totalWeight(), workspace_.resistanceBound()},
      anchor_of_(workspace_.cameraCount()) {
  CameraGroups groups(anchor_of_.size());
  std::vector<double> degrees(anchor_of_.size());
  for (const PoseEdge* step = poses_.edges.data(); const Edge& edge : poses_.graph.edges()) {
    scale_.total_weight += step->translation_weight * dot(step->translation, step->translation);
    if (step->translation_weight > 0) groups.join(edge.i, edge.j);
    degrees[edge.i] += step->translation_weight;
    degrees[edge.j] += step++->translation_weight;
  }
  // Holding the most firmly tied camera loses the fewest digits.
  std::iota(anchor_of_.begin(), anchor_of_.end(), 0);
  for (CameraIndex camera = 0; camera < anchor_of_.size(); ++camera) {
    CameraIndex& anchor = anchor_of_[groups.rootOf(camera)];
    if (degrees[camera] > degrees[anchor]) anchor = camera;
  }
  for (CameraIndex camera = 0; camera < anchor_of_.size(); ++camera) {
    anchor_of_[camera] = anchor_of_[groups.rootOf(camera)];
    if (anchor_of_[camera] == camera) anchors_.push_back(camera);
  }
}

std::vector<CameraIndex> PoseProblem::anchorsWith(CameraIndex camera) const {
  std::vector<CameraIndex> anchors{camera};
  std::ranges::remove_copy(anchors_, std::back_inserter(anchors), anchor_of_[camera]);
  return anchors;
}

CameraIndex PoseProblem::firmestCamera(const Positions& positions) const {
  const double share = 1 / static_cast<double>(positions.size());
  Vector3 middle;
  for (const Vector3& position : positions) middle += share * position;
  double spread = std::numeric_limits<double>::min();
  for (const Vector3& position : positions) spread += share * dot(position - middle, position - middle);
  CameraIndex firmest = 0;
  double best = 0;
  for (CameraIndex camera = 0; const double degree : poses_.graph.degrees()) {
    const Vector3 offset = positions[camera] - middle;
    const double firmness = degree / (1 + dot(offset, offset) / spread);
    if (firmness > best) firmest = camera;
    best = std::max(best, firmness);
    ++camera;
  }
  return firmest;
}

double PoseProblem::swingStiffness(CameraIndex held, const Positions& positions) const {
  double inertia = 0;
  for (const PoseEdge* step = poses_.edges.data(); const Edge& edge : poses_.graph.edges()) {
    const Vector3 arm = positions[edge.i] - positions[held];
    inertia += 2 * step++->translation_weight * dot(arm, arm);
  }
  return poses_.graph.degrees()[held] / inertia;
}

bool PoseProblem::isTooSoft(const Positions& positions) const {
  // No margin of a proof is much smaller: see poseMatrixError().
  constexpr double kLeastMargin = 1e-13;
  return swingStiffness(firmestCamera(positions), positions) < kLeastMargin;
}

Vectors PoseProblem::solveLaplacian(Vectors right_sides) {
  if (!laplacian_) {
    BlockMatrix<1> matrix(workspace_.pattern());
    for (std::size_t e = 0; const auto [i, j] : matrix.pattern.pairs()) {
      const double weight = poses_.edges[e].translation_weight;
      matrix.diagonal[i][0] += weight;
      matrix.diagonal[j][0] += weight;
      matrix.couplings[e++][0] = -weight;
    }
    for (const CameraIndex anchor : anchors_) matrix.diagonal[anchor][0] *= 2;
    Cholesky<1> factor = workspace_.newFactor<1>();
    factorSemidefinite(factor, matrix, workspace_.interrupt());
    laplacian_.emplace(std::move(factor));
  }
  return laplacian_->solve(std::move(right_sides));
}

PosePoint PoseProblem::at(Rotations rotations, Positions near) {
  PosePoint point{costAndGradientAt(poses_.graph, rotations), std::move(rotations), std::move(near)};
  Positions& positions = point.positions;
  const std::span<const NodePair> pairs = workspace_.pattern().pairs();
  Vectors pulls(positions.size(), 3);
  vectorized([&]<int>() ROTASCOPE_INLINE {
    for (const PoseEdge* step = poses_.edges.data(); const auto [i, j] : pairs) {
      const Vector3 pull =
          step->translation_weight * (positions[j] - positions[i] - point.rotations[i] * step->translation);
      addToRow(pulls, i, pull);
      addToRow(pulls, j, -pull);
      ++step;
    }
  });
  const Vectors moves = solveLaplacian(std::move(pulls));
  vectorized([&]<int>() ROTASCOPE_INLINE {
    for (std::size_t camera = 0; camera < positions.size(); ++camera)
      positions[camera] += rowOf(moves, camera);
    double cost = 0;
    for (const PoseEdge* step = poses_.edges.data(); const auto [i, j] : pairs) {
      const Vector3 predicted = point.rotations[i] * step->translation;
      const Vector3 miss = positions[j] - positions[i] - predicted;
      cost += step->translation_weight * dot(miss, miss);
      addToRow(point.gradient, i, 2 * step->translation_weight * cross(miss, predicted));
      ++step;
    }
    point.cost += cost;
  });
  turnIntoOwnFrames(point.gradient, point.rotations);
  return point;
}

EdgeStiffness PoseProblem::stiffnessOf(EdgeIndex e, const Rotations& /*rotations*/) const {
  EdgeStiffness stiffness{};
  for (int k = 0; k < 6; ++k)
    stiffness[7 * k] = k < 3 ? poses_.edges[e].translation_weight : 2 * poses_.graph.edges()[e].weight;
  return stiffness;
}

PosePoint PoseProblem::fitted(Rotations rotations) {
  Positions near = chained(rotations);
  return at(std::move(rotations), std::move(near));
}

double PoseProblem::costAt(const Rotations& rotations, const Positions& positions) const {
  const std::vector<double> costs = edgeCosts(poses_, rotations, positions);
  return std::accumulate(costs.begin(), costs.end(), 0.0);
}

Positions PoseProblem::chained(const Rotations& rotations) const {
  Positions positions(rotations.size());
  const std::span<const std::uint32_t> depths = workspace_.depths();
  const std::span<const NodePair> pairs = workspace_.pattern().pairs();
  for (const CameraIndex camera : workspace_.traversal()) {
    for (const auto [other, e] : workspace_.adjacency()[camera]) {
      if (depths[other] >= depths[camera]) continue;
      const Vector3 step = rotations[pairs[e].i] * poses_.edges[e].translation;
      positions[camera] = positions[other] + (pairs[e].i == other ? step : -step);
      break;
    }
  }
  return positions;
}

}  // namespace rotascope::detail
