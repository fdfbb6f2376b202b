#include "ui/scene_view/drawing.h"

#include <algorithm>
#include <array>

#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

constexpr std::size_t kMaxSolidFrustums = 600;
constexpr std::size_t kFrustumsWhileMoving = 700;
constexpr std::size_t kEdgesWhileMoving = 12'000;
constexpr std::size_t kMaxPoints = 300'000;
constexpr std::size_t kPointsWhileMoving = 15'000;
/// Up to this many edges can be drawn wide and still be told apart.
constexpr std::size_t kFewEdges = 150;

/// From x right, y down, z forward to the camera's own axes.
Vector3 inCamera(const Vector3& v, Facing facing) {
  return facing == Facing::PlusZ ? v : Vector3{v.z, -v.x, -v.y};
}

/// The apex, the corners of the image plane from its top left, and a peak that marks its top.
using Frustum = std::array<Vector3, 6>;

Frustum frustumOf(const Drawing& drawing, CameraIndex camera, const Rotation& world_from_camera) {
  Frustum frustum{
      {{0, 0, 0}, {-0.5, -0.36, 1}, {0.5, -0.36, 1}, {0.5, 0.36, 1}, {-0.5, 0.36, 1}, {0, -0.62, 1}}};
  const Facing facing = drawing.snapshot.problem->scene().facing;
  for (Vector3& point : frustum) {
    point = drawing.placed->positions[camera] +
            drawing.frustum_length * (world_from_camera * inCamera(point, facing));
  }
  return frustum;
}

void addWires(Batch& lines, const Frustum& frustum, QRgb colour) {
  for (std::size_t k = 1; k <= 4; ++k) {
    lines.addLine(frustum[0], frustum[k], colour);
    lines.addLine(frustum[k], frustum[k % 4 + 1], colour);
  }
}

void addFaces(Batch& triangles, Frustum frustum, const QColor& fill, const QColor& ink) {
  const auto add = [&](const Vector3& a, const Vector3& b, const Vector3& c, const QColor& colour) {
    for (const Vector3& vertex : {a, b, c}) triangles.add(vertex, colour.rgb());
  };
  add(0.72 * frustum[1] + 0.28 * frustum[2], 0.28 * frustum[1] + 0.72 * frustum[2], frustum[5], ink);
  // A little inside the wires, or the two would fight for the depth buffer.
  const Vector3 middle = 0.25 * frustum[0] + 0.375 * (frustum[1] + frustum[3]);
  for (Vector3& point : frustum) point = middle + 0.95 * (point - middle);
  constexpr std::array kShades{100, 110, 124, 110};
  for (std::size_t k = 1; k <= 4; ++k)
    add(frustum[0], frustum[k], frustum[k % 4 + 1], fill.darker(kShades[k - 1]));
  add(frustum[1], frustum[2], frustum[3], fill.darker(135));
  add(frustum[1], frustum[3], frustum[4], fill.darker(135));
}

void addCameras(Drawing& drawing) {
  const Colours& colours = drawing.snapshot.colours;
  const PartialRotations& reference = drawing.snapshot.problem->scene().reference_rotations;
  const std::vector<CameraIndex>& cameras = drawing.shown.cameras;
  const bool solid = cameras.size() <= kMaxSolidFrustums;
  Batch faces{.shape = Batch::Shape::Triangles};
  Batch wires;
  Batch more_wires{.detail = true};
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    const CameraIndex camera = cameras[k];
    const bool selected = drawing.shown.camera_selected[camera];
    const std::optional<QColor> own = selected ? colours.selection() : drawing.camera_scale.colour(camera);
    const QColor plain = solid ? colours.camera() : mix(colours.camera(), colours.background(), 0.35);
    const QColor ink = solid && !selected ? plain : own.value_or(plain);
    const Frustum frustum = frustumOf(drawing, camera, drawing.snapshot.frame->world_from_camera[camera]);
    Batch& lines = k % (cameras.size() / kFrustumsWhileMoving + 1) == 0 ? wires : more_wires;
    addWires(lines, frustum, ink.rgb());
    if (solid) addFaces(faces, frustum, own.value_or(mix(colours.camera(), colours.background(), 0.8)), ink);
    if (!drawing.snapshot.options.reference || reference.empty()) continue;
    if (const auto& truth = reference[camera]) {
      // Somewhat longer, so that it shows where the two agree.
      Frustum outer = frustumOf(drawing, camera, *truth);
      for (Vector3& point : outer) point += 0.3 * (point - frustum[0]);
      addWires(lines, outer, colours.reference().rgb());
    }
  }
  // Thousands of frustums would hide the edges, so there they lie beneath.
  for (Batch* batch : {&faces, &wires, &more_wires}) {
    drawing.batches.insert(solid ? drawing.batches.end() : drawing.batches.begin(), std::move(*batch));
  }
}

