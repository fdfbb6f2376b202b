#include "rotascope/laplacian/workspace.h"

#include <algorithm>
#include <cmath>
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

}  // namespace

Workspace::Workspace(CameraGraph connected, const FactorLimits& limits, const Interrupt& interrupt)
    : graph_(std::move(connected)), limits_(limits), interrupt_(interrupt), adjacency_(graph_) {
  if (graph_.edgeCount() == 0) throw std::invalid_argument("the graph has no edges");
  constexpr std::uint32_t kUnreached = -1;
  depths_.assign(graph_.cameraCount(), kUnreached);
  depths_[0] = 0;
  traversal_.reserve(depths_.size());
  traversal_.push_back(0);
  for (std::size_t next = 0; traversal_.size() < depths_.size(); ++next) {
    if (next == traversal_.size()) throw std::invalid_argument("the graph is not connected");
    for (const Neighbour& neighbour : adjacency_[traversal_[next]]) {
      if (depths_[neighbour.camera] != kUnreached) continue;
      depths_[neighbour.camera] = depths_[traversal_[next]] + 1;
      traversal_.push_back(neighbour.camera);
    }
  }
  wants_factor_ = !isLikelyExpander();
}

double Workspace::minDegree() const {
  return std::ranges::min(graph_.degrees());
}

double Workspace::maxDegree() const {
  return std::ranges::max(graph_.degrees());
}

bool Workspace::isUniformCycle() const {
  const std::span<const Edge> edges = graph_.edges();
  return cameraCount() >= 3 && edges.size() == cameraCount() &&
         std::ranges::all_of(traversal_,
                             [&](CameraIndex camera) { return adjacency_[camera].size() == 2; }) &&
         std::ranges::all_of(edges, [&](const Edge& edge) { return edge.weight == edges[0].weight; });
}

bool Workspace::isLikelyExpander() const {
  return cameraCount() >= kMinExpanderCameras && depths_[traversal_.back()] <= std::log2(cameraCount());
}

void Workspace::reweight(std::span<const double> weights) {
  graph_ = graph_.withWeights(weights);
  laplacian_.reset();
  laplacian_factor_.reset();
}

const Ordering& Workspace::ordering() {
  if (!ordering_) {
    interrupt_.check();
    ordering_ = orderNodes(pattern(), limits_, depths_[traversal_.back()]);
  }
  return *ordering_;
}

const Elimination& Workspace::elimination() {
  if (!elimination_) elimination_.emplace(pattern(), ordering());
  return *elimination_;
}

bool Workspace::canFactor(int block) {
  return ordering().fill.fits(limits_, block);
}

bool Workspace::prefersFactoring(int block) {
  return canFactor(block) && (!isLikelyExpander() || ordering().fill.flopsWith(block) < kMaxFlopsToRefactor);
}

bool Workspace::canProveDirectly() {
  return canFactor(3) && (!isLikelyExpander() || fill().flopsWith(3) < kMaxFlopsWithoutEstimate);
}

const BlockMatrix<1>& Workspace::laplacian() {
  if (!laplacian_) laplacian_ = LaplacianForm().matrixOn(graph_, pattern());
  return *laplacian_;
}

LinearMap Workspace::laplacianPreconditioner() {
  if (!wants_factor_ || !canFactor(1)) {
    return [graph = graph_](const Vectors& vectors) { return dividedByDegree(graph, vectors); };
  }
  if (!laplacian_factor_) {
    // Doubling one diagonal entry makes L definite, and changes its solutions only by a constant.
    BlockMatrix<1> grounded = LaplacianForm().matrixOn(graph_, pattern());
    (*std::ranges::max_element(grounded.diagonal))[0] *= 2;
    Cholesky<1> factor = newFactor<1>();
    // Weights that span more digits than a double has can cancel a pivot; a heavier diagonal restores it.
    for (double excess = 1e-14; !factor.factor(grounded, 0, NegativePivots::None, interrupt_);
         excess *= 100) {
      for (auto& entry : grounded.diagonal) entry[0] *= 1 + excess;
    }
    laplacian_factor_.emplace(std::move(factor));
  }
  return [this](const Vectors& vectors) {
    Vectors solution = laplacian_factor_->solve(vectors);
    center(solution);
    return solution;
  };
}

bool Workspace::strengthenPreconditioner() {
  return !std::exchange(wants_factor_, true) && canFactor(1);
}

Vectors Workspace::solveLaplacian(Vectors vectors) {
  center(vectors);
  const BlockMatrix<1>& matrix = laplacian();
  return conjugateGradient([&](const Vectors& v) { return matrix * v; }, laplacianPreconditioner(),
                           std::move(vectors), 1000, interrupt_);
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
