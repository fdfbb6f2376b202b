#include "rotascope/io/export.h"

#include <algorithm>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/scene/settings.h"

namespace rotascope {
namespace io {
namespace {

const Codec& outputCodec(const std::filesystem::path& path, const ExportOptions& options, bool for_solution) {
  const bool is_named = !options.format.empty();
  const Format* format = is_named ? findFormat(options.format) : formatForOutput(path, for_solution);
  if (format && format->can.writes()) return *findCodec(format->name);
  const std::string names = formatNames([](const FormatAbilities& can) { return can.writes(); });
  throw OutputError(path,
                    is_named ? "there is no output format " + excerpt(options.format) + "; there are " + names
                             : "the name does not say which format to write: end it in .g2o or .csv, or "
                               "choose an output format from " +
                                   names);
}

/// The rotations to write, in the frame of the scene's positions and points.
PartialRotations rotationsToWrite(const Scene& scene, std::span<const Rotation> solved) {
  const bool has_places = !scene.positions.empty() || !scene.points.empty();
  if (!solved.empty()) {
    const bool has_frame = has_places && !scene.frameRotations().empty();
    if (!has_frame) return {solved.begin(), solved.end()};
    const Rotations turned = inSceneFrame(scene, solved);
    return {turned.begin(), turned.end()};
  }
  PartialRotations own = scene.file_rotations.empty() ? scene.reference_rotations : scene.file_rotations;
  if (has_places && !scene.file_rotations.empty() && !scene.reference_rotations.empty()) {
    const Rotations turned = inSceneFrame(scene, completeRotations(scene.graph, own));
    for (std::size_t camera = 0; camera < own.size(); ++camera) {
      if (own[camera]) own[camera] = turned[camera];
    }
  }
  own.resize(scene.graph.cameraCount());
  return own;
}

bool isReweighted(const Scene& scene, const CameraGraph& solved) {
  return !std::ranges::all_of(solved.edges(), [](const Edge& edge) { return edge.weight == 1; }) &&
         !std::ranges::equal(solved.edges(), scene.file_weights, {}, &Edge::weight);
}

}  // namespace

}  // namespace io

std::vector<std::string> exportScene(const std::filesystem::path& path, const Scene& scene,
                                     const CameraGraph& solved, std::span<const Rotation> rotations,
                                     const ExportOptions& options, const std::stop_token& stop) {
  const std::size_t camera_count = scene.graph.cameraCount();
  if (solved.cameraCount() != camera_count || solved.edgeCount() != scene.graph.edgeCount() ||
      (!rotations.empty() && rotations.size() != camera_count)) {
    throw std::invalid_argument("the graph or the rotations to export are not the scene's");
  }
  const io::Codec& codec = io::outputCodec(path, options, !rotations.empty() || solved.edgeCount() == 0);
  io::Warnings warnings;
  const io::Writing writing{
      path,     scene, solved, io::rotationsToWrite(scene, rotations), io::isReweighted(scene, solved),
      warnings, stop};

  const FormatAbilities& can = codec.format.can;
  const bool has_rotations = std::ranges::any_of(writing.rotations, &std::optional<Rotation>::has_value);
  if (!(can.writes_rotations && has_rotations) && !(can.writes_graph && solved.edgeCount() > 0)) {
    throw OutputError(path,
                      std::string(codec.format.title) +
                          (can.writes_graph ? " needs edges, and there are none"
                                            : " needs rotations, and there are none: solve the graph first"));
  }
  codec.write(writing);
  return warnings.sentences();
}

void checkExport(const std::filesystem::path& path, const ExportOptions& options) {
  std::error_code ignored;
  if (io::outputCodec(path, options, true).format.can.writes_folder) {
    const std::filesystem::path folder = path.has_filename() ? path : path.parent_path();
    const AtomicFile never_committed(exists(folder, ignored) ? folder / "images.txt" : folder);
  } else if (!is_fifo(path, ignored)) {
    // Opening and closing a pipe would end its reader.
    const AtomicFile never_committed(path);
  }
}

}  // namespace rotascope
