#include "rotascope/io/formats/detail/pose_audit.h"

#include <algorithm>
#include <utility>

#include "rotascope/io/text.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

constexpr Occurrence kOtherRecord{"Skipped", "record", "of another kind"};

/// By the words that tags use for priors, landmarks and the like.
bool holdsNoRelativeRotation(std::string_view tag) {
  return std::ranges::any_of(std::array{"VERTEX", "PARAMS", "PRIOR", "XY", "POINT", "LANDMARK", "RANGE",
                                        "BEARING", "PROJECT", "FIX"},
                             [&](const char* word) { return tag.find(word) != std::string_view::npos; });
}

}  // namespace

void PoseGraphAudit::beginFile(const std::filesystem::path& path) {
  file_names_.push_back(asUtf8(path.filename().string()));
  first_edges_.clear();
  repeated_edges_ = 0;
  has_started_over_ = false;
}

void PoseGraphAudit::startsOver(std::size_t line) {
  if (std::exchange(has_started_over_, true)) return;
  reading_.warnings.add(
      "The ids start over at line " + std::to_string(line) + " of " + file_names_.back() +
      ", as if a second graph began there. Equal ids were read as the same camera: if they are "
      "not, give each graph a file or ids of its own.");
}

void PoseGraphAudit::sawVertex(CameraIndex camera, std::size_t line) {
  file_of_vertex_.resize(std::max<std::size_t>(file_of_vertex_.size(), camera + std::size_t{1}));
  const std::size_t before = std::exchange(file_of_vertex_[camera], file_names_.size());
  // An incremental file may well correct its latest pose, but hardly its first.
  if (before == file_names_.size() && !first_edges_.empty() &&
      std::ranges::count(first_edges_[0], camera) > 0)
    startsOver(line);
  shared_vertices_ += before != 0 && before != file_names_.size();
}

void PoseGraphAudit::sawEdge(CameraIndex i, CameraIndex j, std::size_t line) {
  // A repeated pair is a further measurement. So many different ones in the same order are no chance.
  constexpr std::size_t kTellingRun = 4;
  const std::array pair{i, j};
  if (first_edges_.size() < kTellingRun) {
    if (std::ranges::count(first_edges_, pair) == 0) first_edges_.push_back(pair);
    return;
  }
  repeated_edges_ = pair == first_edges_[repeated_edges_ % kTellingRun] ? repeated_edges_ + 1 : 0;
  if (repeated_edges_ == 1) repeat_line_ = line;
  if (repeated_edges_ == kTellingRun) startsOver(repeat_line_);
}

void PoseGraphAudit::skipped(std::string_view tag, const Line& rest) {
  // Two ids and at least a 2D pose.
  const std::vector<std::string_view> fields = rest.restFields(5);
  if (fields.size() == 5 && !holdsNoRelativeRotation(tag)) {
    const std::optional<CameraId> first = parseWholeNumber(fields[0]);
    const std::optional<CameraId> second = parseWholeNumber(fields[1]);
    if (first && second) return unread_.push_back({{*first, *second}, rest.number(), excerpt(tag)});
  }
  reading_.warnings.count(kOtherRecord, rest.number(), excerpt(tag));
}

void PoseGraphAudit::finish() {
  for (const auto& [ids, line, tag] : unread_) {
    const bool joins_cameras = reading_.scene.find(ids[0]) && reading_.scene.find(ids[1]);
    reading_.warnings.count(joins_cameras
                                ? Occurrence{"THE GRAPH IS INCOMPLETE, and any verdict is about the rest "
                                             "alone. Could not read",
                                             "record", "between two cameras"}
                                : kOtherRecord,
                            line, tag);
  }
  if (shared_vertices_ > 0) {
    reading_.warnings.add("The merged files repeat the vertices of " + countText(shared_vertices_, "camera") +
                          ". Equal ids were read as the same camera, so each robot needs ids of its own.");
  }
}

}  // namespace rotascope::io
