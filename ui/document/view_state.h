#pragma once

#include <QJsonObject>
#include <QObject>
#include <optional>
#include <string>
#include <vector>

#include "rotascope/graph/facts.h"
#include "rotascope/layout/layout.h"
#include "rotascope/positions/triangulation.h"
#include "ui/document/document.h"
#include "ui/render/viewpoint.h"
#include "ui/style/choice.h"

namespace rotascope::ui {

/// The angle at which the edge colours break from blue to orange.
enum class EdgeScale { AlphaMax, AlphaSharp, Chosen, Data };

enum class CameraColouring {
  Plain,
  Degree,
  Fiedler,
  WorstResidual,
  ReferenceError,
  Component,
  CriticalShare,
  Health,
  Uncertainty,
  Difference,
  PositionUncertainty,
  Robot
};

Choice choiceOf(EdgeScale scale);
Choice choiceOf(CameraColouring colouring);
/// Plain where none has that name.
CameraColouring cameraColouringNamed(const QString& name);

/// Whether the graph has too many edges for each to be seen.
inline bool isCrowded(const CameraGraph& graph) {
  return isDense(graph) && graph.edgeCount() > 2000;
}

struct ViewOptions {
  /// Empty, or not available in the scene: defaultPlacement().
  std::optional<Placement> placement;
  /// Empty: α_max wherever it tells the edges apart, and else the data's own scale.
  std::optional<EdgeScale> edge_scale;
  /// With EdgeScale::Chosen.
  double chosen_angle_rad = toRadians(5);
  /// Empty: by robot where there are several, by health in a dense graph, whose edges cannot be read one by
  /// one, and else plain.
  std::optional<CameraColouring> camera_colouring;
  /// Edges with a smaller residual are hidden.
  double threshold_rad = 0;
  /// Hides all but the selection and the cameras next to it.
  bool isolate = false;
  /// Turns off the thinning of dense graphs, as far as the renderer can go.
  bool all_edges = false;
  bool labels = false;
  bool points = true;
  bool reference = false;
  /// In the frustums.
  bool photographs = false;
  /// Times the length that suits the scene.
  double frustum_size = 1;

  Placement placementFor(const Scene& scene) const;
  EdgeScale edgeScaleFor(const Frame& frame) const;
  CameraColouring cameraColouringFor(const Problem& problem) const;
  friend bool operator==(const ViewOptions&, const ViewOptions&) = default;
};

/// How a document is looked at. When another scene opens, whatever depended on the last one is reset.
class ViewState : public QObject {
  Q_OBJECT

 public:
  explicit ViewState(const Document& document);

  const ViewOptions& options() const { return options_; }
  void setOptions(const ViewOptions& options);
  /// Sets one option: `set(&ViewOptions::labels, true)`.
  template <class Field, class Value>
  void set(Field ViewOptions::*field, const Value& value) {
    ViewOptions options = options_;
    options.*field = value;
    setOptions(options);
  }

  /// Empty while the view keeps the whole scene in sight by itself.
  const std::optional<Viewpoint>& viewpoint() const { return viewpoint_; }
  void setViewpoint(const std::optional<Viewpoint>& viewpoint);

  /// One world-frame vector for each camera, or none. The longest is drawn about three frustums long. They
  /// go when the problem changes.
  const std::vector<Vector3>& arrows() const { return arrows_; }
  void setArrows(std::vector<Vector3> arrows);

  /// What CameraColouring::Difference compares with. Null where there is nothing, as after opening a scene.
  const std::shared_ptr<const Baseline>& baseline() const { return baseline_; }
  void setBaseline(std::shared_ptr<const Baseline> baseline);

  /// What points are triangulated from, by the base scene's indices. Null where there is nothing.
  const std::shared_ptr<const std::vector<Track>>& tracks() const { return tracks_; }
  void setTracks(std::shared_ptr<const std::vector<Track>> tracks);

  /// The options, the viewpoint and the baseline. Reading ignores what it does not know or cannot use, and
  /// leaves at its default what is not named.
  QJsonObject toJson() const;
  void fromJson(const QJsonObject& json);

 signals:
  /// Anything but viewpoint().
  void changed();
  void viewpointChanged();
  /// Emit these to have the 3D view bring the scene, or the selection, into sight.
  void fitRequested();
  void frameSelectionRequested();

 private:
  ViewOptions options_;
  std::optional<Viewpoint> viewpoint_;
  std::vector<Vector3> arrows_;
  std::shared_ptr<const Baseline> baseline_;
  std::shared_ptr<const std::vector<Track>> tracks_;
  std::string synth_kind_;
};

}  // namespace rotascope::ui
