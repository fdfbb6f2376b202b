// Calls AMD, except where the factor is plainly full or plainly unaffordable.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/ordering.h"

#include <amd.h>

#include <array>

#include "rotascope/support/indices.h"

namespace rotascope::detail {
namespace {

/// A graph without repeated pairs or self-loops, in the arrays that AMD works in.
struct AmdGraph {
  std::vector<int> first;
  std::vector<int> lengths;
  std::vector<int> neighbours;
};

/// The graph of the groups, where `members` lists the nodes group by group.
AmdGraph graphOfGroups(const SparsityPattern& pattern, std::span<const NodeIndex> members,
                       std::span<const NodeIndex> group_of, std::size_t entry_count) {
  const int group_count = static_cast<int>(group_of[members.back()]) + 1;
  AmdGraph graph{std::vector<int>(group_count + 1), std::vector<int>(group_count), {}};
  graph.neighbours.reserve(entry_count + entry_count / 5 + 2 * group_count);
  std::vector<int> seen_from(group_count, -1);
  for (const NodeIndex node : members) {
    const int group = static_cast<int>(group_of[node]);
    seen_from[group] = group;
    for (const Link& link : pattern[node]) {
      const int other = static_cast<int>(group_of[link.node]);
      if (seen_from[other] == group) continue;
      seen_from[other] = group;
      graph.neighbours.push_back(other);
    }
    graph.first[group + 1] = static_cast<int>(graph.neighbours.size());
    graph.lengths[group] = graph.first[group + 1] - graph.first[group];
  }
  return graph;
}

Ordering minimumDegree(AmdGraph graph) {
  const int size = static_cast<int>(graph.lengths.size());
  const int used = static_cast<int>(graph.neighbours.size());
  graph.neighbours.resize(graph.neighbours.capacity());  // the spare room that AMD asks for
  std::vector<int> work(7 * std::size_t(size));
  const auto array = [&](std::size_t k) { return work.data() + k * size; };
  std::array<double, AMD_INFO> info{};
  amd_2(size, graph.first.data(), graph.neighbours.data(), graph.lengths.data(),
        static_cast<int>(graph.neighbours.size()), used, array(0), array(1), array(2), array(3), array(4),
        array(5), array(6), nullptr, info.data());
  return {.nodes = {array(2), array(3)}, .fill = {info[AMD_LNZ] + size, 2 * info[AMD_NMULTSUBS_LDL]}};
}

/// Contracting connected groups never makes a graph harder to factor, and AMD, which cannot be interrupted,
/// takes minutes on a huge random graph but moments on a contraction of it.
FillEstimate fillOfContraction(const SparsityPattern& pattern, std::size_t group_size,
                               std::size_t entry_count) {
  constexpr NodeIndex kNone = -1;
  std::vector<NodeIndex> group_of(pattern.nodeCount(), kNone);
  std::vector<NodeIndex> members;
  NodeIndex group = 0;
  for (NodeIndex seed = 0; seed < group_of.size(); ++seed) {
    if (group_of[seed] != kNone) continue;
    const std::size_t first = members.size();
    members.push_back(seed);
    group_of[seed] = group;
    for (std::size_t next = first; next < members.size(); ++next) {
      for (const Link& link : pattern[members[next]]) {
        if (group_of[link.node] != kNone || members.size() - first == group_size) continue;
        group_of[link.node] = group;
        members.push_back(link.node);
      }
    }
    ++group;
  }
  return minimumDegree(graphOfGroups(pattern, members, group_of, entry_count)).fill;
}

}  // namespace

Ordering orderNodes(const SparsityPattern& pattern, const FactorLimits& limits, std::size_t depth) {
  std::vector<NodeIndex> nodes = countFromZero(pattern.nodeCount());
  std::size_t entry_count = 0;
  for (const NodeIndex node : nodes) entry_count += pattern[node].size();

  // Ordering a graph this dense costs more than it saves.
  const auto size = static_cast<double>(nodes.size());
  if (4.0 * static_cast<double>(entry_count) >= size * size) {
    return {.nodes = std::move(nodes), .dense = true, .fill = {size * size / 2, size * size * size / 3}};
  }
  constexpr std::size_t kContractedSize = 25'000;
  const bool may_be_expander = depth * depth * depth < nodes.size();
  if (nodes.size() >= 2 * kContractedSize && may_be_expander) {
    const FillEstimate at_least = fillOfContraction(pattern, nodes.size() / kContractedSize, entry_count);
    if (!at_least.fits(limits, 1)) return {.fill = at_least};
  }
  return minimumDegree(graphOfGroups(pattern, nodes, nodes, entry_count));
}

}  // namespace rotascope::detail
