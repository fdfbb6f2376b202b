#include <limits>
#include <new>

#include "app/python/bindings/bindings.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/io/model.h"
#include "rotascope/report/json.h"
#include "rotascope/report/text.h"

namespace rotascope::python {
namespace {

constexpr OptionAdvice kPythonAdvice{.solve_robustly = "Try solve(graph, robust=True).",
                                     .free_robust_scale = "Leave out robust_scale_deg.",
                                     .use_file_weights = "Try load(path, weights=\"file\").",
                                     .solve_globally = "Try solve(graph, solver=\"auto\").",
                                     .list_all = "text(list_all=True) shows all"};

std::string_view phaseName(Phase phase) {
  switch (phase) {
    case Phase::Start:
      return "start";
    case Phase::Descent:
      return "descent";
    case Phase::Relaxation:
      return "relaxation";
    case Phase::Polish:
      return "polish";
    case Phase::Reweighting:
      return "reweighting";
  }
  return {};
}

template <typename Enum>
std::optional<std::string_view> optionalName(const std::optional<Enum>& value) {
  return value ? std::optional(nameOf(*value)) : std::nullopt;
}

Outcome solveOutcome(SharedInput input, const std::string& solver, const std::string& init,
                     const std::optional<py::buffer>& start, std::uint64_t seed, bool robust,
                     std::optional<double> robust_scale_deg, std::optional<double> time_limit_seconds,
                     const std::optional<py::function>& on_iterate, bool poses, bool refine,
                     const std::stop_source& stop) {
  using enum Start;
  SolveSettings settings{
      .solver = solver,
      .start = start ? Given : choiceNamed("init", init, {Default, Chordal, Tree, Random, Given}),
      .seed = seed,
      .robust = robust,
      .time_limit_seconds = time_limit_seconds,
      .robust_scale_from_data = !robust_scale_deg,
      .poses = poses,
      .refine = refine};
  if (robust_scale_deg) settings.robust_scale_rad = toRadians(*robust_scale_deg);
  Observer observer;
  if (on_iterate) {
    observer = [&call = *on_iterate](const Iterate& iterate) {
      const py::gil_scoped_acquire acquired;
      call(py::cast(&iterate, py::return_value_policy::reference));
    };
  }
  const ArrayView<double> start_view(start);
  const GilReleased released;
  if (poses) input = std::make_shared<Input>(withPoseWeights(*input));
  return {input, solveInput(*input, settings, rotationsFromArray(start_view.rotations(), "init"), {observer},
                            stop.get_token())};
}

Outcome certifyOutcome(SharedInput input, const std::optional<py::buffer>& rotations, bool poses,
                       const std::optional<py::buffer>& positions, const std::stop_source& stop) {
  const ArrayView<double> view(rotations);
  const ArrayView<double> position_view(positions);
  const GilReleased released;
  if (!rotations) input = std::make_shared<Input>(solvedPart(*input));
  Rotations given = rotations ? rotationsFromArray(view.rotations(), "rotations")
                              : completeFileRotations(input->scene(), input->source.file);
  if (!poses) return {input, judgeInput(*input, std::move(given), stop.get_token())};
  Positions places;
  for (std::span<const double> rest = position_view.numbers(); !rest.empty(); rest = rest.subspan(3))
    places.push_back({rest[0], rest[1], rest[2]});
  input = std::make_shared<Input>(withPoseWeights(*input));
  return {input, judgePoses(*input, given, std::move(places), stop.get_token())};
}

/// A copy, since other threads may be reading the outcome.
Outcome explained(Outcome outcome, bool with_findings, const std::stop_source& stop) {
  Report& report = outcome.report;
  // The limit was for the solve. This work is asked for separately.
  report.settings.time_limit_seconds.reset();
  explain(outcome.input->scene(), with_findings ? Depth::Findings : Depth::Figures, report, stop.get_token());
  // After a stop, Python raises what caused it instead.
  if (!report.analysis || (with_findings && !report.diagnosis)) throw std::bad_alloc();
  return outcome;
}

const Analysis& analysisOf(const Outcome& outcome) {
  if (!outcome.report.analysis) throw std::logic_error("the result has not been explained");
  return *outcome.report.analysis;
}

const Diagnosis& diagnosisOf(const Outcome& outcome) {
  if (!outcome.report.diagnosis) throw std::logic_error("the result has not been explained");
  return *outcome.report.diagnosis;
}

py::object referenceErrors(const Outcome& outcome) {
  const Scene& scene = outcome.input->scene();
  const std::optional<ReferenceError> error =
      referenceError(scene.graph, outcome.report.solution.world_from_camera, scene.reference_rotations);
  if (!error) return py::none();
  return newArray("float64", {error->errors_rad.size()}, [&errors_rad = error->errors_rad](std::size_t k) {
    return toDegrees(errors_rad[k].value_or(std::numeric_limits<double>::quiet_NaN()));
  });
}

py::dict outcomeFields(const Outcome& outcome) {
  using namespace py::literals;
  const CameraGraph& graph = outcome.report.graph;
  const Solution& solution = outcome.report.solution;
  const Certificate& certificate = solution.certificate;
  const std::optional<SolvedPoses>& poses = solution.poses;
  return py::dict(
      "positions"_a = poses ? newArray("float64", {poses->positions.size(), 3},
                                       [&](std::size_t k) { return poses->positions[k]; })
                            : py::none(),
      "chi2"_a = poses ? std::optional(poses->chi2) : std::nullopt, "status"_a = nameOf(certificate.status),
      "proof"_a = optionalName(certificate.proof), "doubt"_a = optionalName(certificate.doubt),
      "cost"_a = certificate.cost, "lower_bound"_a = certificate.lower_bound,
      "tolerance"_a = certificate.tolerance, "estimated_lower_bound"_a = certificate.estimated_lower_bound,
      "relaxation_rank"_a = certificate.relaxation_rank,
      "rotations"_a = matrixArray(solution.world_from_camera), "robust"_a = solution.robust.has_value(),
      "rejected_edges"_a =
          indexArray(solution.robust ? solution.robust->rejected_edges : std::span<const EdgeIndex>()),
      "consistency"_a = solution.consistency ? consistencyRecord(graph, *solution.consistency) : py::none(),
      "ending"_a = nameOf(solution.ending), "iterations"_a = solution.iterations,
      "seconds"_a = solution.seconds + solution.check_seconds);
}

}  // namespace

void bindOutcome(py::module_& module) {
  py::class_<Iterate, std::unique_ptr<Iterate, py::nodelete>>(module, "Iterate")
      .def("index", &Iterate::index)
      .def("phase", [](const Iterate& iterate) { return phaseName(iterate.phase()); })
      .def("component", &Iterate::component)
      .def("rank", &Iterate::rank)
      .def("objective", &Iterate::objective)
      .def("rotations", [](const Iterate& iterate) { return matrixArray(iterate.rotations()); });

  py::class_<Outcome>(module, "Outcome")
      .def_readonly("input", &Outcome::input)
      .def("fields", &outcomeFields)
      .def("warnings", [](const Outcome& outcome) { return textsOf(outcome.report.source.warnings); })
      .def("weights",
           [](const Outcome& outcome) {
             return weightArray(outcome.report.solution.solvedGraph(outcome.report.graph));
           })
      .def("residuals_deg",
           [](const Outcome& outcome) {
             return degreesArray(
                 residualAnglesRad(outcome.report.graph, outcome.report.solution.world_from_camera));
           })
      .def("reference_errors_deg", &referenceErrors)
      .def("explained", &explained, WithoutGil())
      .def("bounds",
           [](const Outcome& outcome) {
             const ComponentAnalysis& largest = analysisOf(outcome).components.at(0);
             return boundsRecord(outcome.report.graph, largest.cameras, largest.connectivity);
           })
      .def("within_theorem_bound",
           [](const Outcome& outcome) {
             return !outcome.report.solution.poses && analysisOf(outcome).withinTheoremBound();
           })
      .def("edge_test_holds",
           [](const Outcome& outcome) { return analysisOf(outcome).components.at(0).edge_test_holds; })
      .def("min_eigenvalue",
           [](const Outcome& outcome) {
             return outcome.report.solution.poses ? std::numeric_limits<double>::quiet_NaN()
                                                  : analysisOf(outcome).min_eigenvalue;
           })
      .def("case", [](const Outcome& outcome) { return nameOf(diagnosisOf(outcome).situation); })
      .def("findings",
           [](const Outcome& outcome) {
             return findingRecords(outcome.report.graph, diagnosisOf(outcome).findings);
           })
      .def("text",
           [](const Outcome& outcome, bool list_all) {
             const Listing listing = list_all ? Listing::All : Listing::Worst;
             return textOf(toText(outcome.input->scene(), outcome.report, listing, kPythonAdvice));
           })
      .def(
          "json", [](const Outcome& outcome) { return toJson(outcome.input->scene(), outcome.report); },
          WithoutGil());

  module.def("solve", &solveOutcome);
  module.def("certify", &certifyOutcome);
}

}  // namespace rotascope::python
