#include "rotascope/detail/linalg/ordering.h"

#include <amd.h>

#include <array>

#include "rotascope/support/indices.h"

namespace rotascope::detail {
namespace {

/// A graph without repeated pairs or self-loops, in the arrays that AMD works in.
struct Pattern {
  std::vector<int> first;
  std::vector<int> lengths;
  std::vector<int> neighbours;
};

/// The graph of the groups, where `members` lists the cameras group by group.
Pattern patternOfGroups(const Adjacency& adjacency, std::span<const CameraIndex> members,
                        std::span<const CameraIndex> group_of, std::size_t entry_count) {
  const int group_count = static_cast<int>(group_of[members.back()]) + 1;
  Pattern pattern{std::vector<int>(group_count + 1), std::vector<int>(group_count), {}};
  pattern.neighbours.reserve(entry_count + entry_count / 5 + 2 * group_count);
  std::vector<int> seen_from(group_count, -1);
  for (const CameraIndex camera : members) {
    const int group = static_cast<int>(group_of[camera]);
    seen_from[group] = group;
    for (const Neighbour& neighbour : adjacency[camera]) {
      const int other = static_cast<int>(group_of[neighbour.camera]);
      if (seen_from[other] == group) continue;
      seen_from[other] = group;
      pattern.neighbours.push_back(other);
    }
    pattern.first[group + 1] = static_cast<int>(pattern.neighbours.size());
    pattern.lengths[group] = pattern.first[group + 1] - pattern.first[group];
  }
  return pattern;
}

Ordering minimumDegree(Pattern pattern) {
  const int size = static_cast<int>(pattern.lengths.size());
  const int used = static_cast<int>(pattern.neighbours.size());
  pattern.neighbours.resize(pattern.neighbours.capacity());  // the spare room that AMD asks for
  std::vector<int> work(7 * std::size_t(size));
  const auto array = [&](std::size_t k) { return work.data() + k * size; };
  std::array<double, AMD_INFO> info{};
  amd_2(size, pattern.first.data(), pattern.neighbours.data(), pattern.lengths.data(),
        static_cast<int>(pattern.neighbours.size()), used, array(0), array(1), array(2), array(3), array(4),
        array(5), array(6), nullptr, info.data());
  return {.cameras = {array(2), array(3)}, .fill = {info[AMD_LNZ] + size, 2 * info[AMD_NMULTSUBS_LDL]}};
}

/// Contracting connected groups never makes a graph harder to factor, and AMD, which cannot be interrupted,
/// takes minutes on a huge random graph but moments on a contraction of it.
FillEstimate fillOfContraction(const Adjacency& adjacency, std::size_t group_size, std::size_t entry_count) {
  constexpr CameraIndex kNone = -1;
  std::vector<CameraIndex> group_of(adjacency.cameraCount(), kNone);
  std::vector<CameraIndex> members;
  CameraIndex group = 0;
  for (CameraIndex seed = 0; seed < group_of.size(); ++seed) {
    if (group_of[seed] != kNone) continue;
    const std::size_t first = members.size();
    members.push_back(seed);
    group_of[seed] = group;
    for (std::size_t next = first; next < members.size(); ++next) {
      for (const Neighbour& neighbour : adjacency[members[next]]) {
        if (group_of[neighbour.camera] != kNone || members.size() - first == group_size) continue;
        group_of[neighbour.camera] = group;
        members.push_back(neighbour.camera);
      }
    }
    ++group;
  }
  return minimumDegree(patternOfGroups(adjacency, members, group_of, entry_count)).fill;
}

}  // namespace

Ordering orderCameras(const Adjacency& adjacency, const FactorLimits& limits, std::size_t depth) {
  std::vector<CameraIndex> cameras = countFromZero(adjacency.cameraCount());
  std::size_t entry_count = 0;
  for (const CameraIndex camera : cameras) entry_count += adjacency[camera].size();

  // Ordering a graph this dense costs more than it saves.
  const auto size = static_cast<double>(cameras.size());
  if (4.0 * static_cast<double>(entry_count) >= size * size) {
    return {.cameras = std::move(cameras), .dense = true, .fill = {size * size / 2, size * size * size / 3}};
  }
  constexpr std::size_t kContractedSize = 25'000;
  const bool may_be_expander = depth * depth * depth < cameras.size();
  if (cameras.size() >= 2 * kContractedSize && may_be_expander) {
    const FillEstimate at_least = fillOfContraction(adjacency, cameras.size() / kContractedSize, entry_count);
    if (!at_least.fits(limits, 1)) return {.fill = at_least};
  }
  return minimumDegree(patternOfGroups(adjacency, cameras, cameras, entry_count));
}

}  // namespace rotascope::detail
