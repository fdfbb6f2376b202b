#include "ui/scene_view/drawing.h"

#include <algorithm>
#include <array>

#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// More would hide the edges, and lie beneath them.
constexpr std::size_t kMaxFrustumsOnTop = 600;
constexpr std::size_t kFrustumsWhileMoving = 700;
constexpr std::size_t kEdgesWhileMoving = 12'000;
constexpr std::size_t kMaxPoints = 300'000;
constexpr std::size_t kPointsWhileMoving = 15'000;
/// Up to this many edges can be drawn wide and still be told apart.
constexpr std::size_t kFewEdges = 150;

Frustum frustumOf(const Drawing& drawing, CameraIndex camera, const Rotation& world_from_camera) {
  const Facing facing = drawing.snapshot.problem->scene().facing;
  const auto [top_left, top_right, bottom_right, bottom_left] = imageCorners(facing);
  const Vector3 peak = forwardOf(facing) + 0.86 * (top_left - bottom_left);
  Frustum frustum{{{}, top_left, top_right, bottom_right, bottom_left, peak}};
  for (Vector3& point : frustum) {
    point = drawing.placed->positions[camera] + drawing.frustum_length * (world_from_camera * point);
  }
  return frustum;
}

void addWires(Batch& lines, const Frustum& frustum, QRgb colour) {
  for (std::size_t k = 1; k <= 4; ++k) {
    lines.addLine(frustum[0], frustum[k], colour);
    lines.addLine(frustum[k], frustum[k % 4 + 1], colour);
  }
}

void addTriangle(Batch& triangles, const std::array<Vector3, 3>& corners, const QColor& colour) {
  for (const Vector3& corner : corners) triangles.add(corner, colour.rgb());
}

/// Frustums of wire, with a solid peak. The image plane is filled only where it has a colour to show.
void addCameras(Drawing& drawing) {
  const Colours& colours = drawing.snapshot.colours;
  const PartialRotations& reference = drawing.snapshot.problem->scene().reference_rotations;
  const std::vector<CameraIndex>& cameras = drawing.shown.cameras;
  const bool on_top = cameras.size() <= kMaxFrustumsOnTop;
  const bool by_health = drawing.snapshot.cameraColouring() == CameraColouring::Health;
  const double paleness = !on_top ? 0.6 : cameras.size() > kFewEdges / 3 ? 0.25 : 0;
  Batch faces{.shape = Batch::Shape::Triangles};
  Batch wires;
  Batch more_wires{.detail = true};
  Batch emphasis{.width = 2};
  Batch dots{.shape = Batch::Shape::Points, .width = 7};
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    const CameraIndex camera = cameras[k];
    const bool selected = drawing.shown.camera_selected[camera];
    const double alarm = drawing.camera_scale.alarm(camera);
    std::optional<QColor> own = selected ? colours.selection() : drawing.camera_scale.colour(camera);
    if (by_health && alarm == 0 && !selected) own.reset();
    const QColor ink = own.value_or(mix(colours.camera(), colours.background(), paleness));
    const Frustum frustum = drawing.frustum(camera);
    Batch& lines = k % (cameras.size() / kFrustumsWhileMoving + 1) == 0 ? wires : more_wires;
    const bool stands_out =
        (selected && drawing.selected.cameras.size() <= kMaxFrustumsOnTop) || (on_top && alarm > 0.5);
    addWires(stands_out ? emphasis : lines, frustum, ink.rgb());
    if (alarm > 0.5) dots.add(frustum[0], ink.rgb());
    if (on_top)
      addTriangle(faces,
                  {0.72 * frustum[1] + 0.28 * frustum[2], 0.28 * frustum[1] + 0.72 * frustum[2], frustum[5]},
                  ink);
    if (on_top && own && (!by_health || stands_out)) {
      for (const std::size_t corner : {2, 4})
        addTriangle(faces, {frustum[1], frustum[corner], frustum[3]}, *own);
    }
    if (!drawing.snapshot.options.reference || reference.empty()) continue;
    if (const auto& truth = reference[camera]) {
      // Somewhat longer, so that it shows where the two agree.
      Frustum outer = frustumOf(drawing, camera, *truth);
      for (Vector3& point : outer) point += 0.3 * (point - frustum[0]);
      addWires(lines, outer, colours.reference().rgb());
    }
  }
  for (Batch* batch : {&faces, &wires, &more_wires})
    drawing.batches.insert(on_top ? drawing.batches.end() : drawing.batches.begin(), std::move(*batch));
  for (Batch* batch : {&emphasis, &dots}) drawing.batches.push_back(std::move(*batch));
}

