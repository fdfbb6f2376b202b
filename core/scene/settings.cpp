#include "rotascope/scene/settings.h"

#include <stdexcept>

#include "rotascope/graph/adjacency.h"

namespace rotascope {

EdgeEvidence edgeEvidence(const Scene& scene) {
  EdgeEvidence evidence{.trusted_edges = scene.trusted_edges, .file_weights = scene.file_weights};
  if (scene.translations_have_scale) evidence.metric_translations = scene.translations;
  return evidence;
}

SolveOptions solveOptions(const Scene& scene, const SolveSettings& settings) {
  if (!scene.has_measurements)
    throw std::invalid_argument("the graph has no measured rotations to solve for");
  SolveOptions options{.solver = settings.solver,
                       .start = settings.start,
                       .seed = settings.seed,
                       .time_limit_seconds = settings.time_limit_seconds,
                       .evidence = edgeEvidence(scene),
                       .refine = settings.refine};
  if (settings.start == Start::Given) {
    options.start_rotations = completeRotations(scene.graph, scene.file_rotations);
  }
  if (settings.robust)
    options.robust = RobustOptions{settings.robust_scale_rad, settings.robust_scale_from_data};
  return options;
}

Rotations completeRotations(const CameraGraph& graph, const PartialRotations& known) {
  const std::size_t camera_count = graph.cameraCount();
  Rotations rotations(camera_count);
  std::vector<bool> placed(camera_count, false);
  std::vector<CameraIndex> queue;
  const auto place = [&](CameraIndex camera, const Rotation& rotation) {
    rotations[camera] = rotation;
    placed[camera] = true;
    queue.push_back(camera);
  };
  for (CameraIndex camera = 0; camera < known.size(); ++camera) {
    if (const auto& rotation = known[camera]) place(camera, *rotation);
  }
  if (queue.size() == camera_count) return rotations;

  const Adjacency adjacency(graph);
  CameraIndex next_root = 0;
  for (std::size_t head = 0; queue.size() < camera_count; ++head) {
    if (head == queue.size()) {
      while (placed[next_root]) ++next_root;
      place(next_root, {});
    }
    const CameraIndex from = queue[head];
    for (const auto [to, e] : adjacency[from]) {
      if (placed[to]) continue;
      place(to, (rotations[from] * measuredFrom(graph.edges()[e], from)).normalized());
    }
  }
  return rotations;
}

}  // namespace rotascope
