#include "rotascope/teaching/quantity.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "rotascope/duality/angle_bounds.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/io/text.h"
#include "rotascope/teaching/measure_evaluator.h"
#include "rotascope/teaching/tokens.h"
#include "rotascope/teaching/toy_problems.h"

namespace rotascope::teaching {
namespace {

using enum Measure::Unit;

template <class Value>
double real(Value value) {
  return static_cast<double>(value);
}

double cycleEigenvalue(MeasureEvaluator& m) {
  const double bound_rad = cycleBoundRad(m.graph().cameraCount());
  return 4 * std::sin(bound_rad - m.analysis().max_residual_rad) * std::sin(bound_rad);
}

double truthCost(MeasureEvaluator& m) {
  return chordalCost(m.graph(), completeRotations(m.graph(), m.state().scene->reference_rotations));
}

double rejectedCount(MeasureEvaluator& m) {
  const std::optional<RobustResult>& robust = m.state().solution.robust;
  return robust ? real(robust->rejected_edges.size()) : 0;
}

double lastEdgeIsSuspect(MeasureEvaluator& m) {
  const std::optional<Consistency>& check = m.state().solution.consistency;
  return real(check && std::ranges::any_of(check->suspect_edges, [&](const SuspectEdge& suspect) {
                return suspect.decided && suspect.edge + 1 == m.graph().edgeCount();
              }));
}

double largestButLast(std::span<const double> values) {
  return values.size() < 2 ? NAN : std::ranges::max(values.first(values.size() - 1));
}

/// σ / √f.
double expectedMissRad(MeasureEvaluator& m) {
  const std::optional<Consistency>& check = m.state().solution.consistency;
  return check && check->noise_rad ? *check->noise_rad / std::sqrt(m.redundancies().back()) : NAN;
}

constexpr std::array kMeasures{
    Measure{"x", "x", Number, "The value of the step's slider or button.",
            [](MeasureEvaluator& m) { return m.state().x; }, &ToyFigures::x},
    Measure{"cameras", "Cameras", Count, "The number of cameras, n.",
            [](MeasureEvaluator& m) { return real(m.graph().cameraCount()); }},
    Measure{"edges", "Edges", Count, "The number of measurements.",
            [](MeasureEvaluator& m) { return real(m.graph().edgeCount()); }},
    Measure{"cost", "Cost", Number, "The chordal cost of the rotations on show.",
            [](MeasureEvaluator& m) { return m.certificate().cost; }, &ToyFigures::cost},
    Measure{"best_cost", "Best cost", Number, "The lowest cost of any rotations so far.",
            [](MeasureEvaluator& m) { return m.state().best_cost; }},
    Measure{"truth_cost", "Cost of the truth", Number, "The cost of the true rotations.", truthCost},
    Measure{"objective", "Objective", Number,
            "What the solver lowers: the cost, or above rank 3 that of the relaxation.",
            [](MeasureEvaluator& m) { return m.state().objective; }},
    Measure{"bound", "Lower bound", Number, "It is proven that no rotations cost less.",
            [](MeasureEvaluator& m) { return m.bound(); }},
    Measure{"gap", "Gap", Number, "The best cost less the lower bound.",
            [](MeasureEvaluator& m) { return m.state().best_cost - m.bound(); }, &ToyFigures::gap},
    Measure{"rank", "Rank", Count, "The number of eigenvalues of Y above a thousandth of the largest.",
            [](MeasureEvaluator& m) { return real(m.state().rank); }, &ToyFigures::rank},
    Measure{
        "block", "Camera just updated", Count, "The camera whose block of Y or Λ was set last.",
        [](MeasureEvaluator& m) { return m.state().updated_block ? real(*m.state().updated_block) : NAN; }},
    Measure{"max_residual", "Largest residual", Degrees,
            "The largest angle between a measurement and what the rotations imply.",
            [](MeasureEvaluator& m) { return m.analysis().max_residual_rad; }},
    Measure{"min_residual", "Smallest residual", Degrees, "The smallest such angle.",
            [](MeasureEvaluator& m) { return std::ranges::min(m.analysis().residuals_rad); }},
    Measure{"alpha_max", "α_max", Degrees, "The largest residual that Theorem 4.1 allows.",
            [](MeasureEvaluator& m) { return m.whole().alpha_max_rad; }},
    Measure{"alpha_sharp", "α_sharp", Degrees,
            "A sharper bound of the same kind, from the normalised Laplacian.",
            [](MeasureEvaluator& m) { return m.whole().alpha_sharp_rad; }},
    Measure{"alpha_limit", "Limit", Degrees, "What α_max tends to on ever larger complete graphs.",
            [](MeasureEvaluator&) { return alphaMaxRad(1, 1); }},
    Measure{"cycle_bound", "π/n", Degrees, "The largest residual that Theorem 4.2 allows on a cycle.",
            [](MeasureEvaluator& m) { return cycleBoundRad(m.graph().cameraCount()); }},
    Measure{"fiedler", "λ₂", Number, "The second smallest eigenvalue of the graph's Laplacian.",
            [](MeasureEvaluator& m) { return m.whole().connectivity.fiedler; }},
    Measure{"normalized_fiedler", "μ₂", Number, "The same for the normalised Laplacian.",
            [](MeasureEvaluator& m) { return m.whole().connectivity.normalized_fiedler; }},
    Measure{"min_degree", "d_min", Number, "The fewest edges at any camera.",
            [](MeasureEvaluator& m) { return m.whole().connectivity.min_degree; }},
    Measure{"max_degree", "d_max", Number, "The most edges at any camera.",
            [](MeasureEvaluator& m) { return m.whole().connectivity.max_degree; }},
    Measure{"min_eigenvalue", "λ_min", Number, "The smallest eigenvalue of Λ − R̃.",
            [](MeasureEvaluator& m) { return m.minEigenvalue(); }, &ToyFigures::min_eigenvalue},
    Measure{"margin", "Margin", Number, "The smallest eigenvalue of Λ − R̃ apart from the three of the gauge.",
            [](MeasureEvaluator& m) { return m.spectrum().critical_eigenvalue; }},
    Measure{"cycle_eigenvalue", "Formula", Number, "4 sin(π/n − α) sin(π/n), with α the largest residual.",
            cycleEigenvalue},
    Measure{"delta_norm", "True ‖Δ‖", Number, "The norm of what noise adds to L ⊗ I₃.",
            [](MeasureEvaluator& m) { return spectralNorm(matrixOf(MatrixKind::Delta, m.state())); }},
    Measure{"delta_estimate", "Estimate", Number, "The bound on ‖Δ‖ in the proof of Theorem 4.1.",
            [](MeasureEvaluator& m) {
              return perturbationBound(m.analysis().max_residual_rad, m.whole().connectivity.max_degree);
            }},
    Measure{"error", "Median error", Degrees, "The median angle between a camera and its true rotation.",
            [](MeasureEvaluator& m) { return m.error().median_rad; }},
    Measure{"max_error", "Largest error", Degrees, "The largest such angle.",
            [](MeasureEvaluator& m) { return m.error().max_rad; }},
    Measure{"rejected", "Rejected edges", Count, "The edges that a robust solve all but switched off.",
            rejectedCount},
    Measure{"stationary", "Stationary", Truth, "Whether the gradient of the cost is zero.",
            [](MeasureEvaluator& m) { return real(m.whole().stationary); }, &ToyFigures::stationary},
    Measure{"theorem", "Theorem 4.1 applies", Truth,
            "Whether the point is stationary with every residual within α_max.",
            [](MeasureEvaluator& m) { return real(m.whole().stationary && m.whole().withinAlphaMax()); }},
    Measure{"sharp", "α_sharp applies", Truth, "The same with α_sharp.",
            [](MeasureEvaluator& m) { return real(m.whole().stationary && m.whole().withinAlphaSharp()); }},
    Measure{"edge_test", "Edge test applies", Truth,
            "The same with a test that keeps each edge's own residual.",
            [](MeasureEvaluator& m) {
              return real(m.whole().stationary && m.whole().edge_test_holds.value_or(false));
            }},
    Measure{"certified", "Certified", Truth, "Whether a proven lower bound meets the cost.",
            [](MeasureEvaluator& m) { return real(m.certificate().status == Status::Certified); }},
    Measure{"duality_gap", "Duality gap", Truth,
            "Whether the relaxation is solved and lies below the best rotations found.",
            [](MeasureEvaluator& m) { return real(m.certificate().status == Status::DualityGap); }},
    Measure{"optimum", "Optimum", Number, "The lowest cost that there is, where that is proven.",
            [](MeasureEvaluator& m) { return m.state().optimum.value_or(NAN); }, &ToyFigures::optimum},
    Measure{"dual", "Floor", Number, "The dual function: the least value of the Lagrangian, which may be −∞.",
            [](MeasureEvaluator& m) { return m.dual(); }, &ToyFigures::dual},
    Measure{"trace", "Trace", Number, "tr(R R̃ Rᵀ).",
            [](MeasureEvaluator& m) {
              return traceOverRotations(matrixOf(MatrixKind::Measurements, m.state()), m.state().rotations());
            }},
    Measure{"multiplier", "λ", Number, "The multiplier of the circle's constraint.", nullptr,
            &ToyFigures::multiplier},
    Measure{"relaxed", "Relaxation", Number, "The optimum of the relaxation of three signs.", nullptr,
            &ToyFigures::relaxed},
    Measure{"last_residual", "Its residual", Degrees, "That of the last edge, which a twist makes false.",
            [](MeasureEvaluator& m) { return m.analysis().residuals_rad.back(); }},
    Measure{"other_residual", "Largest other residual", Degrees, "The largest of all edges but the last.",
            [](MeasureEvaluator& m) { return largestButLast(m.analysis().residuals_rad); }},
    Measure{"redundancy", "Its redundancy", Number,
            "The share of the last edge's error that shows in its residual.",
            [](MeasureEvaluator& m) { return m.redundancies().back(); }},
    Measure{"miss", "Its miss", Degrees, "The last edge's residual over its redundancy.",
            [](MeasureEvaluator& m) { return m.missesRad().back(); }},
    Measure{"other_miss", "Largest other miss", Degrees, "The largest of all edges but the last.",
            [](MeasureEvaluator& m) { return largestButLast(m.missesRad()); }},
    Measure{"expected_miss", "From noise alone", Degrees,
            "The deviation of the last edge's miss about each axis, were it true.", expectedMissRad},
    Measure{"suspect", "Suspect", Truth, "Whether the check of the data singles the last edge out.",
            lastEdgeIsSuspect},
};

}  // namespace

std::span<const Measure> measures() {
  return kMeasures;
}

Quantity takeQuantity(std::string_view& text) {
  const std::string_view name = text.substr(0, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_"));
  Quantity quantity{indexOfName(measures(), name, "figure")};
  text.remove_prefix(name.size());
  if (!text.starts_with('[')) return quantity;
  if (text.size() < 3 || text[1] == '0' || !io::isDigit(text[1]) || text[2] != ']') {
    throw std::invalid_argument("a scene's number, from 1, must stand in the brackets after " +
                                std::string(name));
  }
  quantity.scene = text[1] - '1';
  text.remove_prefix(3);
  return quantity;
}

Quantity parseQuantity(std::string_view text) {
  std::string_view rest = text;
  const Quantity quantity = takeQuantity(rest);
  if (!rest.empty()) throw std::invalid_argument(io::excerpt(text) + " is not the name of a figure");
  return quantity;
}

}  // namespace rotascope::teaching
