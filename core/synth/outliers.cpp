#include "rotascope/synth/detail/outliers.h"

#include "rotascope/support/indices.h"

namespace rotascope::detail {

void randomiseEdges(Measurements& measured, double share, Random& random) {
  std::vector<Edge>& edges = measured.shape.edges;
  visitRandomly(countFromZero(edges.size()), shareOf(edges.size(), share), random, [&](EdgeIndex e) {
    edges[e].i_from_j = random.rotation();
    measured.false_edges.push_back(e);
  });
}

}  // namespace rotascope::detail
