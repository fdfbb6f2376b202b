#include "rotascope/twoview/focal_lengths.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "rotascope/support/quantile.h"
#include "rotascope/twoview/detail/focal_fit.h"
#include "rotascope/twoview/detail/fundamental.h"

namespace rotascope {
namespace twoview {
namespace {

/// Fits the free cameras from their present estimates: those that are `apart` each on its own, and the others
/// of a kind together.
std::vector<FocalEstimate> fitKinds(std::span<const FocalCamera> cameras, std::span<const FocalPair> pairs,
                                    const std::vector<bool>& apart, std::vector<FocalEstimate> estimates,
                                    const std::stop_token& stop) {
  std::map<std::pair<bool, std::size_t>, std::size_t> known_groups;
  std::vector<std::size_t> groups(cameras.size());
  std::vector<FocalEstimate> starts;
  for (std::size_t camera = 0; camera < cameras.size(); ++camera) {
    if (!cameras[camera].is_free) continue;
    const auto [entry, is_new] = known_groups.try_emplace(
        {apart[camera], apart[camera] ? camera : cameras[camera].kind}, starts.size());
    if (is_new) starts.push_back(estimates[camera]);
    groups[camera] = entry->second;
  }
  const std::vector<FocalEstimate> found = fitFocalGroups(cameras, pairs, groups, starts, stop);
  for (std::size_t camera = 0; camera < cameras.size(); ++camera) {
    if (cameras[camera].is_free) estimates[camera] = found[groups[camera]];
  }
  return estimates;
}

/// The members of a kind whose own estimates clearly differ from the rest, or all where many do, as under a
/// zoom lens.
std::vector<std::size_t> differingMembers(const std::vector<std::size_t>& members,
                                          std::span<const FocalEstimate> own) {
  // What the lens model lacks moves one image's estimate by a few percent.
  constexpr double kLeastDifference = 0.05;
  std::vector<double> factors;
  factors.reserve(members.size());
  for (const std::size_t camera : members) factors.push_back(own[camera].factor);
  const double usual = medianOf(std::move(factors));
  std::vector<std::size_t> differing;
  for (const std::size_t camera : members) {
    if (std::abs(std::log(own[camera].factor / usual)) >
        std::max(4 * own[camera].error_within_kind, kLeastDifference))
      differing.push_back(camera);
  }
  return 4 * differing.size() > members.size() ? members : differing;
}

/// COLMAP gives each image its own camera by default, whether or not one lens took them all. So the cameras
/// are first fitted each on its own, to see which of a kind belong together.
std::vector<FocalEstimate> fitCameras(std::span<const FocalCamera> cameras, std::span<const FocalPair> pairs,
                                      const std::stop_token& stop) {
  std::map<std::size_t, std::vector<std::size_t>> kinds;
  for (std::size_t camera = 0; camera < cameras.size(); ++camera) {
    if (cameras[camera].is_free) kinds[cameras[camera].kind].push_back(camera);
  }
  std::vector<FocalEstimate> starts(cameras.size());
  std::vector<FocalEstimate> own = fitKinds(cameras, pairs, std::vector(cameras.size(), true), starts, stop);
  std::vector<bool> apart(cameras.size());
  bool any_together = false;
  for (const auto& [kind, members] : kinds) {
    const std::vector<std::size_t> differing = differingMembers(members, own);
    for (const std::size_t camera : differing) apart[camera] = true;
    any_together |= members.size() > differing.size() + 1;
  }
  return any_together ? fitKinds(cameras, pairs, apart, starts, stop) : own;
}

}  // namespace
}  // namespace twoview

TwoViewProblem twoViewProblem(const Lens& first, const Lens& second, std::span<const PixelMatch> matches) {
  TwoViewProblem problem{.max_error_rad = maxEpipolarErrorRad(first.focalPx(), second.focalPx())};
  for (const auto& [a, b] : matches) {
    const std::optional<Vector3> from_first = first.ray(a[0], a[1]);
    const std::optional<Vector3> from_second = second.ray(b[0], b[1]);
    if (from_first && from_second) problem.rays.push_back({*from_first, *from_second});
  }
  return problem;
}

std::vector<FocalEstimate> estimateFocalLengths(std::span<const FocalCamera> cameras,
                                                std::vector<FocalPair> pairs, const std::stop_token& stop) {
  for (FocalPair& pair : pairs) {
    const bool has_fundamental = !pair.is_planar && cameras[pair.first].lens.isPerspective() &&
                                 cameras[pair.second].lens.isPerspective();
    pair.fundamental =
        has_fundamental ? twoview::fundamentalFor(pair.matches, pair.fundamental) : std::nullopt;
  }
  return twoview::fitCameras(cameras, pairs, stop);
}

}  // namespace rotascope
