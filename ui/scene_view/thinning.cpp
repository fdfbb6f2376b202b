#include "ui/scene_view/thinning.h"
#include "ui/scene_view/markers.h"

#include <algorithm>
#include <utility>

namespace rotascope::ui {
namespace {

constexpr std::size_t kMaxCameras = 12'000;
constexpr std::size_t kMaxEdges = 25'000;
constexpr std::size_t kMaxEdgesOnRequest = 400'000;
/// The summed length of the drawn edges, in scene radii. More turns a dense graph into one blot.
constexpr double kMaxInk = 1600;
constexpr double kMaxEdgesPerCamera = 6;
/// Beside an even sample. Many more would make the graph look worse than it is.
constexpr std::size_t kWorstEdgesKept = 50;

/// Scattered, yet the same each time.
std::uint32_t lotOf(std::uint32_t index) {
  index = (index ^ (index >> 16)) * 0x45d9f3bU;
  index = (index ^ (index >> 16)) * 0x45d9f3bU;
  return index ^ (index >> 16);
}

bool drawsLot(std::uint32_t index, std::size_t wanted, std::size_t of) {
  return wanted >= of || lotOf(index) < (std::uint64_t{wanted} << 32) / of;
}

std::size_t edgeBudget(const Snapshot& snapshot, const PlacedScene& placed,
                       const std::vector<EdgeIndex>& eligible) {
  if (snapshot.options.all_edges) return kMaxEdgesOnRequest;
  const std::span<const Edge> edges = snapshot.problem->graph().edges();
  double length = 0;
  double count = 0;
  for (std::size_t k = 0; k < eligible.size(); k += eligible.size() / 5000 + 1, ++count) {
    const Edge& edge = edges[eligible[k]];
    length += std::min(norm(placed.positions[edge.i] - placed.positions[edge.j]), 2.0);
  }
  const double by_ink = length > 0 ? kMaxInk * count / length : kMaxEdges;
  const double by_cameras =
      std::max(2000.0, kMaxEdgesPerCamera * static_cast<double>(placed.positions.size()));
  const double readable = std::min(by_ink, by_cameras);
  // Thinning by a little would gain little.
  const bool nearly_all = 1.3 * readable > static_cast<double>(std::min(eligible.size(), kMaxEdges));
  return nearly_all ? kMaxEdges : static_cast<std::size_t>(readable);
}

std::vector<EdgeIndex> thinned(const std::vector<EdgeIndex>& eligible, std::size_t budget, const Frame& frame,
                               const ResidualScale& scale, const std::vector<bool>& in_focus,
                               std::size_t most_marked) {
  const auto focus_count =
      static_cast<std::size_t>(std::ranges::count_if(eligible, [&](EdgeIndex e) { return in_focus[e]; }));
  const std::size_t focus_budget = std::min(focus_count, 2 * budget / 3);
  // Rejected edges are the worst by definition, and must not crowd out the worst that still count.
  std::vector<std::pair<float, EdgeIndex>> ranked;
  ranked.reserve(eligible.size());
  std::vector<bool> marked(in_focus.size());
  for (std::size_t k = 0; frame.check && k < std::min(frame.check->flagged_edges.size(), most_marked); ++k)
    marked[frame.check->flagged_edges[k]] = true;
  for (const EdgeIndex e : eligible) {
    const bool rejected = std::ranges::binary_search(frame.rejected_edges, e);
    ranked.emplace_back(marked[e] ? INFINITY : rejected ? 0 : scale.ratio(e), e);
  }
  const std::size_t worst = std::min(
      kWorstEdgesKept + static_cast<std::size_t>(std::count(marked.begin(), marked.end(), true)), budget / 4);
  std::nth_element(ranked.begin(), ranked.begin() + static_cast<std::ptrdiff_t>(worst), ranked.end(),
                   std::greater());
  std::vector<EdgeIndex> kept;
  for (std::size_t k = 0; k < ranked.size(); ++k) {
    const EdgeIndex e = ranked[k].second;
    if (k < worst ||
        (in_focus[e] ? drawsLot(e, focus_budget, focus_count)
                     : drawsLot(e, budget - worst - focus_budget, ranked.size() - focus_count))) {
      kept.push_back(e);
    }
  }
  return kept;
}

/// Puts back the edges of weakly tied cameras, which are what one looks for, and one for each camera that
/// would look cut off.
void reconnect(const CameraGraph& graph, const std::vector<EdgeIndex>& eligible,
               std::vector<EdgeIndex>& kept) {
  const std::span<const Edge> edges = graph.edges();
  std::vector<std::size_t> counts(graph.cameraCount());
  for (const EdgeIndex e : eligible) {
    ++counts[edges[e].i];
    ++counts[edges[e].j];
  }
  const std::size_t few = std::min<std::size_t>(eligible.size() / counts.size() / 2, 20);
  std::vector<bool> is_kept(edges.size());
  std::vector<bool> tied(counts.size());
  const auto mark = [&](EdgeIndex e) { is_kept[e] = tied[edges[e].i] = tied[edges[e].j] = true; };
  std::ranges::for_each(kept, mark);
  for (const EdgeIndex e : eligible) {
    const auto needs = [&](CameraIndex camera) { return !tied[camera] || counts[camera] <= few; };
    if (is_kept[e] || !(needs(edges[e].i) || needs(edges[e].j))) continue;
    mark(e);
    kept.push_back(e);
  }
}

}  // namespace

Shown chooseShown(const Snapshot& snapshot, const PlacedScene& placed, const ResidualScale& scale,
                  const Items& selected) {
  const CameraGraph& graph = snapshot.problem->graph();
  const std::span<const Edge> edges = graph.edges();
  Shown shown{.camera_selected = std::vector<bool>(graph.cameraCount()),
              .edge_in_focus = std::vector<bool>(edges.size())};
  for (const CameraIndex camera : selected.cameras) shown.camera_selected[camera] = true;
  for (const EdgeIndex edge : selected.edges) shown.edge_in_focus[edge] = true;

  const bool isolate = snapshot.options.isolate && !selected.empty();
  std::vector<bool> visible = isolate ? shown.camera_selected : std::vector<bool>(graph.cameraCount(), true);
  std::vector<bool> centres = shown.camera_selected;
  for (const EdgeIndex edge : selected.edges) centres[edges[edge].i] = centres[edges[edge].j] = true;
  for (EdgeIndex e = 0; e < edges.size(); ++e) {
    const Edge& edge = edges[e];
    if (!selected.cameras.empty() && (shown.camera_selected[edge.i] || shown.camera_selected[edge.j])) {
      shown.edge_in_focus[e] = true;
    }
    if (isolate) {
      if (!centres[edge.i] && !centres[edge.j]) continue;
      visible[edge.i] = visible[edge.j] = true;
    }
    if (snapshot.frame->residuals_rad[e] >= snapshot.options.threshold_rad) shown.edges.push_back(e);
  }

  shown.eligible_edges = shown.edges.size();
  const std::size_t budget = edgeBudget(snapshot, placed, shown.edges);
  if (shown.edges.size() > budget) {
    std::vector<EdgeIndex> kept =
        thinned(shown.edges, budget, *snapshot.frame, scale, shown.edge_in_focus, mostMarkers(graph));
    if (graph.cameraCount() <= 2 * budget) reconnect(graph, shown.edges, kept);
    shown.edges = std::move(kept);
  }
  std::ranges::sort(shown.edges, {}, [&](EdgeIndex e) { return scale.ratio(e); });
  if (isCrowded(graph) && shown.edges.size() > kWorstEdgesKept) {
    // Where lines cover each other, the bad ones on top would be all that is seen.
    std::ranges::sort(shown.edges.begin(), shown.edges.end() - kWorstEdgesKept, {}, lotOf);
  }

  const auto visible_count = static_cast<std::size_t>(std::count(visible.begin(), visible.end(), true));
  for (CameraIndex camera = 0; camera < visible.size(); ++camera) {
    const std::size_t among = shown.camera_selected[camera] ? selected.cameras.size() : visible_count;
    if (visible[camera] && drawsLot(camera, kMaxCameras, among)) shown.cameras.push_back(camera);
  }
  return shown;
}

}  // namespace rotascope::ui
