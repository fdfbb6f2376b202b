#include "rotascope/graph/connectivity.h"

#include <algorithm>
#include <cmath>

#include "rotascope/laplacian/fiedler.h"
#include "rotascope/linalg/eigensolver.h"

namespace rotascope {
namespace detail {
namespace {

int iterationLimit(Workspace& workspace, std::optional<double> solves) {
  // A solve takes as long as about this many iterations, apart from its factorisations.
  constexpr double kIterationsInASolve = 14;
  // The rest is in the operations of a factorisation: an iteration's passes over the cameras and the edges,
  // and the few milliseconds that nobody waits for.
  constexpr double kFlopsPerCamera = 5000;
  constexpr double kFlopsPerEdge = 300;
  constexpr double kFreeFlops = 1e8;
  const int full = EigenProblem().max_iterations;
  if (!solves) return full;
  const double factored = workspace.factors().elimination ? workspace.fill().flops : 0;
  const double iteration =
      kFlopsPerCamera * workspace.cameraCount() + kFlopsPerEdge * workspace.graph().edgeCount();
  return static_cast<int>(std::min<double>(
      *solves * (kIterationsInASolve + factored / iteration) + kFreeFlops / iteration, full));
}

/// The eigenpairs of M^(−½) L M^(−½) above its zero, for the diagonal M that holds the masses.
EigenSolution nonzeroEigenpairs(Workspace& workspace, std::span<const double> masses, Vectors guesses,
                                std::optional<double> solves) {
  const std::size_t size = workspace.cameraCount();
  std::vector<double> roots(size);
  std::vector<double> inverse_roots(size);
  EigenProblem problem{.size = size,
                       .norm = 0,
                       .excluded = Vectors(size, 1),
                       .max_iterations = iterationLimit(workspace, solves)};
  for (std::size_t camera = 0; camera < size; ++camera) {
    problem.excluded[camera][0] = roots[camera] = std::sqrt(masses[camera]);
    inverse_roots[camera] = 1 / roots[camera];
    problem.norm = std::max(problem.norm, 2 * workspace.graph().degrees()[camera] / masses[camera]);
  }
  problem.excluded = orthonormalized(problem.excluded);
  const auto scaled = [](Vectors vectors, const std::vector<double>& scales) {
    for (std::size_t row = 0; row < vectors.rows(); ++row) {
      for (int k = 0; k < vectors.count(); ++k) vectors[row][k] *= scales[row];
    }
    return vectors;
  };
  problem.matrix = [&](const Vectors& v) {
    return scaled(workspace.laplacian() * scaled(v, inverse_roots), inverse_roots);
  };
  problem.preconditioner = [&](const Vectors& v) {
    return scaled(workspace.laplacianPreconditioner()(scaled(v, roots)), roots);
  };
  problem.guesses = scaled(std::move(guesses), roots);
  EigenSolution solution = lowestEigenpairs(problem, workspace.interrupt());
  // A factor pays only where the eigenvalue lies far below the diagonal. Nearer to it the eigenvalues are
  // crowded.
  constexpr double kSmallShareOfNorm = 0.05;
  const bool factor_pays =
      !solves || (workspace.factors().elimination && solution.values[0] < kSmallShareOfNorm * problem.norm);
  if (!solution.converged && factor_pays && workspace.strengthenPreconditioner()) {
    problem.guesses = std::move(solution.vectors);
    solution = lowestEigenpairs(problem, workspace.interrupt());
  }
  return solution;
}

Connectivity connectivityFrom(const Workspace& workspace, const EigenSolution& plain) {
  Connectivity result{.min_degree = workspace.minDegree(),
                      .max_degree = workspace.maxDegree(),
                      .fiedler = std::max(plain.values[0], 0.0),
                      .is_uniform_cycle = workspace.isUniformCycle(),
                      .fiedler_converged = plain.converged,
                      .normalized_fiedler_converged = false};
  // The sign is free: let the first camera be on the negative side.
  const double sign = plain.vectors[0][0] > 0 ? -1 : 1;
  for (std::size_t camera = 0; camera < workspace.cameraCount(); ++camera)
    result.fiedler_vector.push_back(sign * plain.vectors[camera][0]);
  return result;
}

EigenSolution plainEigenpairs(Workspace& workspace, std::optional<double> solves) {
  return nonzeroEigenpairs(workspace, std::vector<double>(workspace.cameraCount(), 1), {}, solves);
}

}  // namespace

Connectivity plainConnectivityOf(Workspace& workspace) {
  return connectivityFrom(workspace, plainEigenpairs(workspace, std::nullopt));
}

Connectivity connectivityOf(Workspace& workspace, std::optional<double> solves) {
  const EigenSolution plain = plainEigenpairs(workspace, solves);
  Connectivity result = connectivityFrom(workspace, plain);
  if (result.min_degree == result.max_degree) {
    result.normalized_fiedler = result.fiedler / result.max_degree;
    result.normalized_fiedler_converged = plain.converged;
  } else {
    // Half of the block stays random, since L's low modes can miss those of the normalised Laplacian.
    const Vectors guesses = takeColumns(plain.vectors, 0, std::min(2, plain.vectors.count()));
    const EigenSolution normalized =
        nonzeroEigenpairs(workspace, workspace.graph().degrees(), guesses, solves);
    result.normalized_fiedler = std::max(normalized.values[0], 0.0);
    result.normalized_fiedler_converged = normalized.converged;
  }
  return result;
}

}  // namespace detail

Connectivity measureConnectivity(const CameraGraph& connected, const std::stop_token& stop) {
  const detail::Interrupt interrupt(stop);
  detail::Workspace workspace(connected, {}, interrupt);
  return detail::connectivityOf(workspace);
}

}  // namespace rotascope
