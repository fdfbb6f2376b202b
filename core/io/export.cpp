#include "rotascope/io/export.h"

#include <algorithm>
#include <stdexcept>
#include <system_error>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/replacing.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/lists.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/indices.h"

namespace rotascope {
namespace io {
namespace {

const Codec& outputCodec(const std::filesystem::path& path, const ExportOptions& options, bool for_solution) {
  const bool is_named = !options.format.empty();
  const Format* format = is_named ? findFormat(options.format) : formatForOutput(path, for_solution);
  if (format && format->can.writes_folder && isStandardOutput(path))
    throw OutputError(path,
                      "a " + std::string(format->title) + " is a folder, and cannot go to standard output");
  if (format && format->can.writes()) return *findCodec(format->name);
  const std::string names = formatNames([](const FormatAbilities& can) { return can.writes(); });
  if (is_named)
    throw OutputError(path, "there is no output format " + excerpt(options.format) + "; there are " + names);
  if (isStandardOutput(path))
    throw OutputError(path, "standard output needs --output-format, with one of " + names);
  throw OutputError(path,
                    "the name does not say which format to write: end it in .g2o or .csv, or choose an "
                    "output format from " +
                        names);
}

bool isReweighted(const Scene& scene, const CameraGraph& solved) {
  return !std::ranges::all_of(solved.edges(), [](const Edge& edge) { return edge.weight == 1; }) &&
         !std::ranges::equal(solved.edges(), scene.file_weights, {}, &Edge::weight);
}

CameraGraph withOnly(const CameraGraph& graph, std::span<const EdgeIndex> kept) {
  std::vector edges(graph.edges().begin(), graph.edges().end());
  keepOnly(edges, kept);
  return {std::vector(graph.ids().begin(), graph.ids().end()), std::move(edges)};
}

/// Unlike an edit, this keeps a camera that loses all its edges.
Scene withOnly(Scene scene, std::span<const EdgeIndex> kept) {
  scene.graph = withOnly(scene.graph, kept);
  keepEdgeEntries(scene, kept);
  return scene;
}

const Codec& checkedCodec(const std::filesystem::path& path, const Scene& scene, bool has_rotations,
                          const ExportOptions& options) {
  const Codec& codec =
      outputCodec(path, options, (has_rotations && !options.keeps_poses) || scene.graph.edgeCount() == 0);
  if (std::error_code absent; scene.source && equivalent(path, scene.source->colmap.database, absent))
    throw OutputError(path, "this is the original database, which is never written: choose another name");
  refuseToReplace(scene.input_files, path, codec.format.name);
  if (!scene.has_measurements && !codec.format.can.holds_only_pairs)
    throw OutputError(path, "the graph has no measurements, so only a list of pairs can be written");
  return codec;
}

}  // namespace
}  // namespace io

std::vector<std::string> exportScene(const std::filesystem::path& path, const Scene& scene,
                                     const CameraGraph& solved, std::span<const Rotation> rotations,
                                     const ExportOptions& options, const std::stop_token& stop) {
  const std::size_t camera_count = scene.graph.cameraCount();
  if (solved.cameraCount() != camera_count || solved.edgeCount() != scene.graph.edgeCount() ||
      (!rotations.empty() && rotations.size() != camera_count) ||
      (!options.positions.empty() && options.positions.size() != rotations.size())) {
    throw std::invalid_argument("the graph or the rotations to export are not the scene's");
  }
  const io::Codec& codec = io::checkedCodec(path, scene, !rotations.empty(), options);
  const FormatAbilities& can = codec.format.can;
  io::Warnings warnings;
  std::vector<bool> rejected(solved.edgeCount());
  for (const EdgeIndex edge : options.rejected_edges.value_or(std::vector<EdgeIndex>())) {
    if (edge >= rejected.size()) throw std::invalid_argument("a rejected edge is not the scene's");
    rejected[edge] = true;
  }
  std::vector<EdgeIndex> kept_edges = countFromZero(rejected.size());
  std::erase_if(kept_edges, [&](EdgeIndex e) { return rejected[e]; });
  const std::size_t rejected_count = rejected.size() - kept_edges.size();
  const Scene thinned = rejected_count > 0 ? io::withOnly(scene, kept_edges) : Scene();
  const Scene& kept = rejected_count > 0 ? thinned : scene;
  const bool leaves_out = rejected_count > 0 && codec.rejected_edges != io::RejectedEdges::Marked;
  const CameraGraph graph = leaves_out ? io::withOnly(solved, kept_edges) : solved;
  const io::WrittenPoses poses(scene, options.keeps_poses ? std::span<const Rotation>() : rotations, options,
                               can.writes_folder);
  const io::Writing writing{.path = path,
                            .scene = leaves_out ? kept : scene,
                            .graph = graph,
                            .poses = poses,
                            .rotations = poses.rotations(),
                            .is_reweighted = io::isReweighted(leaves_out ? kept : scene, graph),
                            .warnings = warnings,
                            .stop = stop,
                            .is_robust = options.rejected_edges.has_value(),
                            .rejected = leaves_out ? std::vector<bool>(graph.edgeCount()) : rejected,
                            .kept = kept,
                            .unedited = options.unedited ? *options.unedited : scene,
                            .keeps_poses = options.keeps_poses};

  const bool has_rotations = std::ranges::any_of(writing.rotations, &std::optional<Rotation>::has_value);
  if (!(can.writes_rotations && has_rotations) && !(can.writes_graph && solved.edgeCount() > 0)) {
    throw OutputError(path,
                      std::string(codec.format.title) +
                          (can.writes_graph ? " needs edges, and there are none"
                                            : " needs rotations, and there are none: solve the graph first"));
  }
  if (can.writes_graph && rejected_count > 0 && codec.rejected_edges != io::RejectedEdges::Reported) {
    const std::string edges = countText(rejected_count, "edge") + " that the robust solve rejected";
    warnings.add(leaves_out ? "Left out the " + edges + "."
                            : "Marked the " + edges + " by a 1 under \"rejected\".");
  }
  if (can.writes_rotations && poses.areReference())
    warnings.add("The input has no poses of its own, so those written are its reference's.");
  codec.write(writing);
  return warnings.sentences();
}

void checkExportOf(const std::filesystem::path& path, const Scene& scene, const ExportOptions& options) {
  checkExport(path, options);
  io::checkedCodec(path, scene, true, options);
}

void checkExport(const std::filesystem::path& path, const ExportOptions& options) {
  std::error_code ignored;
  if (io::outputCodec(path, options, true).format.can.writes_folder) {
    const std::filesystem::path folder = path.has_filename() ? path : path.parent_path();
    checkWritable(exists(folder, ignored) ? folder / "images.txt" : folder);
  } else {
    checkWritable(path);
  }
}

}  // namespace rotascope
