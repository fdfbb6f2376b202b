#include "rotascope/report/json.h"

#include <nlohmann/json.hpp>

#include "rotascope/duality/angle_bounds.h"
#include "rotascope/layout/layout.h"
#include "rotascope/report/detail/figures.h"
#include "rotascope/support/version.h"

namespace rotascope {
namespace {

using Json = nlohmann::ordered_json;

/// A finding can hold every edge of the graph.
constexpr std::size_t kMostListedInFinding = 100;

std::string dump(const Json& json, JsonStyle style) {
  return json.dump(style == JsonStyle::Indented ? 2 : -1, ' ', false, Json::error_handler_t::replace) + '\n';
}

template <typename Value>
Json orNull(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

template <typename Enum>
Json nameOrNull(const std::optional<Enum>& value) {
  return value ? Json(nameOf(*value)) : Json();
}

Json degreesOrNull(const std::optional<double>& angle_rad) {
  return angle_rad ? Json(toDegrees(*angle_rad)) : Json();
}

Json cameraJson(const Scene& scene, CameraIndex camera) {
  Json json;
  json["id"] = scene.graph.ids()[camera];
  if (!scene.camera_names.empty()) json["name"] = scene.camera_names[camera];
  return json;
}

Json edgeEndsJson(const Scene& scene, EdgeIndex e) {
  const Edge& edge = scene.graph.edges()[e];
  Json json;
  json["index"] = e;
  json["i"] = scene.graph.ids()[edge.i];
  json["j"] = scene.graph.ids()[edge.j];
  if (!scene.camera_names.empty()) {
    json["i_name"] = scene.camera_names[edge.i];
    json["j_name"] = scene.camera_names[edge.j];
  }
  return json;
}

Json edgeJson(const Scene& scene, const Report& report, EdgeIndex e) {
  Json json = edgeEndsJson(scene, e);
  json["residual_deg"] = toDegrees(detail::residualRad(report, e));
  return json;
}

/// Its edges have residuals only with a report.
Json findingJson(const Scene& scene, const Report* report, const Finding& finding) {
  Json json;
  json["kind"] = nameOf(finding.kind);
  json["severity"] = nameOf(finding.severity);
  json["title"] = finding.title;
  json["detail"] = finding.detail;
  json["camera_count"] = finding.cameras.size();
  json["edge_count"] = finding.edges.size();
  json["cameras"] = Json::array();
  json["edges"] = Json::array();
  for (std::size_t k = 0; k < kMostListedInFinding; ++k) {
    if (k < finding.cameras.size()) json["cameras"].push_back(cameraJson(scene, finding.cameras[k]));
    if (k >= finding.edges.size()) continue;
    const EdgeIndex e = finding.edges[k];
    json["edges"].push_back(report != nullptr ? edgeJson(scene, *report, e) : edgeEndsJson(scene, e));
  }
  json["alpha_max_after_deg"] = degreesOrNull(finding.alpha_max_after_rad);
  json["makes_theorem_hold"] = finding.makes_theorem_hold;
  return json;
}

Json headJson(const Source& source, const CameraGraph& graph, std::size_t components) {
  Json json;
  json["version"] = version();
  json["file"] = source.file;
  json["format"] = source.format;
  json["cameras"] = graph.cameraCount();
  json["edges"] = graph.edgeCount();
  json["components"] = components;
  return json;
}

void addConnectivity(const Connectivity* connectivity, Json& json) {
  for (const char* key :
       {"fiedler", "min_degree", "max_degree", "alpha_max_deg", "alpha_sharp_deg", "fiedler_converged"}) {
    json[key] = nullptr;
  }
  if (connectivity == nullptr) return;
  json["fiedler"] = connectivity->fiedler;
  json["fiedler_converged"] = connectivity->fiedler_converged && connectivity->normalized_fiedler_converged;
  json["min_degree"] = connectivity->min_degree;
  json["max_degree"] = connectivity->max_degree;
  json["alpha_max_deg"] = toDegrees(alphaMaxRad(connectivity->fiedler, connectivity->max_degree));
  json["alpha_sharp_deg"] = toDegrees(alphaSharpRad(connectivity->normalized_fiedler));
}

void addVerdict(const Report& report, Json& json) {
  const Certificate& certificate = report.solution.certificate;
  json["problem"] = report.solution.poses ? "poses" : "rotations";
  json["status"] = nameOf(certificate.status);
  json["proof"] = nameOrNull(certificate.proof);
  json["doubt"] = nameOrNull(certificate.doubt);
  json["cost"] = certificate.cost;
  json["lower_bound"] = certificate.lower_bound;
  json["tolerance"] = certificate.tolerance;
  json["estimated_lower_bound"] = orNull(certificate.estimated_lower_bound);
  json["relaxation_rank"] = orNull(certificate.relaxation_rank);
  json["max_residual_deg"] = toDegrees(detail::maxResidualRad(report));
  const Analysis* analysis = report.analysis ? &*report.analysis : nullptr;
  const bool has_tests = analysis != nullptr && !report.solution.poses;
  json["min_eigenvalue"] = has_tests ? Json(analysis->min_eigenvalue) : Json();
  addConnectivity(analysis != nullptr ? &analysis->components[0].connectivity : nullptr, json);
  json["within_theorem_bound"] = has_tests ? Json(analysis->withinTheoremBound()) : Json();
  json["edge_test_holds"] = analysis != nullptr ? orNull(analysis->components[0].edge_test_holds) : Json();
}

void addRun(const Scene& scene, const Report& report, Json& json) {
  const Solution& solution = report.solution;
  json["weights"] = nameOf(report.settings.weights);
  if (!report.solved) return;
  json["solver"] = report.settings.solver;
  json["seed"] = report.settings.seed;
  json["ending"] = nameOf(solution.ending);
  json["iterations"] = solution.iterations;
  json["staircase_rank"] = solution.staircase_rank;
  if (!solution.robust) return;
  Json robust;
  robust["certifies"] = "final_weighted_problem";
  robust["scale_deg"] = toDegrees(solution.robust->scale_rad);
  robust["scale_from_data"] = report.settings.robust_scale_from_data;
  robust["rejected_edges"] = Json::array();
  for (const EdgeIndex e : solution.robust->rejected_edges) {
    robust["rejected_edges"].push_back(edgeJson(scene, report, e));
  }
  json["robust"] = std::move(robust);
}

Json consistencyJson(const Scene& scene, const Report& report, const Consistency& consistency) {
  Json json;
  json["status"] = nameOf(consistency.status);
  json["noise_deg"] = degreesOrNull(consistency.noise_rad);
  Json edges = Json::array();
  for (const SuspectEdge& suspect : consistency.suspect_edges) {
    Json edge = edgeJson(scene, report, suspect.edge);
    edge["miss_deg"] = toDegrees(suspect.miss_rad);
    if (report.pose_analysis) edge["miss_length"] = orNull(report.pose_analysis->miss_lengths[suspect.edge]);
    edge["redundancy"] = consistency.redundancies[suspect.edge];
    edge["fault"] = nameOf(suspect.fault);
    edge["decided"] = suspect.decided;
    edges.push_back(std::move(edge));
  }
  json["suspect_edges"] = std::move(edges);
  Json cameras = Json::array();
  for (const DoubtfulGroup& group : consistency.doubtful_groups) {
    for (const CameraIndex index : group.cameras) {
      Json camera = cameraJson(scene, index);
      camera["reason"] = nameOf(group.reason);
      camera["uncertainty_deg"] = toDegrees(consistency.camera_uncertainties_rad[index]);
      cameras.push_back(std::move(camera));
    }
  }
  json["suspect_cameras"] = std::move(cameras);
  json["unchecked_edges"] = consistency.unchecked_edges.size();
  json["file_weights_fit_better"] = consistency.file_weights_fit_better;
  return json;
}

void addReferenceError(const Scene& scene, const ReferenceError& error, Json& json) {
  json["reference_error_deg"]["median"] = toDegrees(error.median_rad);
  json["reference_error_deg"]["mean"] = toDegrees(error.mean_rad);
  json["reference_error_deg"]["max"] = toDegrees(error.max_rad);
  Json& cameras = json["camera_errors"];
  for (CameraIndex camera = 0; camera < error.errors_rad.size(); ++camera) {
    if (!error.errors_rad[camera]) continue;
    cameras.push_back(cameraJson(scene, camera));
    cameras.back()["error_deg"] = degreesOrNull(error.errors_rad[camera]);
  }
}

Json positionErrorJson(const PositionError& error) {
  return {{"rmse", error.rmse}, {"median", error.median}, {"max", error.max}};
}

void addPoses(const Report& report, const SolvedPoses& poses, Json& json) {
  json["chi2"] = poses.chi2;
  if (const std::optional<Refinement>& refinement = poses.refinement) {
    json["refinement"] = {{"proven", false},
                          {"chi2_before", refinement->start_chi2},
                          {"iterations", refinement->iterations},
                          {"converged", refinement->converged}};
    json["seconds"]["refine"] = refinement->seconds;
  }
  if (report.pose_analysis)
    json["max_position_uncertainty"] = orNull(std::ranges::max(report.pose_analysis->position_uncertainties));
  if (report.reference_position_error)
    json["reference_position_error"] = positionErrorJson(*report.reference_position_error);
}

Json comparisonJson(const Comparison& comparison) {
  Json json;
  json["standing"] = nameOf(comparison.standing);
  json["problem"] = comparison.of_poses ? "poses" : "rotations";
  json["without_suspect_edges"] = comparison.without_suspects;
  json["cost"] = comparison.cost;
  json["optimum"] = comparison.optimum;
  json["chi2"] = orNull(comparison.chi2);
  json["optimum_chi2"] = orNull(comparison.optimum_chi2);
  json["distance_over_noise"] = comparison.distance_over_noise;
  json["rotation_distance_deg"] = {{"median", toDegrees(comparison.turns.median_rad)},
                                   {"max", toDegrees(comparison.turns.max_rad)}};
  json["position_distance"] = comparison.moves ? positionErrorJson(*comparison.moves) : Json();
  return json;
}

}  // namespace

std::string toJson(const Scene& scene, const Report& report, JsonStyle style) {
  Json json = headJson(report.source, report.graph, detail::componentCount(report));
  addVerdict(report, json);
  const std::optional<Consistency>& consistency = report.solution.consistency;
  json["consistency"] = consistency ? consistencyJson(scene, report, *consistency) : Json();
  json["seconds"]["load"] = report.source.load_seconds;
  json["seconds"]["solve"] = report.solution.seconds;
  json["seconds"]["check"] = report.solution.check_seconds;
  json["seconds"]["analysis"] = report.analysis_seconds;
  json["seconds"]["findings"] = report.diagnosis_seconds;
  json["warnings"] = report.source.warnings;
  addRun(scene, report, json);
  if (report.solution.poses) addPoses(report, *report.solution.poses, json);
  if (report.comparison) json["comparison"] = comparisonJson(*report.comparison);
  if (report.reference_error) addReferenceError(scene, *report.reference_error, json);
  if (report.diagnosis) {
    json["case"] = nameOf(report.diagnosis->situation);
    json["findings"] = Json::array();
    for (const Finding& finding : report.diagnosis->findings) {
      json["findings"].push_back(findingJson(scene, &report, finding));
    }
  }
  return dump(json, style);
}

std::string toJson(const Scene& scene, const Survey& survey, JsonStyle style) {
  Json json = headJson(survey.source, survey.graph, survey.component_sizes.size());
  json["component_cameras"] = survey.component_sizes;
  addConnectivity(&survey.connectivity, json);
  json["bridges"] = survey.bridges;
  json["articulation_cameras"] = survey.articulation_cameras;
  Json& holds = json["holds"];
  holds["measurements"] = scene.has_measurements;
  holds["rotations"] = detail::knownCount(scene.file_rotations);
  holds["reference_rotations"] = detail::knownCount(scene.reference_rotations);
  holds["positions"] = detail::knownCount(scene.positions);
  holds["points"] = scene.points.size();
  holds["names"] = !scene.camera_names.empty();
  holds["translations"] = isAvailable(scene, Placement::Translations);
  holds["weights"] = !scene.file_weights.empty();
  json["seconds"]["load"] = survey.source.load_seconds;
  json["warnings"] = survey.source.warnings;
  for (const Finding& finding : survey.findings)
    json["findings"].push_back(findingJson(scene, nullptr, finding));
  return dump(json, style);
}

std::string failureJson(std::string_view file, std::string_view message, JsonStyle style) {
  Json json;
  json["file"] = file;
  json["error"] = message;
  return dump(json, style);
}

}  // namespace rotascope