/// The odometry of a robot's graph, which is drawn as a path. Empty where the scene shows none.
EdgeMask pathOf(const Scene& scene) {
  if (scene.facing != Facing::PlusX || scene.translations.empty()) return {};
  EdgeMask odometry = odometryOf(scene.graph);
  const std::size_t steps = std::ranges::count(odometry, 1);
  // In a small cycle every edge is of interest.
  const bool small_cycle = odometry.size() - steps < 2 && steps <= kFewEdges;
  return small_cycle || steps == 0 ? EdgeMask() : odometry;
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
  std::vector<bool> marked(edges.size());
  for (const EdgeMarker& marker : drawing.markers) marked[marker.edge] = marker.status >= EdgeStatus::Suspect;
  // Least squares can leave a false edge with a small residual, whose colour would pass for harmless. A scale
  // that the user chose is followed strictly.
  const auto is_reddened = [&](EdgeIndex e) { return marked[e] && !drawing.snapshot.options.edge_scale; };
  const float width = shown.size() <= kFewEdges / 3 ? 2.5F : shown.size() <= 2 * kFewEdges ? 1.5F : 1.0F;
  const bool few_beyond =
      few([&](EdgeIndex e) { return (scale.ratio(e) > 1 || is_reddened(e)) && !is_rejected(e); });
  const bool few_in_focus = few([&](EdgeIndex e) { return drawing.shown.edge_in_focus[e]; });
  const bool dense = isCrowded(drawing.snapshot.problem->graph());
  const EdgeMask odometry = pathOf(drawing.snapshot.problem->scene());
  drawing.shows_odometry = !odometry.empty();

  const auto path_colour = [&](CameraIndex camera) {
    const bool by_robot = drawing.snapshot.cameraColouring() == CameraColouring::Robot;
    return (by_robot ? drawing.camera_scale.colour(camera) : std::nullopt).value_or(colours.camera());
  };

  Batch surplus{.width = width, .detail = true};
  Batch ordinary{.width = width};
  Batch path{.width = std::max(width, 1.5F)};
  Batch rejected{.width = few(is_rejected) ? std::max(width, 1.5F) : width};
  Batch beyond{.width = few_beyond ? (dense ? 2.0F : 3.0F) : width};
  Batch halo{.width = 7};
  Batch focus{.width = few_in_focus ? std::max(width, 2.0F) : width};
  for (std::size_t k = 0; k < shown.size(); ++k) {
    const EdgeIndex e = shown[k];
    const Vector3& from = drawing.placed->positions[edges[e].i];
    const Vector3& to = drawing.placed->positions[edges[e].j];
    const bool in_focus = drawing.shown.edge_in_focus[e];
    const double ratio = scale.ratio(e);
    const bool on_path = !odometry.empty() && odometry[e] != 0 && ratio <= 1;
    // In a dense graph the cameras carry the message, and only a few edges stand out from the rest.
    const bool faint = dense && !in_focus && !marked[e] && !(few_beyond && ratio > 1 && !is_rejected(e));
    const bool alarming = ratio > 1 || is_reddened(e);
    QColor colour = is_rejected(e)   ? mix(colours.rejected(), colours.ink(), 0.25)
                    : is_reddened(e) ? colours.beyondBound(1)
                    : on_path        ? path_colour(edges[e].i)
                                     : scale.colourOfRatio(ratio);
    if (!in_focus && !drawing.selected.empty()) {
      colour = mix(colour, colours.background(), faint ? 0.85 : 0.6);
    } else if (faint) {
      colour = mix(colour, colours.background(), ratio > 1 ? 0.7 : 0.5);
    }
    if (few_in_focus && std::ranges::binary_search(drawing.selected.edges, e)) {
      halo.addLine(from, to, mix(colours.selection(), colours.background(), 0.45).rgb());
    }
    Batch* batch = &ordinary;
    if (in_focus) {
      batch = &focus;
    } else if (!faint) {
      batch = is_rejected(e) ? &rejected : alarming ? &beyond : on_path ? &path : &ordinary;
    }
    if (is_rejected(e)) {
      addDashes(*batch, from, to, colour.rgb());
    } else {
      (shown.size() - k > kEdgesWhileMoving ? surplus : *batch).addLine(from, to, colour.rgb());
    }
  }
  for (Batch* batch : {&surplus, &ordinary, &path, &rejected, &beyond, &halo, &focus})
    drawing.batches.push_back(std::move(*batch));
}

void addReferencePath(Drawing& drawing) {
  const PlacedScene& placed = *drawing.placed;
  const std::vector<std::uint32_t>& robots = placed.problem->robots;
  Batch path{.width = 1.5F};
  std::optional<Vector3> last;
  for (CameraIndex camera = 0; camera < placed.reference_path.size(); ++camera) {
    if (camera > 0 && !robots.empty() && robots[camera] != robots[camera - 1]) last.reset();
    const std::optional<Vector3>& next = placed.reference_path[camera];
    if (last && next)
      path.addLine(placed.fromScene(*last), placed.fromScene(*next),
                   drawing.snapshot.colours.reference().rgb());
    if (next) last = next;
  }
  if (!placed.reference_path.empty()) drawing.batches.push_back(std::move(path));
}