void addDashes(Batch& lines, const Vector3& from, const Vector3& to, QRgb colour) {
  const int dashes = std::clamp(static_cast<int>(norm(to - from) / 0.07), 2, 16);
  const Vector3 stride = 1 / (dashes - 0.5) * (to - from);
  for (int k = 0; k < dashes; ++k) lines.addLine(from + k * stride, from + (k + 0.5) * stride, colour);
}

void addEdges(Drawing& drawing, const ResidualScale& scale) {
  const Colours& colours = drawing.snapshot.colours;
  const std::span<const Edge> edges = drawing.snapshot.problem->graph().edges();
  const std::vector<EdgeIndex>& shown = drawing.shown.edges;
  const auto is_rejected = [&](EdgeIndex e) {
    return std::ranges::binary_search(drawing.snapshot.frame->rejected_edges, e);
  };
  const auto few = [&](const auto& test) {
    return std::ranges::count_if(shown, test) <= std::ptrdiff_t{kFewEdges};
  };
  const float width = shown.size() <= kFewEdges / 3 ? 2.5F : shown.size() <= 2 * kFewEdges ? 1.5F : 1.0F;
  const bool few_beyond = few([&](EdgeIndex e) { return scale.ratio(e) > 1 && !is_rejected(e); });
  const bool few_in_focus = few([&](EdgeIndex e) { return drawing.shown.edge_in_focus[e]; });
  Batch rejected{.width = few(is_rejected) ? std::max(width, 2.0F) : width, .depth_tested = false};
  Batch surplus{.width = width, .depth_tested = false, .detail = true};
  Batch ordinary{.width = width, .depth_tested = false};
  Batch beyond{.width = few_beyond ? 3.0F : width, .depth_tested = false};
  Batch halo{.width = 7, .depth_tested = false};
  Batch focus{.width = few_in_focus ? std::max(width, 2.0F) : width, .depth_tested = false};
  for (std::size_t k = 0; k < shown.size(); ++k) {
    const EdgeIndex e = shown[k];
    const Vector3& from = drawing.placed->positions[edges[e].i];
    const Vector3& to = drawing.placed->positions[edges[e].j];
    const bool in_focus = drawing.shown.edge_in_focus[e];
    const double ratio = scale.ratio(e);
    QColor colour =
        is_rejected(e) ? mix(colours.rejected(), colours.ink(), 0.25) : scale.colourOfRatio(ratio);
    if (!in_focus && !drawing.selected.empty()) colour = mix(colour, colours.background(), 0.7);
    if (few_in_focus && std::ranges::binary_search(drawing.selected.edges, e)) {
      halo.addLine(from, to, mix(colours.selection(), colours.background(), 0.45).rgb());
    }
    if (is_rejected(e)) {
      addDashes(in_focus ? focus : rejected, from, to, colour.rgb());
    } else {
      const bool spare = shown.size() - k > kEdgesWhileMoving;
      (spare ? surplus : in_focus ? focus : ratio > 1 ? beyond : ordinary).addLine(from, to, colour.rgb());
    }
  }
  for (Batch* batch : {&surplus, &ordinary, &rejected, &beyond, &halo, &focus})
    drawing.batches.push_back(std::move(*batch));
}

void addPoints(Drawing& drawing) {
  const std::vector<ScenePoint>& points = drawing.snapshot.problem->scene().points;
  if (!drawing.snapshot.options.points || drawing.placed->point_outline.empty()) return;
  Batch some{.shape = Batch::Shape::Points, .width = 2, .depth_tested = false};
  Batch more{.shape = Batch::Shape::Points, .width = 2, .depth_tested = false, .detail = true};
  const std::size_t stride = points.size() / kMaxPoints + 1;
  const std::size_t moving_stride = points.size() / stride / kPointsWhileMoving + 1;
  for (std::size_t k = 0; k * stride < points.size(); ++k) {
    const auto& [position, rgb] = points[k * stride];
    (k % moving_stride == 0 ? some : more)
        .add(drawing.placed->fromScene(position), qRgb(rgb[0], rgb[1], rgb[2]));
  }
  for (Batch* batch : {&some, &more}) drawing.batches.insert(drawing.batches.begin(), std::move(*batch));
}

