// The tuned kernels on points of the relaxation, tested against edge_terms.h.
// See docs/theory.md, "The staircase".
#include "rotascope/duality/frames.h"

#include <algorithm>

#include "rotascope/duality/edge_terms.h"
#include "rotascope/geometry/matrix3.h"
#include "rotascope/geometry/square_root.h"
#include "rotascope/graph/adjacency.h"
#include "rotascope/linalg/simd.h"

namespace rotascope::detail {
namespace {

ROTASCOPE_INLINE inline double rowDot(const double* a, const double* b, std::size_t stride) {
  Quad sum{};
  for (std::size_t k = 0; k < stride; k += 4) sum += load(a + k) * load(b + k);
  return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

ROTASCOPE_INLINE inline void subtractRow(double* from, double factor, const double* row, std::size_t stride) {
  for (std::size_t k = 0; k < stride; k += 4) store(from + k, load(from + k) - factor * load(row + k));
}

/// V ← (V Vᵀ)^(−½) V on a camera's rows. Returns whether they were so nearly orthonormal that they now are.
template <int Rows>
ROTASCOPE_INLINE inline bool whitenRows(double* rows, std::size_t stride) {
  // On ‖V Vᵀ − I‖²: below the first, three terms of the series of the inverse root beat the closed form.
  // Below the second, their cubic error is under the rounding error.
  constexpr double kSeriesRange = 1e-4;
  constexpr double kSeriesIsExact = 2e-11;
  Matrix3 excess;
  double size_squared = 0;
#pragma GCC unroll 9
  for (int k = 0; k < 9; ++k) {
    excess[k] = k % 3 >= Rows || k / 3 >= Rows ? 0
                : k % 3 < k / 3
                    ? excess[k % 3 * 3 + k / 3]
                    : rowDot(rows + k / 3 * stride, rows + k % 3 * stride, stride) - (k % 4 == 0 ? 1 : 0);
    size_squared += excess[k] * excess[k];
  }
  Matrix3 root = excess;
  if (size_squared < kSeriesRange) {
    root = product(excess, excess);
    for (int k = 0; k < 9; ++k) root[k] = 0.375 * root[k] - 0.5 * excess[k] + (k % 4 == 0 ? 1 : 0);
  } else {
    for (int k = 0; k < 9; k += 4) root[k] += 1;
    root = inverseSquareRoot(root);
  }
  for (std::size_t k = 0; k < stride; k += 4) {
    const Quad old[3]{load(rows + k), load(rows + stride + k),
                      Rows == 3 ? load(rows + 2 * stride + k) : Quad{}};
#pragma GCC unroll 3
    for (int r = 0; r < Rows; ++r) {
      store(rows + r * stride + k,
            root[3 * r] * old[0] + root[3 * r + 1] * old[1] + root[3 * r + 2] * old[2]);
    }
  }
  return size_squared < kSeriesIsExact;
}

template <int Rows>
void projectRows(const Frames& frames, Vectors& directions, std::span<Matrix3> symmetric_parts) {
  vectorized([&, stride = frames.stride()]<int>() ROTASCOPE_INLINE {
    for (std::size_t camera = 0; Rows * camera < frames.rows(); ++camera) {
      const double* v = frames[Rows * camera];
      double* u = directions[Rows * camera];
      Matrix3 part{};
#pragma GCC unroll 9
      for (int k = 0; k < 9; ++k) {
        if (k / 3 < Rows && k % 3 < Rows) part[k] = rowDot(u + k / 3 * stride, v + k % 3 * stride, stride);
      }
      part[1] = part[3] = (part[1] + part[3]) / 2;
      part[2] = part[6] = (part[2] + part[6]) / 2;
      part[5] = part[7] = (part[5] + part[7]) / 2;
#pragma GCC unroll 9
      for (int k = 0; k < 9; ++k) {
        if (k / 3 < Rows && k % 3 < Rows)
          subtractRow(u + k / 3 * stride, part[k], v + k % 3 * stride, stride);
      }
      if (!symmetric_parts.empty()) symmetric_parts[camera] = part;
    }
  });
}

template <int Rows>
bool whitenAll(Frames& frames) {
  return vectorized([&, stride = frames.stride()]<int>() ROTASCOPE_INLINE {
    for (std::size_t first = 0; first < frames.rows(); first += Rows) {
      int passes = 1;
      while (!whitenRows<Rows>(frames[first], stride)) {
        if (++passes > 4) return false;
      }
    }
    return true;
  });
}

}  // namespace

Frames framesOf(std::span<const Rotation> rotations, int frame_rows) {
  Frames frames(frame_rows * rotations.size(), frame_rows);
  for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
    const Matrix3 transposed = rotations[camera].inverse().matrix();
    for (int r = 0; r < frame_rows; ++r)
      std::copy_n(&transposed[3 * r], frame_rows, frames[frame_rows * camera + r]);
  }
  return frames;
}

void projectToTangent(const Frames& frames, Vectors& directions, std::span<Matrix3> symmetric_parts,
                      int frame_rows) {
  (frame_rows == 3 ? projectRows<3> : projectRows<2>)(frames, directions, symmetric_parts);
}

bool orthonormalizeRows(Frames& frames, int frame_rows) {
  return frame_rows == 3 ? whitenAll<3>(frames) : whitenAll<2>(frames);
}

BlockMatrix<3> negatedMeasurements(const CameraGraph& graph, const SparsityPattern& pattern) {
  BlockMatrix<3> matrix(pattern);
  std::ranges::transform(graph.edges(), matrix.couplings.begin(), edgeBlock);
  return matrix;
}

double relaxedCost(const CameraGraph& graph, const Frames& frames) {
  return relaxedCost(graph, negatedMeasurements(graph, Adjacency(graph).pattern()), frames);
}

double relaxedCost(const CameraGraph& graph, const BlockMatrix<3>& measurements, const Frames& frames) {
  return vectorized([&, edges = graph.edges(), stride = frames.stride()]<int>() ROTASCOPE_INLINE {
    Quad cost{};
    for (std::size_t e = 0; e < edges.size(); ++e) {
      const Matrix3& block = measurements.couplings[e];
      const double* from = frames[3 * std::size_t{edges[e].i}];
      const double* to = frames[3 * std::size_t{edges[e].j}];
      Quad squares{};
      for (std::size_t k = 0; k < stride; k += 4) {
#pragma GCC unroll 3
        for (int r = 0; r < 3; ++r) {
          const Quad difference = edges[e].weight * load(to + r * stride + k) + block[r] * load(from + k) +
                                  block[3 + r] * load(from + stride + k) +
                                  block[6 + r] * load(from + 2 * stride + k);
          squares += difference * difference;
        }
      }
      cost += squares * (1 / edges[e].weight);
    }
    return sumOf(cost);
  });
}

}  // namespace rotascope::detail
