// Effective resistances, for the redundancies and uncertainties of docs/consistency.md.

#include "rotascope/laplacian/resistance.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "rotascope/geometry/random.h"

namespace rotascope::detail {
namespace {

/// A projection keeps a resistance to √(2 / samples), and so a standard deviation to a sixth.
constexpr int kSamples = 16;

/// Calls visit(edge, noise), where noise(k) is sample k of the edge's error: ±1/√w, the same in every call.
template <typename Visit>
void forEachEdgeNoise(const CameraGraph& graph, const Visit& visit) {
  Random random(1);
  for (const Edge& edge : graph.edges()) {
    const double size = 1 / std::sqrt(edge.weight);
    visit(edge,
          [size, signs = random.bits()](int k) { return size * (static_cast<int>(signs >> k & 1) * 2 - 1); });
  }
}

/// The errors that least squares makes of that noise: a random projection that keeps effective resistances.
Vectors errorsFromNoise(Workspace& workspace) {
  Vectors pulls(workspace.cameraCount(), kSamples);
  forEachEdgeNoise(workspace.graph(), [&](const Edge& edge, const auto& noise) {
    for (int k = 0; k < kSamples; ++k) {
      pulls[edge.j][k] += edge.weight * noise(k);
      pulls[edge.i][k] -= edge.weight * noise(k);
    }
  });
  // Far below the error of the projection itself.
  constexpr double kRelativeError = 1e-3;
  return workspace.solveLaplacianOnce(std::move(pulls), kRelativeError);
}

Resistances projectedResistances(Workspace& workspace) {
  const Vectors errors = errorsFromNoise(workspace);
  Resistances result;
  result.redundancies.reserve(workspace.graph().edgeCount());
  // Of an edge's noise, the share f stays in its residual and the share w ρ moves the cameras. Measuring both
  // keeps the relative error small near 0 as well as near 1.
  forEachEdgeNoise(workspace.graph(), [&](const Edge& edge, const auto& noise) {
    double stayed = 0;
    double moved = 0;
    for (int k = 0; k < kSamples; ++k) {
      const double predicted = errors[edge.j][k] - errors[edge.i][k];
      stayed += std::pow(noise(k) - predicted, 2);
      moved += predicted * predicted;
    }
    result.redundancies.push_back(stayed / (stayed + moved));
  });
  for (std::size_t camera = 0; camera < errors.rows(); ++camera) {
    result.camera_variances.push_back(
        std::inner_product(errors[camera], errors[camera] + kSamples, errors[camera], 0.0) / kSamples);
  }
  return result;
}

}  // namespace

Resistances exactResistances(Workspace& workspace) {
  const Cholesky<1>& factor = workspace.laplacianFactor();
  const CameraGraph& graph = workspace.graph();
  // The factor is that of L with one camera grounded. Its inverse Z gives L⁺ = C Z C, where C centres.
  const BlockMatrix<1> inverse = factor.selectedInverse(workspace.pattern(), workspace.interrupt());
  Resistances result;
  result.redundancies.reserve(graph.edgeCount());
  for (std::size_t e = 0; const Edge& edge : graph.edges()) {
    const double resistance =
        inverse.diagonal[edge.i][0] + inverse.diagonal[edge.j][0] - 2 * inverse.couplings[e++][0];
    result.redundancies.push_back(std::clamp(1 - edge.weight * resistance, 0.0, 1.0));
  }
  const std::size_t size = graph.cameraCount();
  Vectors row_means(size, 1);
  for (std::size_t camera = 0; camera < size; ++camera) row_means[camera][0] = 1.0 / size;
  row_means = factor.solve(std::move(row_means));
  double mean = 0;
  for (std::size_t camera = 0; camera < size; ++camera) mean += row_means[camera][0] / size;
  result.camera_variances.reserve(size);
  for (std::size_t camera = 0; camera < size; ++camera) {
    result.camera_variances.push_back(
        std::max(inverse.diagonal[camera][0] - 2 * row_means[camera][0] + mean, 0.0));
  }
  return result;
}

Resistances localResistances(const CameraGraph& graph) {
  Resistances result;
  for (const double degree : graph.degrees()) result.camera_variances.push_back(1 / degree);
  result.redundancies.reserve(graph.edgeCount());
  for (const Edge& edge : graph.edges()) {
    const double resistance = result.camera_variances[edge.i] + result.camera_variances[edge.j];
    result.redundancies.push_back(std::max(1 - edge.weight * resistance, 0.0));
  }
  return result;
}

Resistances resistancesOf(Workspace& workspace) {
  // Some ten milliseconds. An expander's factor grows far faster than the work of solving it.
  constexpr double kAlwaysAffordableFlops = 1e8;
  if (workspace.canFactor(1) &&
      (!workspace.isLikelyExpander() || workspace.fill().flops <= kAlwaysAffordableFlops)) {
    return exactResistances(workspace);
  }
  return projectedResistances(workspace);
}

std::vector<double> resistancesBetween(Workspace& workspace,
                                       std::span<const std::pair<CameraIndex, CameraIndex>> pairs) {
  std::vector<double> resistances;
  if (pairs.size() > kSamples) {
    const Vectors errors = errorsFromNoise(workspace);
    for (const auto& [i, j] : pairs) {
      double sum = 0;
      for (int k = 0; k < kSamples; ++k) sum += std::pow(errors[j][k] - errors[i][k], 2);
      resistances.push_back(sum / kSamples);
    }
  } else if (!pairs.empty()) {
    Vectors currents(workspace.cameraCount(), static_cast<int>(pairs.size()));
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      currents[pairs[k].first][k] = 1;
      currents[pairs[k].second][k] = -1;
    }
    const Vectors potentials = workspace.solveLaplacianOnce(std::move(currents));
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      resistances.push_back(std::max(potentials[pairs[k].first][k] - potentials[pairs[k].second][k], 0.0));
    }
  }
  return resistances;
}

}  // namespace rotascope::detail