void addArrows(Drawing& drawing, std::span<const Vector3> arrows) {
  if (arrows.size() != drawing.placed->positions.size()) return;
  double longest = 0;
  for (const Vector3& arrow : arrows) longest = std::max(longest, norm(arrow));
  Batch lines{.width = 2, .depth_tested = false};
  const QRgb colour = drawing.snapshot.colours.selection().rgb();
  for (const CameraIndex camera : drawing.shown.cameras) {
    if (norm(arrows[camera]) <= 1e-6 * longest) continue;
    const Vector3 shaft = 3 * drawing.frustum_length / longest * arrows[camera];
    const Vector3 tip = drawing.placed->positions[camera] + shaft;
    const Vector3 across =
        cross(shaft, std::abs(shaft.z) < 0.7 * norm(shaft) ? Vector3{0, 0, 1} : Vector3{1, 0, 0});
    const Vector3 barb = 0.09 * norm(shaft) / norm(across) * across;
    const Vector3 other_barb = 1 / norm(shaft) * cross(shaft, barb);
    lines.addLine(tip - shaft, tip, colour);
    for (const Vector3& side : {barb, -barb, other_barb, -other_barb})
      lines.addLine(tip, tip - 0.22 * shaft + side, colour);
  }
  drawing.batches.push_back(std::move(lines));
}

void addMarkers(Drawing& drawing) {
  drawing.markers = chooseMarkers(drawing.snapshot, drawing.shown.edges);
  const DataCheck* check = drawing.snapshot.frame->check.get();
  for (const EdgeStatus status : {EdgeStatus::Suspect, EdgeStatus::Rejected, EdgeStatus::Trusted}) {
    const std::size_t count = status == EdgeStatus::Trusted
                                  ? drawing.snapshot.problem->scene().trusted_edges.size()
                              : check != nullptr ? std::ranges::count(check->edge_statuses, status)
                                                 : 0;
    if (count == 0) continue;
    const std::size_t marked = std::ranges::count(drawing.markers, status, &EdgeMarker::status);
    drawing.marker_key.emplace_back(status,
                                    formatCount(count, wordFor(status) + QString(" edge")) +
                                        (marked < count ? ", " + formatCount(marked) + " marked" : ""));
  }
}

QStringList captionOf(const Drawing& drawing) {
  const ViewOptions& options = drawing.snapshot.options;
  const CameraGraph& graph = drawing.snapshot.problem->graph();
  const Placement placement = drawing.placed->layout.placement();
  const auto part = [](std::size_t drawn, std::size_t all, const char* noun) {
    return drawn == all ? formatCount(all, noun) : formatCount(drawn) + " of " + formatCount(all, noun);
  };
  QStringList lines{toQString(placementInfo(placement).title),
                    part(drawing.shown.cameras.size(), graph.cameraCount(), "camera") + ", " +
                        part(drawing.shown.edges.size(), graph.edgeCount(), "edge")};
  if (placement == Placement::Orbit || placement == Placement::Graph) lines[0] += " (not true positions)";
  if (drawing.shown.edges.size() < drawing.shown.eligible_edges)
    lines << "Thinned, with the worst edges on top";
  if (options.threshold_rad > 0) lines << "Only residuals from " + formatAngle(options.threshold_rad);
  if (options.isolate && !drawing.selected.empty()) lines << "Only the selection and its neighbours";
  if (options.reference && !drawing.snapshot.problem->scene().reference_rotations.empty())
    lines << "Green: the reference";
  return lines;
}

}  // namespace

Vector3 Drawing::frustumFront(CameraIndex camera) const {
  const Vector3 forward = inCamera({0, 0, frustum_length}, snapshot.problem->scene().facing);
  return placed->positions[camera] + snapshot.frame->world_from_camera[camera] * forward;
}

Vector3 Drawing::middleOf(EdgeIndex edge) const {
  const Edge& ends = snapshot.problem->graph().edges()[edge];
  return 0.5 * (placed->positions[ends.i] + placed->positions[ends.j]);
}

std::shared_ptr<const Drawing> draw(const Snapshot& snapshot, const Items& selected,
                                    std::span<const Vector3> arrows,
                                    const std::shared_ptr<const PlacedScene>& previous,
                                    const std::stop_token& stop) {
  const ResidualScale scale(snapshot);
  Drawing drawing{snapshot, placeScene(snapshot, previous, stop), CameraScale(snapshot), selected};
  drawing.shown = chooseShown(snapshot, *drawing.placed, scale, selected);
  drawing.frustum_length = snapshot.options.frustum_size * drawing.placed->frustum_length;
  addEdges(drawing, scale);
  addMarkers(drawing);
  addCameras(drawing);
  addPoints(drawing);
  addArrows(drawing, arrows);
  drawing.legends = {scale.legend()};
  if (auto legend = drawing.camera_scale.legend()) drawing.legends.push_back(std::move(*legend));
  drawing.caption = captionOf(drawing);
  return std::make_shared<const Drawing>(std::move(drawing));
}

}  // namespace rotascope::ui
