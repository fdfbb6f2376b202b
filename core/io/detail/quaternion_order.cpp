#include "rotascope/io/detail/quaternion_order.h"

#include <algorithm>
#include <array>

#include "rotascope/graph/adjacency.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

Rotation inOtherOrder(const Rotation& i_from_j, QuaternionSpelling as_read) {
  const auto [w, x, y, z] = as_read.is_j_from_i ? i_from_j.inverse() : i_from_j;
  const Rotation other = as_read.order == QuaternionOrder::Xyzw ? Rotation{x, y, z, w} : Rotation{z, w, x, y};
  return as_read.is_j_from_i ? other.inverse() : other;
}

}  // namespace

std::optional<QuaternionOrderHint> checkQuaternionOrder(const CameraGraph& graph,
                                                        QuaternionSpelling as_read) {
  constexpr std::size_t kMostEdges = 100'000;
  constexpr std::size_t kEnoughLoops = 1000;
  const std::span<const Edge> edges = graph.edges().first(std::min(graph.edgeCount(), kMostEdges));
  const Adjacency adjacency(CameraGraph(graph.cameraCount(), {edges.begin(), edges.end()}));

  // Both readings are chained along a breadth-first tree, and each edge beside the tree closes a loop.
  std::vector<std::optional<std::array<Rotation, 2>>> chained(graph.cameraCount());
  std::vector<bool> is_used(edges.size());
  std::array<double, 2> sums_rad{};
  std::size_t loops = 0;
  for (CameraIndex root = 0; root < graph.cameraCount() && loops < kEnoughLoops; ++root) {
    if (chained[root]) continue;
    chained[root] = std::array<Rotation, 2>();
    std::vector<CameraIndex> queue{root};
    for (std::size_t head = 0; head < queue.size() && loops < kEnoughLoops; ++head) {
      const CameraIndex from = queue[head];
      const std::array<Rotation, 2> here = chained[from].value_or(std::array<Rotation, 2>());
      for (const auto [to, e] : adjacency[from]) {
        if (is_used[e]) continue;
        is_used[e] = true;
        const Edge other{edges[e].i, edges[e].j, inOtherOrder(edges[e].i_from_j, as_read)};
        const std::array there{here[0] * measuredFrom(edges[e], from), here[1] * measuredFrom(other, from)};
        if (const auto& known = chained[to]) {
          ++loops;
          for (const int reading : {0, 1})
            sums_rad[reading] += angleBetweenRad(there[reading], (*known)[reading]);
        } else {
          chained[to] = there;
          queue.push_back(to);
        }
      }
    }
  }

  // Loops of misread quaternions miss by 126° on average, which leaves room for outliers. A few must be
  // stark.
  const double ratio = loops >= 5 ? 4 : 20;
  if (sums_rad[0] <= loops * toRadians(10) || sums_rad[0] < ratio * sums_rad[1]) return std::nullopt;
  const bool w_first = as_read.order == QuaternionOrder::Xyzw;
  return QuaternionOrderHint{w_first ? QuaternionOrder::Wxyz : QuaternionOrder::Xyzw,
                             std::string("The quaternions look w-") + (w_first ? "first" : "last") +
                                 ": a typical loop fails to close by " + degreesText(sums_rad[0] / loops) +
                                 " as read, but by " + degreesText(sums_rad[1] / loops) + " in that order."};
}

}  // namespace rotascope::io
