#include "rotascope/io/export.h"

#include <algorithm>
#include <stdexcept>
#include <system_error>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/scene/settings.h"
#include "rotascope/scene/wording.h"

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

template <typename Value>
std::vector<Value> withoutMarked(std::span<const Value> values, const std::vector<bool>& marked) {
  std::vector<Value> rest;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (!marked[k]) rest.push_back(values[k]);
  }
  return rest;
}

CameraGraph withoutEdges(const CameraGraph& graph, const std::vector<bool>& marked) {
  return {std::vector(graph.ids().begin(), graph.ids().end()), withoutMarked(graph.edges(), marked)};
}

/// Unlike an edit, this keeps a camera that loses all its edges.
Scene withoutEdges(Scene scene, const std::vector<bool>& marked) {
  const auto thin = [&]<typename Value>(std::vector<Value>& values) {
    values = withoutMarked<Value>(values, marked);
  };
  scene.graph = withoutEdges(scene.graph, marked);
  thin(scene.translations);
  thin(scene.file_weights);
  thin(scene.precision_weights);
  thin(scene.information_indices);
  thin(scene.edge_records);
  scene.trusted_edges.clear();
  return scene;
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
  if (std::error_code absent; scene.source && equivalent(path, scene.source->colmap.database, absent))
    throw OutputError(path, "this is the original database, which is never written: choose another name");
  if (!scene.has_measurements && !codec.format.name.ends_with("pairs"))
    throw OutputError(path, "the graph has no measurements, so only a list of pairs can be written");
  io::Warnings warnings;
  std::vector<bool> rejected(solved.edgeCount());
  for (const EdgeIndex edge : options.rejected_edges.value_or(std::vector<EdgeIndex>())) {
    if (edge >= rejected.size()) throw std::invalid_argument("a rejected edge is not the scene's");
    rejected[edge] = true;
  }
  const std::size_t rejected_count = std::count(rejected.begin(), rejected.end(), true);
  const Scene thinned = rejected_count > 0 ? io::withoutEdges(scene, rejected) : Scene();
  const Scene& kept = rejected_count > 0 ? thinned : scene;
  const bool leaves_out = rejected_count > 0 && codec.rejected_edges != io::RejectedEdges::Marked;
  const CameraGraph graph = leaves_out ? io::withoutEdges(solved, rejected) : solved;
  const io::Writing writing{.path = path,
                            .scene = leaves_out ? kept : scene,
                            .graph = graph,
                            .rotations = io::rotationsToWrite(scene, rotations),
                            .is_reweighted = io::isReweighted(leaves_out ? kept : scene, graph),
                            .warnings = warnings,
                            .stop = stop,
                            .is_robust = options.rejected_edges.has_value(),
                            .rejected = leaves_out ? std::vector<bool>(graph.edgeCount()) : rejected,
                            .kept = kept,
                            .unedited = options.unedited ? *options.unedited : scene};

  const FormatAbilities& can = codec.format.can;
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
  codec.write(writing);
  return warnings.sentences();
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