void addPoints(Drawing& drawing) {
  const PlacedScene& placed = *drawing.placed;
  if (!drawing.snapshot.options.points || placed.point_outline.empty()) return;
  const std::vector<ScenePoint>& model = drawing.snapshot.problem->scene().points;
  const bool triangulated = !placed.triangulated.empty();
  const std::size_t count = triangulated ? placed.triangulated.size() : model.size();
  Batch some{.shape = Batch::Shape::Points, .width = triangulated && count <= kPointsWhileMoving ? 2.5F : 2};
  Batch more{.shape = Batch::Shape::Points, .width = some.width, .detail = true};
  const Colours& colours = drawing.snapshot.colours;
  const QColor plain = mix(colours.quietInk(), colours.background(), 0.3);
  const std::size_t stride = count / kMaxPoints + 1;
  const std::size_t moving_stride = count / stride / kPointsWhileMoving + 1;
  for (std::size_t k = 0; k * stride < count; ++k) {
    Batch& batch = k % moving_stride == 0 ? some : more;
    if (triangulated) {
      const auto& [position, track] = placed.triangulated[k * stride];
      const auto& rgb = (*placed.tracks)[track].rgb;
      // Toward a middle grey, so that none has the background's colour.
      const QColor colour = rgb ? mix({(*rgb)[0], (*rgb)[1], (*rgb)[2]}, colours.quietInk(), 0.3) : plain;
      batch.add(position, mix(colour, colours.background(), drawing.selected.empty() ? 0 : 0.45).rgb());
    } else {
      const auto& [position, rgb] = model[k * stride];
      batch.add(placed.fromScene(position), qRgb(rgb[0], rgb[1], rgb[2]));
    }
  }
  for (Batch* batch : {&some, &more}) drawing.batches.insert(drawing.batches.begin(), std::move(*batch));
}

void addArrows(Drawing& drawing, std::span<const Vector3> arrows) {
  if (arrows.size() != drawing.placed->positions.size()) return;
  double longest = 0;
  for (const Vector3& arrow : arrows) longest = std::max(longest, norm(arrow));
  Batch lines{.width = 2};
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
    QString text = formatCount(count, wordFor(status) + QString(" edge"));
    if (status == EdgeStatus::Suspect) {
      // The verdict counts only the others.
      const std::size_t undecided =
          std::ranges::count(check->consistency.suspect_edges, false, &SuspectEdge::decided);
      if (undecided > 0) text += " (" + formatCount(undecided) + " undecided)";
    }
    if (marked < count) text += ", " + formatCount(marked) + " marked";
    drawing.marker_key.emplace_back(status, text);
  }
}

QStringList captionOf(const Drawing& drawing) {
  const ViewOptions& options = drawing.snapshot.options;
  const CameraGraph& graph = drawing.snapshot.problem->graph();
  const Placement placement = drawing.placed->layout.placement();
  const auto part = [](std::size_t drawn, std::size_t all, const char* noun) {
    return drawn == all ? formatCount(all, noun) : formatCount(drawn) + " of " + formatCount(all, noun);
  };
  QStringList lines{
      drawing.placed->shows_solved_poses ? "Whole poses" : toQString(placementInfo(placement).title),
      part(drawing.shown.cameras.size(), graph.cameraCount(), "camera") + ", " +
          part(drawing.shown.edges.size(), graph.edgeCount(), "edge")};
  if (placement == Placement::Orbit || placement == Placement::Graph) lines[0] += " (not true positions)";
  if (drawing.shown.edges.size() < drawing.shown.eligible_edges)
    lines << (drawing.snapshot.problem->isSolvable() ? "An even sample, and the worst few"
                                                     : "An even sample");
  if (drawing.shows_odometry)
    lines << (drawing.snapshot.cameraColouring() == CameraColouring::Robot ? "Coloured paths: odometry"
                                                                           : "Grey path: odometry");
  if (options.points && !drawing.placed->triangulated.empty())
    lines << "Points: triangulated, for drawing only";
  if (options.threshold_rad > 0) lines << "Only residuals from " + formatAngle(options.threshold_rad);
  if (options.isolate && !drawing.selected.empty()) lines << "Only the selection and its neighbours";
  if (!drawing.placed->reference_path.empty() ||
      (options.reference && !drawing.snapshot.problem->scene().reference_rotations.empty()))
    lines << "Green: the reference";
  return lines;
}

}  // namespace

Vector3 Drawing::frustumFront(CameraIndex camera) const {
  const Vector3 forward = frustum_length * forwardOf(snapshot.problem->scene().facing);
  return placed->positions[camera] + snapshot.frame->world_from_camera[camera] * forward;
}

Frustum Drawing::frustum(CameraIndex camera) const {
  return frustumOf(*this, camera, snapshot.frame->world_from_camera[camera]);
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
  addMarkers(drawing);
  addEdges(drawing, scale);
  addReferencePath(drawing);
  addCameras(drawing);
  addPoints(drawing);
  addArrows(drawing, arrows);
  if (snapshot.problem->isSolvable()) drawing.legends = {scale.legend()};
  if (auto legend = drawing.camera_scale.legend()) drawing.legends.push_back(std::move(*legend));
  drawing.caption = captionOf(drawing);
  return std::make_shared<const Drawing>(std::move(drawing));
}

}  // namespace rotascope::ui
