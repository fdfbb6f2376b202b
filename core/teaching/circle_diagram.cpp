// The picture of the problem on the circle.
#include "rotascope/scene/wording.h"
#include "rotascope/teaching/toy_diagrams.h"
#include "rotascope/teaching/toy_problems.h"

namespace rotascope::teaching {
namespace {

using enum Diagram::Ink;
using enum Diagram::Line::Style;

constexpr double kCircleRad = 2 * std::numbers::pi;
/// How high a cost of 1 is drawn, so that the picture is about as tall as wide.
constexpr double kHeightPerCost = 0.56;
/// The surface's mesh. One of its rings is the unit circle, and its spokes hold both eigenvectors.
constexpr int kRingsToCircle = 8;
constexpr int kRings = 10;
constexpr int kSpokes = 72;
constexpr double kGroundReach = 1.45;
/// The costs that the picture has room for.
constexpr double kLowestCost = -0.7;
constexpr double kHighestCost = 4.7;

Vector3 raised(const Vector3& point, double cost) {
  return {point.x, point.y, kHeightPerCost * cost};
}

void addGround(Diagram& diagram) {
  diagram.lines.push_back({sampled(0, kCircleRad, kSpokes, levelDirection), Quiet, 1.4});
  for (const auto& [axis, name] : {std::pair{Vector3{1, 0, 0}, "$x_1$"}, {Vector3{0, 1, 0}, "$x_2$"}}) {
    diagram.lines.push_back(
        {sampled(-kGroundReach, kGroundReach, 8, [along = axis](double t) { return t * along; }), Faint});
    diagram.labels.push_back({kGroundReach * axis, name, Quiet, axis});
  }
  // The scale stands at the picture's left, as far away as its middle, so that heights read true there.
  const Vector3 left = -levelDirection(toRadians(diagram.azimuth_deg));
  const Vector3 foot = (kGroundReach + 0.1) * left;
  diagram.lines.push_back({{foot, raised(foot, 4)}, Quiet});
  for (int cost = 0; cost <= 4; ++cost) {
    diagram.lines.push_back({{raised(foot, cost), raised(foot + 0.04 * left, cost)}, Quiet});
    diagram.labels.push_back({raised(foot + 0.04 * left, cost), std::to_string(cost), Quiet, left});
  }
  diagram.outline = sampled(0, kCircleRad, 12, [](double t) { return kGroundReach * levelDirection(t); });
  diagram.outline.insert(
      diagram.outline.end(),
      {raised(foot + 0.15 * left, 4), -1.1 * foot, {1.45 * kGroundReach, 0, 0}, raised({}, kLowestCost)});
  for (const double side : {-1.25, 1.25})
    diagram.outline.push_back(raised(side * CircleProblem::kStiffAxis, kHighestCost));
}

void addWire(Diagram& diagram, const CircleProblem& problem, bool with_posts) {
  const auto wire = [&](double t) { return raised(levelDirection(t), problem.cost(levelDirection(t))); };
  diagram.lines.push_back({sampled(0, kCircleRad, kSpokes, wire), Orange, 3.2});
  diagram.key.push_back({Orange, "the cost, on the circle"});
  for (int k = 0; with_posts && k < kSpokes; ++k) {
    const double from = kCircleRad * k / kSpokes;
    const double to = kCircleRad * (k + 1) / kSpokes;
    diagram.faces.push_back({{levelDirection(from), levelDirection(to), wire(to), wire(from)}, Orange, 0.13});
    if (k % 3 == 0) diagram.lines.push_back({{levelDirection(from), wire(from)}, Orange, 0.7, Solid, 0.4});
  }
}

void addLagrangian(Diagram& diagram, const CircleProblem& problem) {
  const auto at = [&](double ring, double spoke) {
    const Vector3 point = ring / kRingsToCircle * levelDirection(kCircleRad * spoke / kSpokes);
    return raised(point, problem.lagrangian(point));
  };
  for (int ring = 0; ring < kRings; ++ring) {
    for (int spoke = 0; spoke < kSpokes; ++spoke) {
      diagram.faces.push_back(
          {{at(ring, spoke), at(ring + 1, spoke), at(ring + 1, spoke + 1), at(ring, spoke + 1)}, Blue, 0.42});
    }
  }
  for (int ring = 2; ring <= kRings; ring += 2) {
    if (ring == kRingsToCircle) continue;
    const bool rim = ring == kRings;
    diagram.lines.push_back({sampled(0, kSpokes, kSpokes, [&](double spoke) { return at(ring, spoke); }),
                             Blue, rim ? 1.4 : 0.7, Solid, rim ? 1 : 0.6});
  }
  for (int spoke = 0; spoke < kSpokes; spoke += 3) {
    const bool eigenvector = spoke % (kSpokes / 4) == kSpokes / 8;
    diagram.lines.push_back({sampled(0, kRings, kRings, [&](double ring) { return at(ring, spoke); }), Blue,
                             eigenvector ? 2 : 0.7, Solid, eigenvector ? 1 : 0.6});
  }
  diagram.key.push_back(
      {Blue, "the Lagrangian, for $\\lambda = " + numberText(problem.multiplier(), 3) + "$"});
}

/// A disc at the Lagrangian's least value, or else the ways down.
void addFloor(Diagram& diagram, const CircleProblem& problem) {
  const double rim = static_cast<double>(kRings) / kRingsToCircle;
  const std::optional<Vector3> lowest = problem.lowestPoint();
  if (!lowest) {
    for (const double side : {-1.0, 1.0}) {
      const auto path = [&](double t) {
        const Vector3 point = side * t * CircleProblem::kSoftAxis;
        return raised(point, problem.lagrangian(point));
      };
      const std::vector<Vector3> points = sampled(1, rim + 0.12, 6, path);
      if (points.back().z >= points.front().z) continue;
      diagram.lines.push_back({points, Text, 1.6, Arrow});
      diagram.labels.push_back({points.back(), "$-\\infty$", Text, {0, 0, -1}});
    }
    diagram.key.push_back({Green, "no floor"});
    return;
  }
  const double floor = problem.lagrangian(*lowest);
  const auto at = [&](double share, double spoke) {
    return raised(share * kGroundReach * levelDirection(kCircleRad * spoke / kSpokes), floor);
  };
  constexpr int kFloorRings = 4;
  for (int ring = 0; ring < kFloorRings; ++ring) {
    const double inner = 1.0 * ring / kFloorRings;
    const double outer = (ring + 1.0) / kFloorRings;
    for (int spoke = 0; spoke < kSpokes; ++spoke) {
      diagram.faces.push_back(
          {{at(inner, spoke), at(outer, spoke), at(outer, spoke + 1), at(inner, spoke + 1)}, Green, 0.2});
    }
  }
  diagram.lines.push_back(
      {sampled(0, kSpokes, kSpokes, [&](double spoke) { return at(1, spoke); }), Green, 1.6});
  diagram.dots.push_back({raised(*lowest, floor), Green, 4});
  diagram.key.push_back(
      {Green, "its floor, at $" + numberText(std::round(1e9 * floor) / 1e9 + 0.0, 3) + "$"});
}

}  // namespace

Diagram circleDiagram(const SceneSpec& spec, const ViewSpec& view_spec) {
  const CircleProblem problem(spec);
  // From here both eigenvectors are seen at a slant, so that neither curve hides itself.
  Diagram diagram{.azimuth_deg = 78, .elevation_deg = 20};
  addGround(diagram);
  addWire(diagram, problem, !view_spec.surface);
  if (view_spec.surface) addLagrangian(diagram, problem);
  if (view_spec.floor) addFloor(diagram, problem);
  if (const std::optional<Vector3>& guess = problem.guess()) {
    const Vector3 on_wire = raised(*guess, problem.cost(*guess));
    diagram.lines.push_back({{*guess, on_wire}, Focus, 1.2, Dashed});
    diagram.lines.push_back({{{}, *guess}, Focus, 1.6, Arrow});
    diagram.dots.push_back({on_wire, Focus, 5.5});
    diagram.labels.push_back({*guess, "$x$", Focus, *guess});
  }
  return diagram;
}

std::optional<Vector3> circleHandle(const SceneSpec& spec) {
  const CircleProblem problem(spec);
  const std::optional<Vector3>& guess = problem.guess();
  if (guess && spec.drives(&SceneSpec::point)) return guess;
  if (spec.drives(&SceneSpec::multiplier) || spec.drives(&SceneSpec::shift))
    return raised({}, problem.multiplier());
  return {};
}

}  // namespace rotascope::teaching
