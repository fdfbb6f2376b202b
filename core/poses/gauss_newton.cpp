#include "rotascope/poses/gauss_newton.h"

namespace rotascope::detail {

template <int B>
void factorGaussNewton(PoseCost& cost, const Rotations& rotations, const Positions& positions,
                       std::span<const CameraIndex> anchors, Cholesky<B>& factor) {
  using Block = Eigen::Map<PoseBlock<B>>;
  constexpr int kMoves = B == 3 ? 2 : 3;
  constexpr int kTurns = B - kMoves;
  Workspace& workspace = cost.problem().workspace();
  BlockMatrix<B> matrix(workspace.pattern());
  for (EdgeIndex e = 0; const auto [i, j] : matrix.pattern.pairs()) {
    const LinearEdge<B> edge(cost, e, rotations, positions[j] - positions[i]);
    // The carry is the identity but for this corner.
    const Eigen::Matrix<double, kMoves, kTurns> swing = edge.carry.template topRightCorner<kMoves, kTurns>();
    PoseBlock<B> product = edge.stiffness;
    Block(matrix.diagonal[j].data()) += product;
    product.template bottomRows<kTurns>() += swing.transpose() * edge.stiffness.template topRows<kMoves>();
    Block(matrix.couplings[e++].data()) = -product;
    product.template rightCols<kTurns>() += product.template leftCols<kMoves>() * swing;
    Block(matrix.diagonal[i].data()) += product;
  }
  constexpr double kHeld = 1e8;
  for (const CameraIndex anchor : anchors) {
    for (int k = 0; k < (anchor == anchors[0] ? B : kMoves); ++k)
      matrix.diagonal[anchor][k * (B + 1)] *= kHeld;
  }
  factorSemidefinite(factor, matrix, workspace.interrupt());
}

template void factorGaussNewton(PoseCost&, const Rotations&, const Positions&, std::span<const CameraIndex>,
                                Cholesky<3>&);
template void factorGaussNewton(PoseCost&, const Rotations&, const Positions&, std::span<const CameraIndex>,
                                Cholesky<6>&);

}  // namespace rotascope::detail
