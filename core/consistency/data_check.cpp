// The figures and the verdict of docs/consistency.md.

#include "rotascope/consistency/data_check.h"

#include <algorithm>

#include "rotascope/consistency/detail/doubts.h"
#include "rotascope/consistency/detail/odometry.h"
#include "rotascope/consistency/detail/screening.h"
#include "rotascope/consistency/detail/search.h"
#include "rotascope/descent/starts.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/support/indices.h"

namespace rotascope::detail {
namespace {

/// An error of this size is gross in any data.
constexpr double kGrossErrorRad = toRadians(90);
/// A camera with this root-mean-square error is over 30° off one time in twelve.
constexpr double kUncertainRad = toRadians(20);

Rotations descended(Workspace& workspace, Rotations start) {
  RotationPoint point(workspace.graph(), std::move(start));
  descend(workspace, point, {.share_of_tolerance = 1e-3, .max_steps = 200});
  return std::move(point.rotations);
}

/// The variance that the truth exceeds one time in four, over the estimate from these degrees of freedom.
double varianceMargin(double freedom) {
  // Wilson and Hilferty's approximation of the χ² distribution's lower quartile.
  constexpr double kNormalQuartile = 0.6745;
  const double spread = 2 / (9 * freedom);
  return 1 / std::pow(1 - spread - kNormalQuartile * std::sqrt(spread), 3);
}

/// A fixed robust scale can reject edges that are not suspect, and leave cameras with nothing to hold them.
void addCamerasCutOff(const CameraGraph& graph, std::span<const EdgeIndex> rejected_edges,
                      Consistency& result) {
  if (rejected_edges.empty()) return;
  EdgeMask remaining(graph.edgeCount(), 1);
  for (const EdgeIndex e : rejected_edges) remaining[e] = 0;
  CameraGroups parts(graph, remaining);
  // Of two parts that only rejected edges join, the lesser is cut off.
  const auto rank = [&](CameraIndex camera) { return std::pair(parts.sizeOf(camera), parts.rootOf(camera)); };
  std::vector<char> cut_off(graph.cameraCount());
  DoubtfulGroup group{CameraDoubt::AllEdgesRejected};
  for (const EdgeIndex e : rejected_edges) {
    const Edge& edge = graph.edges()[e];
    if (rank(edge.i) == rank(edge.j)) continue;
    cut_off[std::min(rank(edge.i), rank(edge.j)).second] = 1;
    group.edges.push_back(e);
  }
  for (CameraIndex camera = 0; camera < cut_off.size(); ++camera) {
    if (cut_off[parts.rootOf(camera)]) group.cameras.push_back(camera);
  }
  result.doubtful_groups.push_back(std::move(group));
  makeDisjoint(graph.cameraCount(), result.doubtful_groups);
}

}  // namespace

/// Adds one component's results to those of the whole graph.
class DataCheck::Part {
 public:
  Part(DataCheck& check, const Component& component, Workspace& workspace)
      : check_(check),
        whole_(check.whole_),
        component_(component),
        workspace_(workspace),
        data(component, check.evidence_) {}

  bool hasLoop() const { return component_.edges.size() >= component_.cameras.size(); }

  void addTree() {
    whole_.unchecked_edges.insert(whole_.unchecked_edges.end(), component_.edges.begin(),
                                  component_.edges.end());
  }

  void add(const SearchResult& found) {
    const Selection& selection = found.selection;
    Workspace kept(subgraph(data.graph, selection.kept), workspace_.limits(), workspace_.interrupt(),
                   &workspace_.factors());
    const Rotations optimum = descended(kept, selection.rotations);
    add(selection, kept, resistancesOf(kept), optimum, found.file_weights_fit_better, found.disputed);
  }

