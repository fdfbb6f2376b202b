#include "rotascope/io/detail/matching.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <set>
#include <unordered_map>

#include "rotascope/io/detail/poses.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/quantile.h"

namespace rotascope::io {
namespace {

std::size_t countMatches(const CameraMatches& matches) {
  return matches.size() - std::ranges::count(matches, std::optional<CameraIndex>());
}

/// "left/A.JPG" gives "a".
std::string bareName(std::string_view name) {
  name.remove_prefix(name.find_last_of("/\\") + 1);
  const std::size_t dot = name.rfind('.');
  const bool has_extension =
      dot != std::string_view::npos && dot + 1 < name.size() && !isDigit(name[dot + 1]);
  return lowercase(has_extension ? name.substr(0, dot) : name);
}

/// Matches the cameras whose keys are equal and occur once on each side.
CameraMatches matchByKey(const Scene& scene, const Scene& model, std::string (*key)(std::string_view)) {
  const auto index = [&](const Scene& cameras) {
    std::unordered_map<std::string, std::optional<CameraIndex>> by_key;
    for (CameraIndex camera = 0; camera < cameras.graph.cameraCount(); ++camera) {
      const auto [entry, is_new] = by_key.try_emplace(key(cameras.cameraLabel(camera)), camera);
      if (!is_new) entry->second.reset();
    }
    return by_key;
  };
  const auto of_model = index(model);
  CameraMatches matches(scene.graph.cameraCount());
  for (const auto& [name, camera] : index(scene)) {
    const auto found = of_model.find(name);
    if (camera && found != of_model.end()) matches[*camera] = found->second;
  }
  return matches;
}

CameraMatches matchById(const Scene& scene, const Scene& model, std::vector<std::string>& warnings) {
  const auto shifted = [&](std::int64_t shift) {
    CameraMatches matches;
    for (const CameraId id : scene.graph.ids()) matches.push_back(model.graph.indexOf(id + shift));
    return matches;
  };
  const auto misfit_rad = [&](const CameraMatches& matches) {
    return typicalMisfitRad(scene, matchedValues(model.file_rotations, matches));
  };
  CameraMatches direct = shifted(0);
  // MATLAB and COLMAP count from 1, most others from 0. Both the ids and the edges must speak for a shift.
  for (const std::int64_t shift : {1, -1}) {
    CameraMatches other = shifted(shift);
    if (countMatches(other) <= countMatches(direct) || misfit_rad(other) >= misfit_rad(direct)) continue;
    warnings.push_back(std::string("Its ids are taken to be the graph's ") + (shift > 0 ? "plus" : "minus") +
                       " 1, since more cameras match and the edges fit better that way.");
    return other;
  }
  return direct;
}

CameraMatches matchByOrder(const Scene& scene, const Model& model) {
  const std::size_t count = scene.graph.cameraCount();
  if (model.cameras.graph.cameraCount() != count) {
    throw InputError(model.path, "its lines name no cameras, so there must be one for each of the graph's " +
                                     countText(count, "camera") + ", and there are " +
                                     std::to_string(model.cameras.graph.cameraCount()));
  }
  CameraMatches matches(count);
  std::iota(matches.begin(), matches.end(), CameraIndex{0});
  return matches;
}

/// The scene's own, or else those in names such as "1403636579763555584.png" or "1305031102.175304.png".
std::vector<std::optional<double>> timesOf(const Scene& scene) {
  if (!scene.times_s.empty()) return scene.times_s;
  // September 2001. Smaller numbers count frames.
  constexpr double kEarliestStamp = 1e9;
  std::vector<std::optional<double>> times_s;
  for (const std::string& name : scene.camera_names) {
    const std::optional<double> stamp = parseNumber(bareName(name));
    if (!stamp || !std::isfinite(*stamp) || *stamp < kEarliestStamp) return {};
    times_s.emplace_back(secondsOf(*stamp));
  }
  return times_s;
}

CameraMatches matchByTime(const Scene& scene, const Scene& model) {
  // As in the TUM benchmark's own tools.
  constexpr double kMostSecondsApart = 0.02;
  const std::vector<std::optional<double>> wanted = timesOf(scene);
  if (wanted.empty() || (!scene.times_s.empty() && !hasDistinctTimes(scene))) return {};
  std::map<double, CameraIndex> offered;
  for (CameraIndex camera = 0; const std::optional<double>& time_s : timesOf(model)) {
    if (time_s) offered[*time_s] = camera;
    ++camera;
  }
  CameraMatches matches(wanted.size());
  for (std::size_t camera = 0; camera < wanted.size(); ++camera) {
    const std::optional<double>& time_s = wanted[camera];
    if (!time_s) continue;
    double nearest = kMostSecondsApart;
    for (auto pose = offered.lower_bound(*time_s - nearest);
         pose != offered.end() && std::abs(pose->first - *time_s) <= nearest; ++pose) {
      nearest = std::abs(pose->first - *time_s);
      matches[camera] = pose->second;
    }
  }
  return matches;
}

/// Whole numbers in a column of times are ids in some files, and seconds in others.
CameraMatches matchByIdOrOrder(const Scene& scene, const Model& model, std::vector<std::string>& warnings) {
  const Scene& cameras = model.cameras;
  std::vector<std::string> about_ids;
  CameraMatches matches = matchById(scene, cameras, about_ids);
  if (timesAreIds(cameras) && countMatches(matches) < matches.size()) {
    const auto misfit_rad = [&](const CameraMatches& tried) {
      return typicalMisfitRad(scene, matchedValues(cameras.file_rotations, tried));
    };
    if (cameras.graph.cameraCount() == matches.size() &&
        misfit_rad(matchByOrder(scene, model)) < misfit_rad(matches)) {
      warnings.emplace_back(
          "Its lines were matched in order, since the edges fit better than with its times as ids.");
      return matchByOrder(scene, model);
    }
    if (countMatches(matches) < cameras.graph.cameraCount())
      warnings.emplace_back("Its times are whole numbers, and were taken for the graph's ids.");
  }
  warnings.insert(warnings.end(), about_ids.begin(), about_ids.end());
  return matches;
}

}  // namespace

double typicalMisfitRad(const Scene& scene, const PartialRotations& rotations) {
  constexpr std::size_t kEnoughEdges = 5000;
  std::vector<double> angles_rad;
  for (const Edge& edge : scene.graph.edges()) {
    const std::optional<Rotation>& world_from_i = rotations[edge.i];
    const std::optional<Rotation>& world_from_j = rotations[edge.j];
    if (!world_from_i || !world_from_j) continue;
    angles_rad.push_back(angleBetweenRad(*world_from_i * edge.i_from_j, *world_from_j));
    if (angles_rad.size() == kEnoughEdges) break;
  }
  return angles_rad.empty() ? std::numeric_limits<double>::infinity() : medianOf(std::move(angles_rad));
}

bool hasDistinctTimes(const Scene& scene) {
  std::set<double> seen;
  for (const std::optional<double>& time_s : scene.times_s) {
    if (time_s && !seen.insert(*time_s).second) return false;
  }
  return !seen.empty();
}

bool timesAreIds(const Scene& scene) {
  return std::ranges::equal(scene.times_s, scene.graph.ids(), {}, {},
                            [](CameraId id) { return std::optional(secondsOf(static_cast<double>(id))); });
}

CameraMatches matchCameras(const Scene& scene, const Model& model, std::vector<std::string>& warnings) {
  const Scene& cameras = model.cameras;
  const bool has_names = !cameras.camera_names.empty();
  const bool by_name = model.keys == CameraKeys::Names || (has_names && !scene.camera_names.empty());
  CameraMatches matches;
  if (has_names)
    matches = matchByKey(scene, cameras, [](std::string_view name) { return std::string(name); });
  if (countMatches(matches) == 0) {
    matches = matchByTime(scene, cameras);
    if (countMatches(matches) > 0) warnings.emplace_back("Its poses were matched by time.");
  }
  if (countMatches(matches) == 0) {
    if (model.keys == CameraKeys::Order) {
      matches = matchByOrder(scene, model);
    } else if (by_name) {
      warnings.emplace_back("Names were matched without their folders, extensions and case.");
      matches = matchByKey(scene, cameras, bareName);
    } else {
      matches = matchByIdOrOrder(scene, model, warnings);
    }
  }
  for (std::optional<CameraIndex>& match : matches) {
    if (match && !cameras.file_rotations[*match]) match.reset();
  }
  if (countMatches(matches) > 0) return matches;
  const auto first = [&](const Scene& of) {
    return by_name ? excerpt(of.cameraLabel(0)) : std::to_string(of.graph.ids()[0]);
  };
  throw InputError(model.path, std::string("none of its cameras is in the graph, by ") +
                                   (by_name ? "name" : "id") + ": its first is " + first(cameras) +
                                   " and the graph's is " + first(scene));
}

}  // namespace rotascope::io
