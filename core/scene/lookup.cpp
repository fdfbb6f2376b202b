#include "rotascope/scene/lookup.h"

#include <algorithm>
#include <charconv>

namespace rotascope {

std::optional<CameraIndex> cameraNamed(const Scene& scene, std::string_view text) {
  // Reports set blanks around the dash between two names.
  const auto trimmed = [](std::string_view name) {
    name.remove_prefix(std::min(name.find_first_not_of(' '), name.size()));
    return name.substr(0, name.find_last_not_of(' ') + 1);
  };
  text = trimmed(text);
  if (text.empty()) return std::nullopt;
  if (const auto named = std::ranges::find(scene.camera_names, text, trimmed);
      named != scene.camera_names.end()) {
    return static_cast<CameraIndex>(named - scene.camera_names.begin());
  }
  CameraId id = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), id);
  return error == std::errc() && end == text.data() + text.size() ? scene.graph.indexOf(id) : std::nullopt;
}

std::vector<EdgeIndex> edgesNamed(const Scene& scene, std::string_view text) {
  std::vector<EdgeIndex> edges;
  // Names may hold dashes themselves, so each is tried as the one between them.
  for (const std::string_view dash : {"-", "–"}) {
    for (std::size_t at = text.find(dash); at != std::string_view::npos && edges.empty();
         at = text.find(dash, at + 1)) {
      const std::optional<CameraIndex> first = cameraNamed(scene, text.substr(0, at));
      const std::optional<CameraIndex> second = cameraNamed(scene, text.substr(at + dash.size()));
      if (!first || !second) continue;
      for (EdgeIndex e = 0; const Edge& edge : scene.graph.edges()) {
        if (std::minmax(edge.i, edge.j) == std::minmax(*first, *second)) edges.push_back(e);
        ++e;
      }
    }
  }
  return edges;
}

}  // namespace rotascope
