#include "rotascope/io/convention.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>
#include <vector>

#include "rotascope/geometry/random.h"
#include "rotascope/graph/adjacency.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/quantile.h"

namespace rotascope {
namespace {

using Evidence = ConventionHint::Evidence;

constexpr std::size_t kEdgesSampled = 1000;

/// Each triangle or edge votes for the reading that it fits better, by how much better.
class ReadingErrors {
 public:
  void add(const Rotation& as_read, const Rotation& transposed) {
    const double as_read_rad = as_read.angleRad();
    const double transposed_rad = transposed.angleRad();
    const double vote = std::abs(as_read_rad - transposed_rad);
    ++count_;
    // Turns that are small, or about one axis, or wrong, fit both readings alike.
    if (vote < toRadians(0.01) || vote < std::min(as_read_rad, transposed_rad)) return;
    votes_.push_back({as_read_rad, transposed_rad});
  }

  /// Nothing unless one reading fits far better than chance would have it.
  std::optional<ConventionHint> compare(Evidence evidence) const {
    if (votes_.empty()) return std::nullopt;
    // One wrong edge has a large vote, and must not outweigh many small ones.
    constexpr double kLargestVote = 3;
    std::vector<double> sizes;
    for (const auto& [as_read, transposed] : votes_) sizes.push_back(std::abs(as_read - transposed));
    const double cap = kLargestVote * medianOf(std::move(sizes));
    double total = 0;
    double squares = 0;
    double lead = 0;
    ConventionHint mean{evidence};
    for (const auto& [as_read, transposed] : votes_) {
      const double vote = std::clamp(as_read - transposed, -cap, cap);
      total += std::abs(vote);
      squares += vote * vote;
      lead += vote;
      // Scaled down to the cap.
      const double share = vote / (as_read - transposed);
      mean.error_rad += std::abs(vote) * share * as_read;
      mean.transposed_error_rad += std::abs(vote) * share * transposed;
    }
    mean.error_rad /= total;
    mean.transposed_error_rad /= total;
    const auto [better, worse] = std::minmax(mean.error_rad, mean.transposed_error_rad);
    // Many votes must go four to one, and four standard deviations. A few must be nearly all, and stark. One
    // or two triangles must close all but exactly.
    const bool by_numbers = std::abs(lead) >= std::max(0.6 * total, 4 * std::sqrt(squares));
    const double contrast = votes_.size() >= 3 ? 8 : 100;
    const bool by_contrast =
        votes_.size() >= 0.7 * count_ && worse > contrast * better &&
        (votes_.size() >= 3 || (evidence == Evidence::Triangles && worse > toRadians(1)));
    return by_numbers || by_contrast ? std::optional(mean) : std::nullopt;
  }

