#include "tests/bench/solve/peers.h"

#include <ceres/autodiff_cost_function.h>
#include <ceres/manifold.h>
#include <ceres/problem.h>
#include <ceres/rotation.h>
#include <ceres/solver.h>
#include <cholmod.h>

#include <stdexcept>

#include "rotascope/duality/residuals.h"
#include "rotascope/duality/spectrum.h"
#include "rotascope/io/export.h"
#include "rotascope/io/load.h"
#include "tests/bench/support/measure.h"

namespace rotascope::bench {
namespace {

/// The vector part of the residual's quaternion. Its squared length is an eighth of the chordal cost, in
/// three residuals where the matrices would need nine.
struct ChordalResidual {
  Rotation i_from_j;

  template <typename T>
  bool operator()(const T* at_i, const T* at_j, T* residual) const {
    const T measured[4]{T(i_from_j.w), T(i_from_j.x), T(i_from_j.y), T(i_from_j.z)};
    const T inverse_j[4]{at_j[0], -at_j[1], -at_j[2], -at_j[3]};
    T predicted[4];
    T error[4];
    ceres::QuaternionProduct(at_i, measured, predicted);
    ceres::QuaternionProduct(inverse_j, predicted, error);
    std::copy_n(error + 1, 3, residual);
    return true;
  }
};

}  // namespace

PeerResult solveWithCeres(const CameraGraph& graph, const Rotations& start) {
  Rotations rotations;
  const double seconds = medianSeconds(3, [&] {
    rotations = start;
    ceres::Problem problem;
    auto* manifold = new ceres::QuaternionManifold;
    for (Rotation& rotation : rotations) problem.AddParameterBlock(&rotation.w, 4, manifold);
    problem.SetParameterBlockConstant(&rotations[0].w);
    for (const Edge& edge : graph.edges()) {
      problem.AddResidualBlock(
          new ceres::AutoDiffCostFunction<ChordalResidual, 3, 4, 4>(new ChordalResidual{edge.i_from_j}),
          nullptr, &rotations[edge.i].w, &rotations[edge.j].w);
    }
    ceres::Solver::Options options;
    options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
    options.logging_type = ceres::SILENT;
    options.max_num_iterations = 200;
    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem, &summary);
  });
  return {seconds, chordalCost(graph, rotations)};
}

double cholmodCertificateSeconds(const CameraGraph& graph, const Rotations& optimum) {
  cholmod_common common;
  cholmod_start(&common);
  common.supernodal = CHOLMOD_SUPERNODAL;
  const std::size_t size = 3 * graph.cameraCount();
  cholmod_triplet* entries =
      cholmod_allocate_triplet(size, size, 3 * size + 9 * graph.edgeCount(), 1, CHOLMOD_REAL, &common);
  const auto add = [&](CameraIndex i, CameraIndex j, const Matrix3& block, double scale) {
    for (int k = 0; k < 9; ++k) {
      if (i == j && k / 3 > k % 3) continue;
      static_cast<int*>(entries->i)[entries->nnz] = 3 * i + k / 3;
      static_cast<int*>(entries->j)[entries->nnz] = 3 * j + k % 3;
      static_cast<double*>(entries->x)[entries->nnz++] = scale * block[k];
    }
  };
  const std::vector<Matrix3> blocks = multipliers(graph, optimum);
  for (CameraIndex i = 0; i < blocks.size(); ++i) add(i, i, blocks[i], 1);
  for (const Edge& edge : graph.edges()) add(edge.i, edge.j, edge.i_from_j.matrix(), -edge.weight);
  cholmod_sparse* matrix = cholmod_triplet_to_sparse(entries, 0, &common);
  double shift[2]{(1e-6 * chordalCost(graph, optimum) + 1e-11 * graph.totalWeight()) / size, 0};
  const double seconds = medianSeconds(5, [&] {
    cholmod_factor* factor = cholmod_analyze(matrix, &common);
    cholmod_factorize_p(matrix, shift, nullptr, 0, factor, &common);
    if (factor->minor != size) throw std::runtime_error("CHOLMOD does not confirm the certificate");
    cholmod_free_factor(&factor, &common);
  });
  cholmod_free_sparse(&matrix, &common);
  cholmod_free_triplet(&entries, &common);
  cholmod_finish(&common);
  return seconds;
}

PeerResult solveWithCsdp(const std::filesystem::path& file, const std::filesystem::path& folder) {
  const Scene scene = loadScene(file).scene;
  const std::filesystem::path problem = folder / "relaxation.dat-s";
  exportScene(problem, scene, scene.graph, {}, {.format = "sdpa"});
  const ProcessRun run = runProcess({"csdp", problem.string()});
  const std::string label = "Primal objective value:";
  const std::size_t at = run.output.find(label);
  if (at == std::string::npos) throw std::runtime_error("CSDP did not solve " + file.string());
  return {run.seconds, -std::stod(run.output.substr(at + label.size()))};
}

}  // namespace rotascope::bench
