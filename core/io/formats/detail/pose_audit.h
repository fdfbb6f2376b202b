#pragma once

#include <array>
#include <string>
#include <vector>

#include "rotascope/io/detail/codec.h"

namespace rotascope::io {

/// Watches the records of pose graphs for what would make a result mean something else than it seems to.
class PoseGraphAudit {
 public:
  explicit PoseGraphAudit(const Reading& reading) : reading_(reading) {}

  /// The records that follow are of another file.
  void beginFile(const std::filesystem::path& path);
  void sawVertex(CameraIndex camera, std::size_t line);
  void sawEdge(CameraIndex i, CameraIndex j, std::size_t line);
  /// `rest` stands after the tag.
  void skipped(std::string_view tag, const Line& rest);

  /// Adds the warnings.
  void finish();

 private:
  struct Unread {
    std::array<CameraId, 2> ids{};
    std::size_t line = 0;
    std::string tag;
  };

  void startsOver(std::size_t line);

  const Reading& reading_;
  std::vector<std::string> file_names_;
  /// For each camera, the last file that gave it a vertex, counted from 1.
  std::vector<std::size_t> file_of_vertex_;
  std::size_t shared_vertices_ = 0;
  /// The file's first few edges, and how many of them the latest edges have repeated in order.
  std::vector<std::array<CameraIndex, 2>> first_edges_;
  std::size_t repeated_edges_ = 0;
  std::size_t repeat_line_ = 0;
  bool has_started_over_ = false;
  std::vector<Unread> unread_;
};

}  // namespace rotascope::io