 private:
  std::size_t count_ = 0;
  /// The errors as read and transposed, where they differ enough.
  std::vector<std::array<double, 2>> votes_;
};

/// All edges of a small graph, and the same pseudo-random ones every time of a large one.
std::vector<Edge> sampleEdges(const CameraGraph& graph) {
  const std::span<const Edge> edges = graph.edges();
  if (edges.size() <= kEdgesSampled) return {edges.begin(), edges.end()};
  Random random(1);
  std::vector<Edge> sample(kEdgesSampled);
  for (Edge& edge : sample) edge = edges[random.below(edges.size())];
  return sample;
}

std::optional<ConventionHint> compareWith(const PartialRotations& rotations, std::span<const Edge> sample,
                                          Evidence evidence) {
  if (rotations.empty()) return std::nullopt;
  ReadingErrors errors;
  for (const Edge& edge : sample) {
    const std::optional<Rotation>& world_from_i = rotations[edge.i];
    const std::optional<Rotation>& world_from_j = rotations[edge.j];
    if (!world_from_i || !world_from_j) continue;
    const Rotation j_from_i = world_from_j->inverse() * *world_from_i;
    errors.add(j_from_i * edge.i_from_j, j_from_i * edge.i_from_j.inverse());
  }
  return errors.compare(evidence);
}

/// A large dense graph has triangles enough among a few of its cameras, and indexing all its edges would take
/// a tenth as long as solving it. Any other graph comes back whole.
CameraGraph partWithTriangles(const CameraGraph& graph) {
  constexpr std::size_t kManyEdges = 200'000;
  constexpr std::size_t kDenseEdgesPerCamera = 100;
  if (graph.edgeCount() < std::max(kManyEdges, kDenseEdgesPerCamera * graph.cameraCount())) return graph;
  constexpr CameraIndex kStride = 4;
  std::vector<Edge> edges;
  for (const Edge& edge : graph.edges()) {
    if (edge.i % kStride == 0 && edge.j % kStride == 0) edges.push_back(edge);
  }
  return edges.size() < kEdgesSampled ? graph : CameraGraph(graph.cameraCount(), std::move(edges));
}

std::optional<ConventionHint> compareTriangles(const CameraGraph& graph, const std::stop_token& stop) {
  const std::vector<Edge> sample = sampleEdges(graph);
  const Adjacency adjacency(graph);
  const auto some_neighbours = [&](CameraIndex camera) {
    return adjacency[camera].first(std::min<std::size_t>(adjacency[camera].size(), 256));
  };
  // For each camera, the last sampled edge whose camera i it neighbours, and the edge between the two.
  std::vector<std::pair<const Edge*, EdgeIndex>> marks(graph.cameraCount());
  std::set<std::array<CameraIndex, 3>> seen;
  Random random(1);
  ReadingErrors errors;
  for (const Edge& edge : sample) {
    throwIfStopped(stop);
    for (const Neighbour& next : some_neighbours(edge.i)) marks[next.camera] = {&edge, next.edge};
    // From a random place on, or one camera with poor edges could be in every triangle.
    const Neighbours thirds = some_neighbours(edge.j);
    const std::size_t start = random.below(thirds.size());
    for (std::size_t k = 0; k < thirds.size(); ++k) {
      const Neighbour& third = thirds[(start + k) % thirds.size()];
      if (marks[third.camera].first != &edge) continue;
      std::array corners{edge.i, edge.j, third.camera};
      std::ranges::sort(corners);
      if (!seen.insert(corners).second) continue;
      const Rotation j_from_k = measuredFrom(graph.edges()[third.edge], edge.j);
      const Rotation k_from_i = measuredFrom(graph.edges()[marks[third.camera].second], third.camera);
      // Transposing every factor is transposing their product in reverse order, which keeps its angle.
      errors.add(edge.i_from_j * j_from_k * k_from_i, k_from_i * j_from_k * edge.i_from_j);
      break;
    }
  }
  return errors.compare(Evidence::Triangles);
}

}  // namespace

std::string ConventionHint::message() const {
  const char* measure = evidence == Evidence::Triangles ? "a typical triangle fails to close by "
                        : evidence == Evidence::Reference
                            ? "a typical edge differs from the reference by "
                            : "a typical edge differs from the cameras' rotations by ";
  return std::string("The edges look transposed: where it makes a difference, ") + measure +
         degreesText(error_rad) + " as read, but by " + degreesText(transposed_error_rad) +
         " the other way round.";
}

std::optional<ConventionHint> checkConvention(const Scene& scene, const std::stop_token& stop) {
  const std::vector<Edge> sample = sampleEdges(scene.graph);
  // The first evidence that tells the readings apart decides. Triangles come before the file's rotations,
  // which may be a solution of the wrong reading.
  std::optional<ConventionHint> found = compareWith(scene.reference_rotations, sample, Evidence::Reference);
  if (!found) found = compareTriangles(partWithTriangles(scene.graph), stop);
  if (!found) found = compareWith(scene.file_rotations, sample, Evidence::FileRotations);
  return found && found->transposed_error_rad < found->error_rad ? found : std::nullopt;
}

void transposeEdges(Scene& scene) {
  std::vector<Edge> edges(scene.graph.edges().begin(), scene.graph.edges().end());
  for (Edge& edge : edges) std::swap(edge.i, edge.j);
  for (PositionEdge& edge : scene.position_edges) std::swap(edge.i, edge.j);
  scene.graph = CameraGraph({scene.graph.ids().begin(), scene.graph.ids().end()}, std::move(edges));
}

}  // namespace rotascope
