// Where the data cannot decide: docs/consistency.md, "Cameras in doubt".

#include "rotascope/consistency/detail/doubts.h"

#include <algorithm>
#include <map>

#include "rotascope/consistency/detail/odometry.h"
#include "rotascope/consistency/detail/votes.h"

namespace rotascope::detail {
namespace {

/// The share of the edges of a role that the selection rejects.
double falseShareOf(const ComponentData& data, const Selection& selection, EdgeRole role) {
  double count = 0;
  double rejected = 0;
  for (EdgeIndex e = 0; e < data.roles.size(); ++e) {
    if (data.roles[e] != role) continue;
    ++count;
    if (!selection.kept[e]) ++rejected;
  }
  return rejected / std::max(count, 1.0);
}

/// The kept edges that are true beyond reasonable doubt.
EdgeMask confirmedEdges(const ComponentData& data, const Workspace& whole, const Selection& selection) {
  constexpr double kConfirmingOdds = 50;
  // A rejected edge is a rival of the bridges on its loop: one of them could be the false edge in its place.
  // Against odometry only odometry counts, or a whole run of loops, or most of them.
  const bool all_count = !data.has_odometry || leavesOdometryUnproven(data, selection);
  EdgeMask with_rivals = all_count ? EdgeMask(data.roles.size(), 1) : LoopRuns(data, selection).in_run;
  const EdgeMask inverted = fitWhenInverted(data, selection);
  for (EdgeIndex e = 0; e < with_rivals.size(); ++e) {
    if (inverted[e]) with_rivals[e] = 0;  // its inverse confirms the bridges
    with_rivals[e] |= static_cast<char>(selection.kept[e] || data.roles[e] == EdgeRole::Odometry);
  }
  const EdgeMask bridges = bridgesAmong(whole.adjacency(), selection.kept);
  const EdgeMask unrivalled_odometry = bridgesAmong(whole.adjacency(), with_rivals);
  const EdgeMask unrivalled = bridgesAmong(whole.adjacency(), EdgeMask(with_rivals.size(), 1));
  const double false_odometry = falseShareOf(data, selection, EdgeRole::Odometry);
  const double false_others = falseShareOf(data, selection, EdgeRole::Ordinary);

  EdgeMask confirmed(with_rivals.size());
  for (EdgeIndex e = 0; e < confirmed.size(); ++e) {
    if (!selection.kept[e]) continue;
    const bool odometry = data.roles[e] == EdgeRole::Odometry;
    const bool rivalled = bridges[e] && !(odometry ? unrivalled_odometry : unrivalled)[e];
    const double share = odometry ? false_odometry : false_others;
    const double ratio = bridges[e] ? 1 : selection.likelihoodRatio(e);
    confirmed[e] = static_cast<char>(data.roles[e] == EdgeRole::Trusted ||
                                     (!rivalled && ratio * (1 - share) >= kConfirmingOdds * share));
  }
  return confirmed;
}

/// What the confirmed edges leave outside their largest component.
std::vector<DoubtfulGroup> detachedGroups(const ComponentData& data, const Workspace& whole,
                                          const Selection& selection) {
  const EdgeMask confirmed = confirmedEdges(data, whole, selection);
  CameraGroups blocks(data.graph, confirmed);
  const CameraIndex main = blocks.rootOfLargest();
  const auto settled = [&](CameraIndex camera) { return blocks.rootOf(camera) == main; };
  const std::span<const Edge> edges = data.graph.edges();
  CameraGroups detached(whole.cameraCount());
  for (EdgeIndex e = 0; e < edges.size(); ++e) {
    if (selection.kept[e] && !settled(edges[e].i) && !settled(edges[e].j))
      detached.join(edges[e].i, edges[e].j);
  }
  std::map<CameraIndex, DoubtfulGroup> by_root;
  for (CameraIndex camera = 0; camera < whole.cameraCount(); ++camera) {
    if (!settled(camera)) by_root[detached.rootOf(camera)].cameras.push_back(camera);
  }
  std::vector<DoubtfulGroup> groups;
  for (auto& [root, group] : by_root) {
    std::size_t kept_leaving = 0;
    std::size_t rejected_leaving = 0;
    for (const CameraIndex camera : group.cameras) {
      for (const auto [other, e] : whole.adjacency()[camera]) {
        if (blocks.rootOf(other) != blocks.rootOf(camera)) group.edges.push_back(e);
        if (detached.rootOf(other) != root) ++(selection.kept[e] ? kept_leaving : rejected_leaving);
      }
    }
    if (kept_leaving > 1 || rejected_leaving == 0) {
      group.reason = CameraDoubt::UncheckedEdges;
    } else if (rejected_leaving == 1) {
      group.reason = CameraDoubt::EdgesInSeries;
    } else {
      group.reason = group.cameras.size() == 1 ? CameraDoubt::EdgesDisagree : CameraDoubt::RivalsRejected;
    }
    groups.push_back(std::move(group));
  }
  std::ranges::stable_sort(groups, std::greater(),
                           [](const DoubtfulGroup& group) { return group.cameras.size(); });
  return groups;
}

/// The cameras that keep under a quarter of their edges, where the graph's share of false edges cannot
/// explain that. The few that agree may well share one error.
void addOutvotedCameras(const ComponentData& data, const Workspace& whole, const Selection& selection,
                        std::vector<DoubtfulGroup>& groups) {
  constexpr double kMostKeptShare = 0.25;
  const double expected = 1 - falseShareOf(data, selection, EdgeRole::Ordinary);
  const double log_chance_limit = std::log(0.01 / static_cast<double>(whole.cameraCount()));
  for (CameraIndex camera = 0; camera < whole.cameraCount(); ++camera) {
    DoubtfulGroup group{CameraDoubt::EdgesDisagree, {camera}};
    double kept = 0;
    bool held = false;
    for (const Neighbour& neighbour : whole.adjacency()[camera]) {
      kept += selection.kept[neighbour.edge];
      held |= isProtected(data, selection, neighbour.edge);
    }
    const auto count = static_cast<double>(whole.adjacency()[camera].size());
    const double share = kept / count;
    if (held || share >= std::min(kMostKeptShare, expected)) continue;
    // Chernoff's bound on the binomial tail.
    const double log_chance =
        count * (share * std::log(expected / share) + (1 - share) * std::log((1 - expected) / (1 - share)));
    if (log_chance > log_chance_limit) continue;
    for (const Neighbour& neighbour : whole.adjacency()[camera]) {
      if (selection.kept[neighbour.edge]) group.edges.push_back(neighbour.edge);
    }
    groups.push_back(std::move(group));
  }
}

}  // namespace

std::vector<DoubtfulGroup> unsettledGroups(const ComponentData& data, const Workspace& whole,
                                           const Selection& selection) {
  if (std::ranges::count(selection.kept, 0) == 0) return {};
  std::vector<DoubtfulGroup> groups = detachedGroups(data, whole, selection);
  for (DoubtfulGroup& group : contestedGroups(data, whole, selection)) groups.push_back(std::move(group));
  addOutvotedCameras(data, whole, selection, groups);
  return groups;
}

CameraGroups commonParts(const ComponentData& data, const Selection& one, const Selection& other) {
  EdgeMask both = one.kept;
  for (EdgeIndex e = 0; e < both.size(); ++e) both[e] &= other.kept[e];
  return {data.graph, both};
}

std::optional<DoubtfulGroup> groupInDispute(const ComponentData& data, const Selection& chosen,
                                            const Selection& rival) {
  CameraGroups parts = commonParts(data, chosen, rival);
  const CameraIndex main = parts.rootOfLargest();
  DoubtfulGroup group{CameraDoubt::RivalRotation};
  double support = 0;
  double rival_support = 0;
  for (EdgeIndex e = 0; const Edge& edge : data.graph.edges()) {
    if (chosen.kept[e] != rival.kept[e] && parts.rootOf(edge.i) != parts.rootOf(edge.j)) {
      (chosen.kept[e] ? support : rival_support) += data.credibilityOf(e);
      group.edges.push_back(e);
    }
    ++e;
  }
  if (group.edges.empty() || rival_support < kContestedShare * support) return std::nullopt;
  for (CameraIndex camera = 0; camera < data.graph.cameraCount(); ++camera) {
    if (parts.rootOf(camera) != main) group.cameras.push_back(camera);
  }
  return group;
}

void makeDisjoint(std::size_t camera_count, std::vector<DoubtfulGroup>& groups) {
  std::vector<char> listed(camera_count);
  for (DoubtfulGroup& group : groups) {
    std::erase_if(group.cameras, [&](CameraIndex camera) { return std::exchange(listed[camera], 1) != 0; });
    std::ranges::sort(group.cameras);
    std::ranges::sort(group.edges);
    group.edges.erase(std::unique(group.edges.begin(), group.edges.end()), group.edges.end());
  }
  std::erase_if(groups, [](const DoubtfulGroup& group) { return group.cameras.empty(); });
}

}  // namespace rotascope::detail