  /// The workspace holds the kept edges under the graph's weights, and the rotations are their optimum.
  void add(const Selection& selection, Workspace& kept, const Resistances& resistances,
           const Rotations& optimum, bool file_weights_fit_better,
           std::span<const DoubtfulGroup> disputed = {}) {
    std::vector<DoubtfulGroup> groups = unsettledGroups(data, workspace_, selection);
    groups.insert(groups.end(), disputed.begin(), disputed.end());
    const double squares = addEdges(selection, kept, resistances, optimum);
    const double freedom = data.rotation_space.dimension *
                           static_cast<double>(kept.graph().edgeCount() + 1 - kept.cameraCount());
    const double variance =
        freedom > 0 ? squares / freedom : std::pow(selection.model.scale(), 2) * medianWeight();
    addSuspects(selection, groups);

    DoubtfulGroup uncertain{CameraDoubt::Uncertain};
    const double most_variance = kUncertainRad * kUncertainRad /
                                 (data.rotation_space.dimension * varianceMargin(std::max(freedom, 1.0)));
    for (CameraIndex camera = 0; camera < component_.cameras.size(); ++camera) {
      const double own = variance * resistances.camera_variances[camera];
      whole_.camera_uncertainties_rad[component_.cameras[camera]] = std::sqrt(own);
      if (own > most_variance) uncertain.cameras.push_back(camera);
    }
    groups.push_back(std::move(uncertain));
    makeDisjoint(component_.cameras.size(), groups);
    for (DoubtfulGroup& group : groups) {
      for (CameraIndex& camera : group.cameras) camera = component_.cameras[camera];
      for (EdgeIndex& e : group.edges) e = component_.edges[e];
      whole_.doubtful_groups.push_back(std::move(group));
    }
    check_.squares_ += variance * std::max(freedom, 1.0) / medianWeight();
    check_.freedom_ += std::max(freedom, 1.0);
    check_.has_loop_ = true;
    whole_.file_weights_fit_better |= file_weights_fit_better;
  }

  double medianWeight() const { return data.graph.edges()[0].weight / data.weights[0]; }

 private:
  /// Returns Σ w α² over the kept edges.
  double addEdges(const Selection& selection, Workspace& kept, const Resistances& resistances,
                  const Rotations& optimum) {
    const std::span<const Edge> edges = data.graph.edges();
    const std::vector<double> across = resistancesAcrossLeftOut(data.graph, selection.kept, kept);
    const double most_variance = std::pow(kGrossErrorRad / selection.model.limit(1), 2);
    const bool at_optimum = &optimum == &selection.rotations;
    double squares = 0;
    for (std::size_t e = 0, k = 0; e < edges.size(); ++e) {
      const EdgeIndex index = component_.edges[e];
      const Miss& miss = selection.misses[e];
      if (!selection.kept[e]) {
        whole_.redundancies[index] = 1 / (1 + edges[e].weight * across[e - k]);
        whole_.misses_rad[index] = residualRotation(edges[e], optimum).angleRad();
        continue;
      }
      const double redundancy = resistances.redundancies[k++];
      if (miss.variance > most_variance && selection.model.limit(miss.variance) > kGrossErrorRad)
        whole_.unchecked_edges.push_back(index);
      if (selection.bridges[e]) continue;
      const double residual_rad =
          at_optimum ? miss.size * miss.loops : residualRotation(edges[e], optimum).angleRad();
      squares += edges[e].weight * residual_rad * residual_rad;
      whole_.redundancies[index] = redundancy;
      if (redundancy > 0) whole_.misses_rad[index] = std::min(residual_rad / redundancy, std::numbers::pi);
    }
    return squares;
  }

  void addSuspects(const Selection& selection, std::span<const DoubtfulGroup> groups) {
    if (std::ranges::count(selection.kept, 0) == 0) return;
    EdgeMask undecided(selection.kept.size());
    for (const DoubtfulGroup& group : groups) {
      for (const EdgeIndex e : group.edges) undecided[e] = 1;
    }
    const EdgeMask inverted = fitWhenInverted(data, selection);
    for (EdgeIndex e = 0; e < undecided.size(); ++e) {
      if (selection.kept[e]) continue;
      const Miss& miss = selection.misses[e];
      const bool by_translation = !selection.rotationFails(e) && selection.translationFails(e);
      const EdgeFault fault = inverted[e]      ? EdgeFault::Inverted
                              : by_translation ? EdgeFault::Translation
                                               : EdgeFault::Rotation;
      whole_.suspect_edges.push_back(
          {component_.edges[e], fault, whole_.misses_rad[component_.edges[e]], undecided[e] == 0});
      check_.suspicions_.push_back(miss.size / selection.model.limit(miss.variance));
    }
  }

