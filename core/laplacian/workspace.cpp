#include "rotascope/laplacian/workspace.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <queue>
#include <stdexcept>

#include "rotascope/linalg/conjugate_gradient.h"

namespace rotascope::detail {
namespace {

/// A smaller graph factors in well under a millisecond, however it fills in.
constexpr std::size_t kMinExpanderCameras = 300;
/// On an expander, a factorisation of about 0.1 s costs as much as the iterations that it saves.
constexpr double kMaxFlopsToRefactor = 5e9;
/// Beyond a few seconds, a factorisation is tried only after an estimate says that it will succeed.
constexpr double kMaxFlopsWithoutEstimate = 2e11;

Factors reusableFactors(CameraGraph graph, const Factors* earlier) {
  const auto edges_agree = [&](const auto& agree) {
    return graph.edges().data() == earlier->graph.edges().data() ||
           std::ranges::equal(graph.edges(), earlier->graph.edges(), agree);
  };
  if (earlier == nullptr || graph.cameraCount() != earlier->graph.cameraCount() ||
      !edges_agree([](const Edge& a, const Edge& b) { return a.i == b.i && a.j == b.j; })) {
    return {graph, Adjacency(graph)};
  }
  Factors factors = *earlier;
  // An ordering that was given up under other limits.
  if (factors.ordering && factors.ordering->nodes.empty()) factors.ordering.reset();
  if (!edges_agree([](const Edge& a, const Edge& b) { return a.weight == b.weight; }))
    factors.laplacian.reset();
  factors.graph = std::move(graph);
  return factors;
}

/// Dijkstra's algorithm, with edge lengths 1/w.
double greatestDistanceFromFirstCamera(const CameraGraph& graph, const Adjacency& adjacency) {
  using Entry = std::pair<double, CameraIndex>;
  const std::span<const Edge> edges = graph.edges();
  std::vector<double> distances(graph.cameraCount(), std::numeric_limits<double>::infinity());
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  queue.emplace(distances[0] = 0, 0);
  while (!queue.empty()) {
    const auto [distance, camera] = queue.top();
    queue.pop();
    if (distance > distances[camera]) continue;
    for (const auto [other, e] : adjacency[camera]) {
      if (distances[other] <= distance) continue;
      const double through = distance + 1 / edges[e].weight;
      if (through < distances[other]) queue.emplace(distances[other] = through, other);
    }
  }
  return std::ranges::max(distances);
}

}  // namespace

Workspace::Workspace(CameraGraph connected, const FactorLimits& limits, const Interrupt& interrupt,
                     const Factors* earlier)
    : factors_(reusableFactors(std::move(connected), earlier)), limits_(limits), interrupt_(interrupt) {
  if (graph().edgeCount() == 0) throw std::invalid_argument("the graph has no edges");
  constexpr std::uint32_t kUnreached = -1;
  depths_.assign(graph().cameraCount(), kUnreached);
  depths_[0] = 0;
  traversal_.reserve(depths_.size());
  traversal_.push_back(0);
  for (std::size_t next = 0; traversal_.size() < depths_.size(); ++next) {
    if (next == traversal_.size()) throw std::invalid_argument("the graph is not connected");
    for (const Neighbour& neighbour : adjacency()[traversal_[next]]) {
      if (depths_[neighbour.camera] != kUnreached) continue;
      depths_[neighbour.camera] = depths_[traversal_[next]] + 1;
      traversal_.push_back(neighbour.camera);
    }
  }
  wants_factor_ = !isLikelyExpander() || factors_.laplacian != nullptr;
}

double Workspace::minDegree() const {
  return std::ranges::min(graph().degrees());
}

double Workspace::maxDegree() const {
  return std::ranges::max(graph().degrees());
}

bool Workspace::isUniformCycle() const {
  const std::span<const Edge> edges = graph().edges();
  return cameraCount() >= 3 && edges.size() == cameraCount() &&
         std::ranges::all_of(traversal_,
                             [&](CameraIndex camera) { return adjacency()[camera].size() == 2; }) &&
         std::ranges::all_of(edges, [&](const Edge& edge) { return edge.weight == edges[0].weight; });
}

bool Workspace::isLikelyExpander() const {
  return cameraCount() >= kMinExpanderCameras && depths_[traversal_.back()] <= std::log2(cameraCount());
}

double Workspace::resistanceBound() {
  if (!resistance_bound_) {
    const double first_weight = graph().edges()[0].weight;
    const bool uniform =
        std::ranges::all_of(graph().edges(), [&](const Edge& edge) { return edge.weight == first_weight; });
    resistance_bound_ = 2 * (uniform ? depths_[traversal_.back()] / first_weight
                                     : greatestDistanceFromFirstCamera(graph(), adjacency()));
  }
  return *resistance_bound_;
}

void Workspace::reweight(std::span<const double> weights) {
  resistance_bound_.reset();
  factors_.graph = graph().withWeights(weights);
  laplacian_.reset();
  factors_.laplacian.reset();
}

const Ordering& Workspace::ordering() {
  if (!factors_.ordering) {
    interrupt_.check();
    factors_.ordering =
        std::make_shared<Ordering>(orderNodes(pattern(), limits_, depths_[traversal_.back()]));
  }
  return *factors_.ordering;
}

const Elimination& Workspace::elimination() {
  if (!factors_.elimination) factors_.elimination = std::make_shared<Elimination>(pattern(), ordering());
  return *factors_.elimination;
}

bool Workspace::canFactor(int block) {
  return ordering().fill.fits(limits_, block);
}

bool Workspace::prefersFactoring(int block) {
  return canFactor(block) && (!isLikelyExpander() || ordering().fill.flopsWith(block) < kMaxFlopsToRefactor);
}

bool Workspace::canProveDirectly(int block) {
  return canFactor(block) && (!isLikelyExpander() || fill().flopsWith(block) < kMaxFlopsWithoutEstimate);
}

const BlockMatrix<1>& Workspace::laplacian() {
  if (!laplacian_) laplacian_ = LaplacianForm().matrixOn(graph(), pattern());
  return *laplacian_;
}

const Cholesky<1>& Workspace::laplacianFactor() {
  wants_factor_ = true;
  if (!factors_.laplacian) {
    // Doubling one diagonal entry makes L definite, and changes its solutions only by a constant.
    BlockMatrix<1> grounded = LaplacianForm().matrixOn(graph(), pattern());
    (*std::ranges::max_element(grounded.diagonal))[0] *= 2;
    Cholesky<1> factor = newFactor<1>();
    // Weights that span more digits than a double has can cancel a pivot; a heavier diagonal restores it.
    for (double excess = 1e-14; !factor.factor(grounded, 0, NegativePivots::None, interrupt_);
         excess *= 100) {
      for (auto& entry : grounded.diagonal) entry[0] *= 1 + excess;
    }
    factors_.laplacian = std::make_shared<Cholesky<1>>(std::move(factor));
  }
  return *factors_.laplacian;
}

LinearMap Workspace::laplacianPreconditioner() {
  if (!wants_factor_ || !canFactor(1)) {
    return [graph = graph()](const Vectors& vectors) { return dividedByDegree(graph, vectors); };
  }
  laplacianFactor();
  return [this](const Vectors& vectors) {
    Vectors solution = factors_.laplacian->solve(vectors);
    center(solution);
    return solution;
  };
}

bool Workspace::strengthenPreconditioner() {
  return !std::exchange(wants_factor_, true) && canFactor(1);
}

Vectors Workspace::solveLaplacian(Vectors vectors, double relative_error) {
  center(vectors);
  const BlockMatrix<1>& matrix = laplacian();
  return conjugateGradient([&](const Vectors& v) { return matrix * v; }, laplacianPreconditioner(),
                           std::move(vectors), 1000, interrupt_, relative_error);
}

Vectors Workspace::solveLaplacianOnce(Vectors vectors, double relative_error) {
  vectors = wants_factor_ && canFactor(1) ? laplacianFactor().solve(std::move(vectors))
                                          : solveLaplacian(std::move(vectors), relative_error);
  center(vectors);
  return vectors;
}

void center(Vectors& vectors) {
  for (std::size_t first = 0; first < vectors.stride(); first += 4) {
    std::array<double, 4> mean{};
    for (std::size_t row = 0; row < vectors.rows(); ++row) {
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) mean[k] += vectors[row][first + k];
    }
    for (double& sum : mean) sum /= static_cast<double>(vectors.rows());
    for (std::size_t row = 0; row < vectors.rows(); ++row) {
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) vectors[row][first + k] -= mean[k];
    }
  }
}

}  // namespace rotascope::detail
