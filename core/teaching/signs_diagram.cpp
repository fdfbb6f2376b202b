// The pictures of the problem of three signs.
#include "rotascope/scene/wording.h"
#include "rotascope/teaching/toy_diagrams.h"
#include "rotascope/teaching/toy_problems.h"

namespace rotascope::teaching {
namespace {

using enum Diagram::Ink;
using enum Diagram::Line::Style;

/// From the middle of the cube to the tip of the cost's arrow: beyond the corners, which lie at √3.
constexpr double kArrowReach = 2.45;

Vector3 unitAlong(const Vector3& v) {
  return 1 / norm(v) * v;
}

void addCube(Diagram& diagram) {
  const std::array<Vector3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  for (std::size_t k = 0; k < 3; ++k) {
    for (const double a : {-1.0, 1.0}) {
      for (const double b : {-1.0, 1.0}) {
        const Vector3 middle = a * axes[(k + 1) % 3] + b * axes[(k + 2) % 3];
        diagram.lines.push_back({sampled(-1, 1, 6, [&](double t) { return middle + t * axes[k]; }), Faint});
        diagram.outline.insert(diagram.outline.end(), {1.12 * (middle + axes[k]), 1.12 * (middle - axes[k])});
      }
    }
  }
  diagram.labels.push_back({{0, -1, -1}, "$Y_{01}$", Quiet, {0, -1, -1}});
  diagram.labels.push_back({{1, 0, -1}, "$Y_{12}$", Quiet, {1, 0, -1}});
  diagram.labels.push_back({{-1, -1, 0}, "$Y_{02}$", Quiet, {-1, -1, 0}});
}

void addCorners(Diagram& diagram, bool with_edges) {
  const auto& corners = SignsProblem::kCorners;
  const auto sign = [](double value) { return value > 0 ? " +" : " −"; };
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const Vector3& corner = corners[k];
    diagram.dots.push_back({corner, Orange, 5.5});
    diagram.labels.push_back({corner + Vector3{0, 0, 0.05 * corner.z},
                              std::string("**+") + sign(corner.x) + sign(corner.z) + "**",
                              Orange,
                              {0, 0, corner.z}});
    for (std::size_t other = 0; with_edges && other < k; ++other) {
      diagram.lines.push_back(
          {sampled(0, 1, 24, [&](double t) { return corner + t * (corners[other] - corner); }), Blue, 1.3});
    }
  }
  diagram.key.push_back({Orange, "true signs $s_0 \\, s_1 \\, s_2$"});
}

/// Its surface is where Y has rank 2 or less: three vectors of one plane, at angles a and b to the middle
/// one.
void addElliptope(Diagram& diagram) {
  constexpr int kSteps = 24;
  const auto at = [](double i, double j) {
    const double a = std::numbers::pi * i / kSteps;
    const double b = std::numbers::pi * j / kSteps;
    return Vector3{std::cos(b), std::cos(a + b), std::cos(a)};
  };
  for (int i = 0; i < kSteps; ++i) {
    for (int j = 0; j < 2 * kSteps; ++j)
      diagram.faces.push_back({{at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)}, Blue, 0.3});
    if (i > 0 && i % 2 == 0) {
      diagram.lines.push_back(
          {sampled(0, 2 * kSteps, 2 * kSteps, [&](double j) { return at(i, j); }), Blue, 0.7, Solid, 0.6});
    }
  }
  diagram.key.push_back({Blue, "the relaxation: all $Y \\succeq 0$ with $Y_{ii} = 1$"});
}

/// Where the plane of this cost comes nearest to the relaxation's best point.
Vector3 pointOfCost(const SignsProblem& problem, double cost) {
  const Vector3& down = problem.measurements();
  return problem.best() + (problem.cost(problem.best()) - cost) / (2 * dot(down, down)) * down;
}

Vector3 planeCentre(const SignsProblem& problem) {
  return pointOfCost(problem, problem.level());
}

void addPlane(Diagram& diagram, const SignsProblem& problem) {
  constexpr int kTiles = 10;
  constexpr double kHalfSide = 0.95;
  // The first two measurements are equal, so this lies in every such plane.
  const Vector3 across = unitAlong({1, -1, 0});
  const Vector3 along = cross(unitAlong(problem.measurements()), across);
  const Vector3 centre = planeCentre(problem);
  const auto at = [&](double i, double j) {
    return centre + kHalfSide * (2 * i / kTiles - 1) * across + kHalfSide * (2 * j / kTiles - 1) * along;
  };
  for (int i = 0; i < kTiles; ++i) {
    for (int j = 0; j < kTiles; ++j)
      diagram.faces.push_back({{at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)}, Green, 0.28});
  }
  for (const double end : {0, kTiles}) {
    diagram.lines.push_back({sampled(0, kTiles, kTiles, [&](double t) { return at(t, end); }), Green, 1.5});
    diagram.lines.push_back({sampled(0, kTiles, kTiles, [&](double t) { return at(end, t); }), Green, 1.5});
  }
  diagram.key.push_back(
      {Green, "all $Y$ that cost $" + numberText(std::round(1e9 * problem.level()) / 1e9 + 0.0, 3) + "$"});
  diagram.outline.insert(diagram.outline.end(), {{1.75, 1.75, 0}, {1.4, 1.4, 1.5}, {1.3, 1.3, -1.75}});
}

}  // namespace

