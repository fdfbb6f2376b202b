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

/// The errors of the same things under the two readings.
class ReadingErrors {
 public:
  void add(const Rotation& as_read, const Rotation& transposed) {
    const std::array errors_rad{as_read.angleRad(), transposed.angleRad()};
    // Turns that are small, or about one axis, or wrong, fit both readings alike.
    const auto [better_rad, worse_rad] = std::minmax(errors_rad[0], errors_rad[1]);
    if (worse_rad > toRadians(0.01) && worse_rad > 2 * better_rad) telling_.push_back(errors_rad);
    ++count_;
  }

  /// Nothing unless one reading fits far better than chance would have it.
  std::optional<ConventionHint> compare(Evidence evidence) {
    if (telling_.size() < 3) return std::nullopt;
    const double votes = telling_.size();
    const double for_as_read =
        std::ranges::count_if(telling_, [](const auto& errors) { return errors[0] < errors[1]; });
    const double lead = std::abs(2 * for_as_read - votes);
    const ConventionHint both{evidence, median(0), median(1)};
    const auto [better_rad, worse_rad] = std::minmax(both.error_rad, both.transposed_error_rad);
    // Many votes must go four to one, and four standard deviations. A few must be nearly all, and stark.
    const bool by_numbers = lead >= 0.6 * votes && lead >= 4 * std::sqrt(votes);
    const bool by_contrast = lead >= 0.7 * count_ && worse_rad > 5 * better_rad;
    return by_numbers || by_contrast ? std::optional(both) : std::nullopt;
  }

 private:
  double median(std::size_t reading) {
    const auto middle = telling_.begin() + std::ssize(telling_) / 2;
    std::ranges::nth_element(telling_, middle, {}, [&](const auto& errors) { return errors[reading]; });
    return (*middle)[reading];
  }

  std::vector<std::array<double, 2>> telling_;
  std::size_t count_ = 0;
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
  const auto leaving = [&](CameraIndex camera, EdgeIndex e) {
    const Edge& edge = graph.edges()[e];
    return edge.i == camera ? edge.i_from_j : edge.i_from_j.inverse();
  };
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
    const std::span<const Neighbour> thirds = some_neighbours(edge.j);
    const std::size_t start = random.below(thirds.size());
    for (std::size_t k = 0; k < thirds.size(); ++k) {
      const Neighbour& third = thirds[(start + k) % thirds.size()];
      if (marks[third.camera].first != &edge) continue;
      std::array corners{edge.i, edge.j, third.camera};
      std::ranges::sort(corners);
      if (!seen.insert(corners).second) continue;
      const Rotation j_from_k = leaving(edge.j, third.edge);
      const Rotation k_from_i = leaving(third.camera, marks[third.camera].second);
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
