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
    ++voters_;
    votes_ += vote;
    squared_votes_ += vote * vote;
    lead_ += as_read_rad - transposed_rad;
    as_read_sum_ += vote * as_read_rad;
    transposed_sum_ += vote * transposed_rad;
  }

  /// Nothing unless one reading fits far better than chance would have it.
  std::optional<ConventionHint> compare(Evidence evidence) const {
    if (voters_ < 3) return std::nullopt;
    const auto [better, worse] = std::minmax(as_read_sum_, transposed_sum_);
    // Many votes must go four to one, and four standard deviations. A few must be nearly all, and stark.
    const bool by_numbers = std::abs(lead_) >= std::max(0.6 * votes_, 4 * std::sqrt(squared_votes_));
    const bool by_contrast = voters_ >= 0.7 * count_ && worse > 8 * better;
    if (!by_numbers && !by_contrast) return std::nullopt;
    return ConventionHint{evidence, as_read_sum_ / votes_, transposed_sum_ / votes_};
  }

 private:
  std::size_t count_ = 0;
  std::size_t voters_ = 0;
  double votes_ = 0;
  double squared_votes_ = 0;
  double lead_ = 0;
  double as_read_sum_ = 0;
  double transposed_sum_ = 0;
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

std::optional<ConventionHint> compareTriangles(const CameraGraph& graph, std::span<const Edge> sample,
                                               const std::stop_token& stop) {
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
  if (!found) found = compareTriangles(scene.graph, sample, stop);
  if (!found) found = compareWith(scene.file_rotations, sample, Evidence::FileRotations);
  return found && found->transposed_error_rad < found->error_rad ? found : std::nullopt;
}

void transposeEdges(Scene& scene) {
  std::vector<Edge> edges(scene.graph.edges().begin(), scene.graph.edges().end());
  for (Edge& edge : edges) std::swap(edge.i, edge.j);
  scene.graph = CameraGraph({scene.graph.ids().begin(), scene.graph.ids().end()}, std::move(edges));
}

}  // namespace rotascope