Diagram signsDiagram(const SceneSpec& spec, const ViewSpec& view_spec) {
  const SignsProblem problem(spec);
  // Nearly along the planes of equal cost, so that one sees where they touch.
  Diagram diagram{.azimuth_deg = 27, .elevation_deg = 12};
  addCube(diagram);
  addCorners(diagram, view_spec.surface);
  if (view_spec.surface) addElliptope(diagram);
  if (view_spec.floor) addPlane(diagram, problem);
  if (spec.drives(&SceneSpec::opening)) {
    diagram.lines.push_back({sampled(0, std::numbers::pi, 48, gramOfOpening), Focus, 1.4});
  }
  if (spec.drives(&SceneSpec::measured)) {
    const Vector3 down = unitAlong(problem.measurements());
    diagram.lines.push_back({{{}, (kArrowReach - 0.08) * down}, Text, 1.8, Arrow});
    diagram.dots.push_back({{}, Text, 2.5});
    diagram.key.push_back({Text, "the way in which the cost falls"});
  }
  diagram.dots.push_back({problem.shown(), Focus, 4.5});
  diagram.key.push_back({Focus, spec.corner || spec.opening ? "your $Y$" : "the best $Y$ of the relaxation"});
  return diagram;
}

std::optional<Vector3> signsHandle(const SceneSpec& spec) {
  const SignsProblem problem(spec);
  if (spec.drives(&SceneSpec::measured)) return kArrowReach * unitAlong(problem.measurements());
  if (spec.drives(&SceneSpec::shift)) return planeCentre(problem);
  return problem.shown();
}

Diagram profileDiagram(const SceneSpec& spec) {
  const SignsProblem problem(spec);
  const auto flat = [](const Vector3& y) { return Vector3{(y.x + y.y) / std::numbers::sqrt2, y.z, 0}; };
  Diagram diagram{.title = "From the side", .outline = {{-1.5, -1.65, 0}, {2.1, 1.8, 0}}};
  std::vector<Vector3> skin =
      sampled(0, std::numbers::pi, 48, [&](double t) { return flat(gramOfOpening(t)); });
  diagram.faces.push_back({skin, Blue, 0.4});
  skin.push_back(skin.front());
  diagram.lines.push_back({skin, Blue, 1.5});
  for (const Vector3& corner : SignsProblem::kCorners) diagram.dots.push_back({flat(corner), Orange, 5});

  const Vector3 down = unitAlong(flat(problem.measurements()));
  const Vector3 along = cross(down, {0, 0, 1});
  const Vector3 centre = flat(planeCentre(problem));
  diagram.lines.push_back({{centre - along, centre + along}, Green, 2});
  if (const ToyFigures figures = problem.figures(); figures.gap > 1e-9) {
    const Vector3 at_corner = flat(pointOfCost(problem, figures.optimum));
    diagram.lines.push_back({{at_corner - 1.5 * along, at_corner + 1.5 * along}, Orange, 1.4, Dashed});
  }
  diagram.key.push_back({Orange, "dashed: the cost of the best corner"});
  diagram.dots.push_back({flat(problem.shown()), Focus, 4});
  return diagram;
}

Diagram vectorsDiagram(const SceneSpec& spec) {
  Diagram diagram{.title = "The unit vectors behind $Y$", .outline = {{-1.3, -1.3, 0}, {1.3, 1.3, 0}}};
  diagram.lines.push_back({sampled(0, 2 * std::numbers::pi, 72, levelDirection), Faint, 1.2});
  diagram.lines.push_back({{{0, -1, 0}, {0, 1, 0}}, Faint, 1.2});
  for (const double sign : {-1.0, 1.0}) {
    diagram.dots.push_back({{0, sign, 0}, Orange, 4});
    diagram.labels.push_back({{-0.08, 0.86 * sign, 0}, sign > 0 ? "**+**" : "**−**", Orange, {-1, 0, 0}});
  }
  const std::array<Vector3, 3> vectors = SignsProblem(spec).vectors();
  // Vectors that nearly coincide share one label.
  constexpr double kLabelRoom = 0.3;
  std::array<std::string, 3> names;
  for (std::size_t k = 0; k < 3; ++k) {
    diagram.lines.push_back({{{}, vectors[k]}, Focus, 2.2, Arrow});
    std::size_t first = 0;
    while (first < k && (names[first].empty() || norm(vectors[first] - vectors[k]) > kLabelRoom)) ++first;
    names[first] += (names[first].empty() ? "s_" : ", s_") + std::to_string(k);
  }
  for (std::size_t k = 0; k < 3; ++k) {
    if (!names[k].empty()) diagram.labels.push_back({vectors[k], "$" + names[k] + "$", Focus, vectors[k]});
  }
  return diagram;
}

}  // namespace rotascope::teaching
