#include "rotascope/io/convention.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "rotascope/geometry/random.h"
#include "rotascope/graph/adjacency.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/cancellation.h"

namespace rotascope {
namespace {

using Evidence = ConventionHint::Evidence;

constexpr std::size_t kEdgesSampled = 2000;

/// The errors of the same things under the two readings.
class ReadingErrors {
 public:
  void add(const Rotation& as_read, const Rotation& transposed) {
    as_read_rad_.push_back(as_read.angleRad());
    transposed_rad_.push_back(transposed.angleRad());
  }

  /// Nothing where there is too little to go by.
  std::optional<ConventionHint> compare(Evidence evidence) {
    constexpr std::size_t kFewest = 3;
    if (as_read_rad_.size() < kFewest) return std::nullopt;
    // Among a few random rotations, one reading is often several times better by chance.
    const bool is_few = as_read_rad_.size() < 20;
    const ConventionHint both{evidence, median(as_read_rad_), median(transposed_rad_)};
    const double better_rad = std::min(both.error_rad, both.transposed_error_rad);
    const double worse_rad = std::max(both.error_rad, both.transposed_error_rad);
    constexpr double kRoundingRad = toRadians(0.01);
    if (worse_rad < kRoundingRad || worse_rad < (is_few ? 5 : 3) * better_rad) return std::nullopt;
    return both;
  }

 private:
  static double median(std::vector<double>& values) {
    const auto middle = values.begin() + std::ssize(values) / 2;
    std::ranges::nth_element(values, middle);
    return *middle;
  }

  std::vector<double> as_read_rad_;
  std::vector<double> transposed_rad_;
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
  std::vector<std::array<CameraIndex, 3>> seen;
  ReadingErrors errors;
  for (const Edge& edge : sample) {
    throwIfStopped(stop);
    for (const Neighbour& next : some_neighbours(edge.i)) marks[next.camera] = {&edge, next.edge};
    for (const Neighbour& third : some_neighbours(edge.j)) {
      if (marks[third.camera].first != &edge) continue;
      std::array corners{edge.i, edge.j, third.camera};
      std::ranges::sort(corners);
      if (std::ranges::find(seen, corners) != seen.end()) continue;
      seen.push_back(corners);
      const Rotation j_from_k = leaving(edge.j, third.edge);
      const Rotation k_from_i = leaving(third.camera, marks[third.camera].second);
      // Transposing every factor is transposing their product in reverse order, which keeps its angle.
      errors.add(edge.i_from_j * j_from_k * k_from_i, k_from_i * j_from_k * edge.i_from_j);
      break;
    }
    constexpr std::size_t kEnoughTriangles = 200;
    if (seen.size() == kEnoughTriangles) break;
  }
  return errors.compare(Evidence::Triangles);
}

}  // namespace

std::string ConventionHint::message() const {
  const char* measure = evidence == Evidence::Triangles ? "a typical triangle fails to close by "
                        : evidence == Evidence::Reference
                            ? "a typical edge differs from the reference by "
                            : "a typical edge differs from the cameras' rotations by ";
  return std::string("The edges look transposed: ") + measure + degreesText(error_rad) + " as read, but by " +
         degreesText(transposed_error_rad) + " the other way round.";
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