  DataCheck& check_;
  Consistency& whole_;
  const Component& component_;
  Workspace& workspace_;

 public:
  const ComponentData data;
};

DataCheck::DataCheck(const CameraGraph& graph, const EdgeEvidence& evidence)
    : graph_(graph),
      evidence_(evidence),
      whole_{.redundancies = std::vector<double>(graph.edgeCount()),
             .misses_rad = std::vector<double>(graph.edgeCount()),
             .camera_uncertainties_rad = std::vector<double>(graph.cameraCount())} {
  requireMatching(graph, evidence);
}

void DataCheck::check(const Component& component, Workspace& workspace, Rotations optimum) {
  Part part(*this, component, workspace);
  if (!part.hasLoop()) return part.addTree();
  optimum = descended(workspace, optimum.empty() ? sweepStart(workspace) : std::move(optimum));
  // Such a residual is a miss that calls for the search anyway, and false edges make resistances expensive.
  const auto is_gross = [&](const Edge& edge) {
    return std::abs(residualRotation(edge, optimum).w) < std::cos(kGrossErrorRad / 2);
  };
  if (std::ranges::none_of(component.graph.edges(), is_gross)) {
    const Resistances resistances = resistancesOf(workspace);
    Selection all = selectAll(part.data, workspace, resistances.redundancies, std::move(optimum));
    if (isPlainlyClean(part.data, workspace, all)) {
      return part.add(all, workspace, resistances, all.rotations,
                      fileWeightsFitBetter(part.data, workspace, all));
    }
    if (std::optional<Selection> rest = withoutFewFalseEdges(part.data, workspace, std::move(all))) {
      const bool file_weights_fit_better = fileWeightsFitBetter(part.data, workspace, *rest);
      return part.add({.selection = std::move(*rest), .file_weights_fit_better = file_weights_fit_better});
    }
  }
  part.add(searchForFalseEdges(part.data, workspace, {}, Purpose::Checking));
}

Cleaning DataCheck::clean(const Component& component, Workspace& workspace, std::span<const Rotation> given) {
  Part part(*this, component, workspace);
  if (!part.hasLoop()) {
    part.addTree();
    return {.kept = EdgeMask(component.edges.size(), 1),
            .rotations = sweepStart(workspace),
            .limit_rad = std::numbers::pi};
  }
  SearchResult found = searchForFalseEdges(part.data, workspace, given, Purpose::Solving);
  part.add(found);
  Cleaning cleaning{std::move(found.selection.kept), std::move(found.selection.rotations), std::nullopt,
                    part.medianWeight(), found.selection.model.limit(1)};
  if (found.loss) cleaning.scale_rad = found.loss->scale_rad;
  return cleaning;
}

Consistency DataCheck::result(std::span<const EdgeIndex> rejected_edges) const {
  Consistency result = whole_;
  std::ranges::sort(result.unchecked_edges);
  if (!has_loop_) return result;
  result.noise_rad = std::sqrt(squares_ / freedom_);
  result.suspect_edges.clear();
  for (const std::uint32_t k :
       indicesSortedBy(suspicions_.size(), [&](std::size_t at) { return -suspicions_[at]; })) {
    result.suspect_edges.push_back(whole_.suspect_edges[k]);
  }
  addCamerasCutOff(graph_, rejected_edges, result);
  const auto remains_false = [&](const SuspectEdge& suspect) {
    return suspect.decided && !std::ranges::binary_search(rejected_edges, suspect.edge);
  };
  if (std::ranges::any_of(result.suspect_edges, remains_false)) {
    result.status = ConsistencyStatus::Outliers;
  } else if (!result.doubtful_groups.empty()) {
    result.status = ConsistencyStatus::Ambiguous;
  } else {
    result.status = result.suspect_edges.empty() ? ConsistencyStatus::Consistent : ConsistencyStatus::Cleaned;
  }
  return result;
}

}  // namespace rotascope::detail
