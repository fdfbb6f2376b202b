#include "rotascope/graph/connectivity.h"

#include <algorithm>
#include <cmath>

#include "rotascope/laplacian/fiedler.h"
#include "rotascope/linalg/eigensolver.h"

namespace rotascope {
namespace detail {
namespace {

/// The eigenpairs of M^(−½) L M^(−½) above its zero, for the diagonal M that holds the masses.
Eigenpairs nonzeroEigenpairs(Workspace& workspace, std::span<const double> masses, Vectors guesses) {
  const std::size_t size = workspace.cameraCount();
  std::vector<double> roots(size);
  std::vector<double> inverse_roots(size);
  EigenProblem problem{.size = size, .norm = 0, .excluded = Vectors(size, 1)};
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
  if (!solution.converged && workspace.strengthenPreconditioner()) {
    problem.guesses = std::move(solution.vectors);
    solution = lowestEigenpairs(problem, workspace.interrupt());
  }
  return {std::move(solution.values), std::move(solution.vectors)};
}

}  // namespace

Connectivity connectivityOf(Workspace& workspace) {
  Connectivity result{.min_degree = workspace.minDegree(),
                      .max_degree = workspace.maxDegree(),
                      .is_uniform_cycle = workspace.isUniformCycle()};
  const std::size_t size = workspace.cameraCount();
  const Eigenpairs plain = nonzeroEigenpairs(workspace, std::vector<double>(size, 1), {});
  result.fiedler = std::max(plain.values[0], 0.0);
  // The sign is free: let the first camera be on the negative side.
  const double sign = plain.vectors[0][0] > 0 ? -1 : 1;
  for (std::size_t camera = 0; camera < size; ++camera)
    result.fiedler_vector.push_back(sign * plain.vectors[camera][0]);

  if (result.min_degree == result.max_degree) {
    result.normalized_fiedler = result.fiedler / result.max_degree;
  } else {
    // Half of the block stays random, since L's low modes can miss those of the normalised Laplacian.
    const Vectors guesses = takeColumns(plain.vectors, 0, std::min(2, plain.vectors.count()));
    result.normalized_fiedler =
        std::max(nonzeroEigenpairs(workspace, workspace.graph().degrees(), guesses).values[0], 0.0);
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
