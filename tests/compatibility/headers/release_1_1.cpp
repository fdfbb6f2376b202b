// What release 1.1 added to the public headers.
#include <rotascope/consistency/consistency.h>
#include <rotascope/duality/analysis.h>
#include <rotascope/graph/connectivity.h>
#include <rotascope/io/export.h>
#include <rotascope/io/formats.h>
#include <rotascope/io/model.h>
#include <rotascope/solvers/solve.h>
#include <rotascope/synth/generators.h>

#include "declarations.h"
#include "fingerprint.h"
#include "triangle.h"

namespace release_1_1 {
namespace {

using namespace rotascope;
using namespace release_1_0;
using Edges = std::vector<EdgeIndex>;
using Numbers = std::vector<double>;
using Path = std::filesystem::path;

/// All pairs of eight equal cameras. Edge 5 is 40° wrong.
CameraGraph oneFalseEdge() {
  std::vector<Edge> edges;
  for (CameraIndex j = 0; j < 8; ++j) {
    for (CameraIndex i = 0; i < j; ++i) edges.push_back({i, j, turnAboutZ(edges.size() == 5 ? 40 : 0)});
  }
  return {8, edges};
}

void checkDataCheck() {
  using Status = ConsistencyStatus;
  static_assert(countFromZero(Status::Consistent, Status::Outliers, Status::Cleaned, Status::Ambiguous,
                              Status::Unchecked));
  static_assert(countFromZero(EdgeFault::Rotation, EdgeFault::Translation, EdgeFault::Inverted));
  static_assert(countFromZero(CameraDoubt::EdgesDisagree, CameraDoubt::EdgesInSeries,
                              CameraDoubt::RivalsRejected, CameraDoubt::RivalRotation,
                              CameraDoubt::UncheckedEdges, CameraDoubt::AllEdgesRejected,
                              CameraDoubt::Uncertain));
  checkNames<Status>(nameOf, {"consistent", "outliers", "cleaned", "ambiguous", "unchecked"});
  checkNames<EdgeFault>(nameOf, {"rotation", "translation", "inverted"});
  checkNames<CameraDoubt>(nameOf, {"edges_disagree", "edges_in_series", "rivals_rejected", "rival_rotation",
                                   "unchecked_edges", "all_edges_rejected", "uncertain"});

  aggregate(member<Edges>(&EdgeEvidence::trusted_edges), member<Numbers>(&EdgeEvidence::file_weights),
            member<std::vector<Vector3>>(&EdgeEvidence::metric_translations));
  aggregate(member<EdgeIndex>(&SuspectEdge::edge, 0),
            member<EdgeFault>(&SuspectEdge::fault, EdgeFault::Rotation),
            member<double>(&SuspectEdge::miss_rad, 0), member<bool>(&SuspectEdge::decided, true));
  aggregate(member<CameraDoubt>(&DoubtfulGroup::reason, CameraDoubt::Uncertain),
            member<std::vector<CameraIndex>>(&DoubtfulGroup::cameras), member<Edges>(&DoubtfulGroup::edges));
  aggregate(member<Status>(&Consistency::status, Status::Unchecked),
            member<std::optional<double>>(&Consistency::noise_rad),
            member<std::vector<SuspectEdge>>(&Consistency::suspect_edges),
            member<std::vector<DoubtfulGroup>>(&Consistency::doubtful_groups),
            member<Edges>(&Consistency::unchecked_edges), member<Numbers>(&Consistency::redundancies),
            member<Numbers>(&Consistency::misses_rad),
            member<Numbers>(&Consistency::camera_uncertainties_rad),
            member<bool>(&Consistency::file_weights_fit_better, false));
  method<bool() const>(&Consistency::passes);
  function<Consistency(const CameraGraph&, const EdgeEvidence&, std::span<const EdgeIndex>,
                       const std::stop_token&, const FactorLimits&)>(checkConsistency);

  const Consistency found = checkConsistency(oneFalseEdge());
  check(found.status == Status::Outliers && !found.passes() && found.suspect_edges.at(0).edge == 5);
  check(near(found.suspect_edges.at(0).miss_rad, toRadians(40)));
  check(checkConsistency(oneFalseEdge(), {}, Edges{5}).status == Status::Cleaned);
  checkThrows<std::invalid_argument>([] { checkConsistency(triangle(), {.file_weights = {1}}); });
}

void checkSolving() {
  using S = SolveOptions;
  aggregate(earlier(&RobustOptions::scale_rad), member<bool>(&RobustOptions::scale_from_data, false));
  aggregate(earlier(&S::solver), earlier(&S::start), earlier(&S::start_rotations), earlier(&S::seed),
            earlier(&S::robust), earlier(&S::time_limit_seconds), earlier(&S::limits),
            member<EdgeEvidence>(&S::evidence), member<bool>(&S::check_data, true),
            member<std::function<void(const Consistency&)>>(&S::on_data_checked));
  aggregate(earlier(&RobustResult::weighted_graph), earlier(&RobustResult::rejected_edges),
            member<double>(&RobustResult::scale_rad, 0));
  using Factors = std::shared_ptr<const detail::ComponentFactors>;
  aggregate(earlier(&Solution::world_from_camera), earlier(&Solution::certificate),
            earlier(&Solution::ending), earlier(&Solution::iterations), earlier(&Solution::staircase_rank),
            earlier(&Solution::seconds), earlier(&Solution::robust),
            member<Factors>(&Solution::factors, nullptr),
            member<std::optional<Consistency>>(&Solution::consistency),
            member<double>(&Solution::check_seconds, 0));
  const Solution robust = solve(oneFalseEdge(), {.robust = RobustOptions{.scale_from_data = true}});
  check(robust.robust.value().rejected_edges == Edges{5} && robust.consistency.value().passes());
  check(!solve(triangle(), {.check_data = false}).consistency);

  aggregate(member<Factors>(&AnalysisOptions::factors, nullptr),
            member<FactorLimits>(&AnalysisOptions::limits),
            member<bool>(&AnalysisOptions::wants_edge_test, true),
            member<bool>(&AnalysisOptions::wants_min_eigenvalue, true),
            member<bool>(&AnalysisOptions::full_effort, false));
  function<Analysis(const CameraGraph&, std::span<const Rotation>, const Certificate&, const AnalysisOptions&,
                    const std::stop_token&)>(analyseWith);
  const Solution solution = solve(triangle());
  check(analyseWith(triangle(), solution.world_from_camera, solution.certificate, {solution.factors})
            .withinTheoremBound());
  using C = Connectivity;
  aggregate(earlier(&C::min_degree), earlier(&C::max_degree), earlier(&C::fiedler),
            earlier(&C::normalized_fiedler), earlier(&C::fiedler_vector), earlier(&C::is_uniform_cycle),
            member<bool>(&C::fiedler_converged, true), member<bool>(&C::normalized_fiedler_converged, true));
}

void checkScenes() {
  static_assert(countFromZero(Weights::Unit, Weights::File, Weights::Precision) &&
                Scene::kNoRecord == UINT32_MAX);
  checkNames<Weights>(nameOf, {"unit", "file", "precision"});
  aggregate(
      earlier(&Scene::title), earlier(&Scene::graph), earlier(&Scene::facing), earlier(&Scene::planar),
      earlier(&Scene::camera_names), earlier(&Scene::intrinsics), earlier(&Scene::file_rotations),
      earlier(&Scene::reference_rotations), earlier(&Scene::positions), earlier(&Scene::translations),
      earlier(&Scene::translations_have_scale), earlier(&Scene::file_weights),
      earlier(&Scene::file_weights_fault), earlier(&Scene::information_indices),
      earlier(&Scene::information_table), earlier(&Scene::points), member<Edges>(&Scene::trusted_edges),
      member<Numbers>(&Scene::precision_weights), member<std::vector<std::optional<double>>>(&Scene::times_s),
      member<std::shared_ptr<const SourceFile>>(&Scene::source, nullptr),
      member<std::vector<std::uint32_t>>(&Scene::edge_records), member<bool>(&Scene::has_measurements, true));
  check(weightedGraph({.graph = triangle(), .precision_weights = {1, 2, 4}}, Weights::Precision)
            .totalWeight() == 7);

  // The figures are those that release 1.1 computed.
  checkSameScenes("trajectory", 2277.75247379, -9.28158487);
  checkSameScenes("facade", 292.38799597, -45.99194936);
}

void checkFiles() {
  static_assert(countFromZero(QuaternionOrder::Wxyz, QuaternionOrder::Xyzw));
  using L = LoadOptions;
  aggregate(earlier(&L::format), earlier(&L::transposed), earlier(&L::min_shared_points),
            earlier(&L::reference), earlier(&L::rotations), earlier(&L::limits),
            member<std::vector<Path>>(&L::merge),
            member<std::optional<QuaternionOrder>>(&L::quaternion_order),
            member<bool>(&L::keep_focal_lengths, false));
  aggregate(earlier(&LoadedScene::scene), earlier(&LoadedScene::format), earlier(&LoadedScene::warnings),
            earlier(&LoadedScene::convention), earlier(&LoadedScene::guessed_focal_lengths),
            member<std::optional<QuaternionOrder>>(&LoadedScene::better_quaternion_order));
  aggregate(earlier(&ExportOptions::format), member<std::optional<Edges>>(&ExportOptions::rejected_edges),
            member<std::shared_ptr<const Scene>>(&ExportOptions::unedited, nullptr));
  function<bool(const Path&, const std::stop_token&)>(holdsOnlyCameras);
  check(!holdsOnlyCameras("no such file"));
  function<std::vector<CameraIndex>(const Scene&)>(camerasOfUnsolvedComponents);
  const Scene half{.graph = CameraGraph(4, {{0, 1}, {2, 3}}),
                   .file_rotations = {Rotation(), Rotation(), {}, {}}};
  check(camerasOfUnsolvedComponents(half) == std::vector<CameraIndex>{2, 3});

  using Can = FormatAbilities;
  checkFormatsCan(&Can::reads_graph, {"open3d", "pyfg", "pairs"});
  checkFormatsCan(&Can::reads_rotations, {"open3d", "pyfg", "transforms", "kitti", "rtabmap"});
  checkFormatsCan(&Can::writes_graph, {"colmap-db", "pairs", "rejected-pairs"});
  checkFormatsCan(&Can::writes_folder, {"colmap-bin"});
  check(formatForOutput("a.db") == findFormat("colmap-db") &&
        formatForOutput("a-pairs.txt") == findFormat("pairs") &&
        formatForOutput("rejected.txt") == findFormat("rejected-pairs"));
}

}  // namespace

void checkAdditions() {
  checkDataCheck();
  checkSolving();
  checkScenes();
  checkFiles();
}

}  // namespace release_1_1
