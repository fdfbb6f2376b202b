#include <Eigen/Eigenvalues>
#include <algorithm>
#include <bit>
#include <limits>

#include "rotascope/geometry/random.h"
#include "rotascope/graph/adjacency.h"
#include "rotascope/layout/detail/methods.h"
#include "rotascope/support/cancellation.h"

namespace rotascope::detail {
namespace {

/// Up to this many cameras, every pair's distance is used.
constexpr std::size_t kMaxCamerasForAllPairs = 400;

/// Row p holds the distances from pivot p to every camera.
using Distances = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Hop counts from pivots that are each as far as possible from the earlier ones.
Distances hopsFromPivots(const CameraGraph& graph, const std::stop_token& stop) {
  const Adjacency adjacency(graph);
  const auto pivots = std::clamp<Eigen::Index>(30'000'000 / graph.edgeCount(), 10, 80);
  Distances hops = Distances::Constant(pivots, graph.cameraCount(), -1);
  std::vector<float> nearest(graph.cameraCount(), std::numeric_limits<float>::max());
  std::vector<CameraIndex> queue;
  for (Eigen::Index p = 0; p < pivots; ++p) {
    throwIfStopped(stop);
    queue.assign(1, std::ranges::max_element(nearest) - nearest.begin());
    hops(p, queue[0]) = 0;
    for (std::size_t head = 0; head < queue.size(); ++head) {
      const CameraIndex from = queue[head];
      nearest[from] = std::min(nearest[from], hops(p, from));
      for (const Neighbour& neighbour : adjacency[from]) {
        if (hops(p, neighbour.camera) >= 0) continue;
        hops(p, neighbour.camera) = hops(p, from) + 1;
        queue.push_back(neighbour.camera);
      }
    }
  }
  return hops;
}

/// Shortest paths between all cameras. In a dense graph nearly all hop counts are 1 or 2, so an edge is the
/// shorter the more neighbours its cameras share.
Distances allPairDistances(const CameraGraph& graph) {
  const auto count = static_cast<Eigen::Index>(graph.cameraCount());
  std::vector<std::array<std::uint64_t, kMaxCamerasForAllPairs / 64 + 1>> near(count);
  const auto mark = [&](CameraIndex a, CameraIndex b) { near[a][b / 64] |= std::uint64_t{1} << (b % 64); };
  for (const Edge& edge : graph.edges()) {
    for (const CameraIndex a : {edge.i, edge.j}) {
      mark(a, edge.i);
      mark(a, edge.j);
    }
  }
  Distances distances = Distances::Constant(count, count, 1e6F);
  distances.diagonal().setZero();
  for (const Edge& edge : graph.edges()) {
    float shared = 0;
    float either = 0;
    for (std::size_t word = 0; word < near[0].size(); ++word) {
      shared += std::popcount(near[edge.i][word] & near[edge.j][word]);
      either += std::popcount(near[edge.i][word] | near[edge.j][word]);
    }
    distances(edge.i, edge.j) = distances(edge.j, edge.i) = std::sqrt(1.1F - shared / either);
  }
  for (Eigen::Index via = 0; via < count; ++via) {
    for (Eigen::Index i = 0; i < count; ++i) {
      distances.row(i).array() = distances.row(i).array().min(distances.row(via).array() + distances(i, via));
    }
  }
  return distances;
}

/// Brandes and Pich's pivot MDS, scaled so that its largest extent matches the largest distance.
Positions scaleFromPivots(const Distances& distances) {
  const Eigen::Index pivots = distances.rows();
  const Eigen::VectorXd pivot_means = distances.array().square().cast<double>().rowwise().mean();
  const auto centred = [&](Eigen::Index camera) {
    Eigen::VectorXd column = distances.col(camera).array().square().cast<double>() - pivot_means.array();
    column.array() -= column.mean();
    return column;
  };
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(pivots, pivots);
  for (Eigen::Index camera = 0; camera < distances.cols(); ++camera) {
    const Eigen::VectorXd column = centred(camera);
    gram.noalias() += column * column.transpose();
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(gram);
  const auto coordinate = [&](const Eigen::VectorXd& column, Eigen::Index axis) {
    const Eigen::Index k = pivots - 1 - axis;
    if (k < 0 || solver.eigenvalues()[k] <= 1e-10 * solver.eigenvalues()[pivots - 1]) return 0.0;
    return solver.eigenvectors().col(k).dot(column) / std::sqrt(std::sqrt(solver.eigenvalues()[k]));
  };
  Positions positions;
  double radius = 0;
  for (Eigen::Index camera = 0; camera < distances.cols(); ++camera) {
    const Eigen::VectorXd column = centred(camera);
    positions.push_back({coordinate(column, 0), coordinate(column, 1), coordinate(column, 2)});
    radius = std::max(radius, norm(positions.back()));
  }
  for (Vector3& position : positions) position = (0.5 * distances.maxCoeff() / radius) * position;
  return positions;
}

/// Lowers the stress one pair at a time, with a shrinking step (Zheng, Pawar and Goodman).
void relaxStress(const Distances& distances, Positions& positions, const std::stop_token& stop) {
  constexpr int kSweeps = 30;
  Random random(1);
  std::vector<std::pair<CameraIndex, CameraIndex>> pairs;
  for (CameraIndex i = 0; i < positions.size(); ++i) {
    for (CameraIndex j = 0; j < i; ++j) pairs.emplace_back(i, j);
  }
  double step = 0.5;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    throwIfStopped(stop);
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      std::swap(pairs[k], pairs[k + random.below(pairs.size() - k)]);
      const auto [i, j] = pairs[k];
      const double wanted = distances(i, j);
      const Vector3 apart = positions[j] - positions[i];
      const double length = norm(apart);
      const double share = 0.5 * std::min(step / (wanted * wanted), 1.0);
      const Vector3 move = share * (length - wanted) / length * apart;
      positions[i] += move;
      positions[j] -= move;
    }
    step *= 0.78;
  }
}

}  // namespace

Positions graphPositions(const CameraGraph& connected, const std::stop_token& stop) {
  const bool all_pairs = connected.cameraCount() <= kMaxCamerasForAllPairs;
  const Distances distances = all_pairs ? allPairDistances(connected) : hopsFromPivots(connected, stop);
  Positions positions = scaleFromPivots(distances);
  // Cameras with the same distances would otherwise coincide.
  Random random(1);
  for (Vector3& position : positions) position += (all_pairs ? 0.02 : 0.2) * random.direction();
  if (all_pairs) relaxStress(distances, positions, stop);
  return positions;
}

}  // namespace rotascope::detail
