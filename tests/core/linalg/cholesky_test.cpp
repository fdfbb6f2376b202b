#include "rotascope/linalg/cholesky.h"

#include "rotascope/laplacian/workspace.h"
#include "rotascope/support/parallel.h"
#include "tests/support/dense_oracle.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

namespace {

using detail::BlockMatrix;
using detail::NegativePivots;
using detail::Vectors;

template <int B>
BlockMatrix<B> randomMatrix(Random& random, const detail::SparsityPattern& pattern) {
  BlockMatrix<B> matrix(pattern);
  for (auto& block : matrix.couplings) {
    for (double& entry : block) entry = random.normal();
  }
  for (auto& block : matrix.diagonal) {
    for (int r = 0; r < B; ++r) {
      for (int c = 0; c <= r; ++c) block[r * B + c] = block[c * B + r] = random.normal();
    }
  }
  return matrix;
}

template <int B>
std::vector<double> writtenOut(const BlockMatrix<B>& matrix) {
  const std::size_t size = B * matrix.diagonal.size();
  std::vector<double> dense(size * size);
  for (int k = 0; k < B * B; ++k) {
    for (std::size_t i = 0; i < matrix.diagonal.size(); ++i)
      dense[(B * i + k / B) * size + B * i + k % B] = matrix.diagonal[i][k];
    for (std::size_t e = 0; e < matrix.couplings.size(); ++e) {
      const std::size_t row = B * matrix.pattern.pairs()[e].i + k / B;
      const std::size_t column = B * matrix.pattern.pairs()[e].j + k % B;
      dense[row * size + column] += matrix.couplings[e][k];
      dense[column * size + row] += matrix.couplings[e][k];
    }
  }
  return dense;
}

Vectors randomVectors(Random& random, std::size_t rows, int count) {
  Vectors vectors(rows, count);
  for (std::size_t r = 0; r < rows; ++r) std::generate_n(vectors[r], count, [&] { return random.normal(); });
  return vectors;
}

template <int B>
void checkAgainstDense(Random& random, const SampleOptions& shape) {
  const detail::Interrupt never;
  detail::Workspace workspace(sampleGraph(random, shape), {}, never);
  const BlockMatrix<B> matrix = randomMatrix<B>(random, workspace.pattern());
  const std::vector<double> dense = writtenOut(matrix);
  const std::vector<double> values = denseEigenvalues(dense);
  auto factor = workspace.newFactor<B>();
  constexpr double kOffset = 1e-7;
  QVERIFY(!factor.factor(matrix, -values[0] - kOffset, NegativePivots::None, never));
  QVERIFY(factor.factor(matrix, -values[0] + kOffset, NegativePivots::None, never));
  QVERIFY(!factor.factor(matrix, -values[1] - kOffset, NegativePivots::AtMostOne, never));
  QVERIFY(factor.factor(matrix, -values[1] + kOffset, NegativePivots::AtMostOne, never));

  const double shift = 1 - values[0];
  QVERIFY(factor.factor(matrix, shift, NegativePivots::None, never));
  const Vectors right = randomVectors(random, values.size(), 1 + static_cast<int>(random.below(30)));
  const Vectors solution = factor.solve(right);
  const Vectors product = matrix * solution;
  for (std::size_t r = 0; r < values.size(); ++r) {
    for (int k = 0; k < right.count(); ++k) {
      double sum = 0;
      for (std::size_t c = 0; c < values.size(); ++c) sum += dense[r * values.size() + c] * solution[c][k];
      VERIFY_NEAR(sum + shift * solution[r][k], right[r][k], 1e-11);
      VERIFY_NEAR(product[r][k], sum, 1e-11);
    }
  }
}

}  // namespace

class CholeskyTest : public QObject {
  Q_OBJECT

 private slots:
  void inertiaAndSolutionsMatchDenseOnes() {
    Random random(1);
    for (const std::size_t cameras : {2, 3, 5, 9, 17, 33, 50, 97, 160}) {
      for (const std::size_t extra : {std::size_t{0}, cameras / 3, 3 * cameras, cameras * cameras / 3}) {
        checkAgainstDense<1>(random, {.cameras = cameras, .extra_edges = extra});
        checkAgainstDense<3>(random, {.cameras = cameras, .extra_edges = extra});
      }
    }
    checkAgainstDense<1>(random, {.cameras = 700, .extra_edges = 4000});
  }

  void theErrorBoundCoversAFactorisationThatRoundingLetThrough() {
    // L is singular, so L − εI has an eigenvalue of −ε. If it factors anyway, the bound must cover that.
    Random random(2);
    const detail::Interrupt never;
    int let_through = 0;
    for (int trial = 0; trial < 200; ++trial) {
      detail::Workspace workspace(sampleGraph(random, {.cameras = 30, .extra_edges = 100}), {}, never);
      auto factor = workspace.newFactor<1>();
      for (const double epsilon : {1e-16, 5e-16, 1e-15, 1e-14}) {
        if (!factor.factor(workspace.laplacian(), -epsilon, NegativePivots::None, never)) continue;
        ++let_through;
        const detail::BackwardError error = factor.backwardError();
        QVERIFY(error.norm >= epsilon && error.norm < 1e-11);
        QVERIFY(error.absolute_sum >= 30 * epsilon);
      }
    }
    QVERIFY(let_through > 10);
  }

  void theErrorBoundCoversRepeatedPairs() {
    // The couplings add up to −2, so an eigenvalue is −1. Added in order they give 0.
    const detail::Interrupt never;
    detail::Workspace workspace({2, {{0, 1}, {0, 1}, {0, 1}}}, {}, never);
    BlockMatrix<1> matrix(workspace.pattern());
    matrix.couplings = {{1e17}, {-2}, {-1e17}};
    auto factor = workspace.newFactor<1>();
    QVERIFY(factor.factor(matrix, 1, NegativePivots::None, never));
    QVERIFY(factor.backwardError().norm >= 2 && factor.backwardError().absolute_sum >= 4);
  }

  void oneThreadGivesTheSameBits() {
    Random random(3);
    const detail::Interrupt never;
    detail::Workspace workspace(sampleGraph(random, {.cameras = 1500, .extra_edges = 2500}), {}, never);
    const BlockMatrix<3> matrix = randomMatrix<3>(random, workspace.pattern());
    const Vectors right = randomVectors(random, 4500, 19);
    const auto solved = [&] {
      auto factor = workspace.newFactor<3>();
      return factor.factor(matrix, 60, NegativePivots::None, never) ? factor.solve(right) : Vectors();
    };
    const Vectors on_all = solved();
    Vectors on_one;
    parallelFor(2, [&](std::size_t task) {
      if (task == 0) on_one = solved();  // nested, and so on one thread
    });
    QCOMPARE(on_all.rows(), 4500U);
    QVERIFY(std::equal(on_all[0], on_all[4500], std::as_const(on_one)[0]));
  }

  void stopsWhenAsked() {
    std::stop_source source;
    const detail::Interrupt interrupt(source.get_token());
    detail::Workspace workspace(completeGraph(200), {}, interrupt);
    auto factor = workspace.newFactor<1>();
    source.request_stop();
    QVERIFY_THROWS_EXCEPTION(Cancelled,
                             factor.factor(workspace.laplacian(), 1, NegativePivots::None, interrupt));
  }
};

ROTASCOPE_TEST(CholeskyTest);

}  // namespace rotascope::test

#include "cholesky_test.moc"
