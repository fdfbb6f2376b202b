#include "ui/features/inspector/inspector.h"

#include <QAction>
#include <QApplication>
#include <QDir>
#include <QFileDialog>
#include <QMainWindow>
#include <QTimer>
#include <algorithm>

#include "rotascope/io/formats/image_matches.h"
#include "rotascope/support/cancellation.h"
#include "ui/features/inspector/inspector_panel.h"
#include "ui/scene_view/scene_view.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// Enough to show a building, and few enough to triangulate anew for each step of a solve.
constexpr std::size_t kMostTracks = 30'000;

/// Steps through the suspect edges, most suspect first, and keeps or removes each.
class SuspectReview : public QObject {
 public:
  explicit SuspectReview(Shell& shell) : QObject(&shell.window()), shell_(shell), models_(shell.models()) {
    add("previous_suspect", "&Previous Suspect", "‹", "Go to the previous suspect edge", Qt::Key_P, false,
        [this] { goTo(neighbour(-1)); });
    add("next_suspect", "Ne&xt Suspect", "›", "Go to the next suspect edge", Qt::Key_N, false,
        [this] { goTo(neighbour(1)); });
    add("keep_suspect", "Keep t&he Suspect", "Keep It", "Trust this edge, and go to the next suspect",
        Qt::Key_K, true, [this] { decide(TrustEdges{models_.selection.baseItems().edges}); });
    add("remove_suspect", "Re&move the Suspect", "Remove It", "Disable this edge, and go to the next suspect",
        Qt::Key_R, true, [this] { decide(DisableEdges{models_.selection.baseItems().edges}); });
  }

  const QList<QAction*>& actions() const { return actions_; }

 private:
  void add(const QString& name, const QString& text, const QString& button_text, const QString& tip,
           Qt::Key key, bool decides, std::function<void()> triggered) {
    QAction* action = shell_.addAction(MenuSection::EditSelect, name, text, std::move(triggered));
    action->setShortcut(key);
    action->setAutoRepeat(!decides);
    action->setIconText(button_text);
    action->setToolTip(tip + " (" + QKeySequence(key).toString() + ")");
    follow(models_, action,
           [=, this] { action->setEnabled(decides ? place().has_value() : !suspects().empty()); });
    actions_ << action;
  }

  std::span<const EdgeIndex> suspects() const {
    const std::shared_ptr<const DataCheck>& check = models_.document.check();
    return check ? check->flagged_edges : std::span<const EdgeIndex>();
  }

  /// Of the selected edge among the suspects.
  std::optional<std::ptrdiff_t> place() const {
    const std::span<const EdgeIndex> all = suspects();
    if (all.empty()) return {};
    const std::optional<EdgeIndex> edge =
        soleEdgeOf(models_.selection.items(), models_.document.problem()->graph());
    const auto found = edge ? std::ranges::find(all, *edge) : all.end();
    return found == all.end() ? std::nullopt : std::optional(found - all.begin());
  }

  /// The most suspect where none is selected. After the last comes the first.
  EdgeIndex neighbour(int step) const {
    const std::optional<std::ptrdiff_t> from = place();
    const std::ptrdiff_t count = std::ssize(suspects());
    return suspects()[from ? (*from + step + count) % count : 0];
  }

  void goTo(EdgeIndex edge) {
    models_.selection.set({.edges = {edge}});
    emit models_.view.frameSelectionRequested();
    shell_.showPanel("inspector");
  }

  void decide(const Edit& edit) {
    if (suspects().size() > 1) goTo(neighbour(1));
    models_.document.applyEdit(edit);
  }

  Shell& shell_;
  DocumentModels& models_;
  QList<QAction*> actions_;
};

QAction* addFolderChoice(Shell& shell) {
  DocumentModels& models = shell.models();
  QAction* action = shell.addAction(
      MenuSection::FileImport, "choose_images", "Choose the &Image Folder…", [&shell, &models] {
        const QString folder = QFileDialog::getExistingDirectory(
            &shell.window(), "Choose the Image Folder", QFileInfo(models.document.origin().path).path());
        if (!folder.isEmpty()) models.photographs.setFolder(folder);
      });
  action->setIconText("Choose the Image Folder…");
  action->setStatusTip("The folder that the cameras' names are relative to");
  follow(models, action, [&models, action] {
    action->setEnabled(models.document.problem() && !models.document.problem()->scene().camera_names.empty());
  });
  return action;
}

/// Gives each track the colour of its first photograph.
std::vector<Track> coloured(std::vector<Track> tracks, const Scene& scene, const QDir& folder,
                            const std::stop_token& stop) {
  constexpr int kSidePx = 480;
  std::optional<CameraIndex> camera;
  QImage image;
  for (Track& track : tracks) {
    if (std::exchange(camera, track.sightings[0].camera) != track.sightings[0].camera) {
      throwIfStopped(stop);
      image =
          readPhotograph(folder.filePath(toQString(scene.cameraLabel(track.sightings[0].camera))), kSidePx)
              .image;
    }
    const auto [x, y] = track.place_in_image;
    if (image.isNull() || !(x >= 0 && x <= 1 && y >= 0 && y <= 1)) continue;
    const QRgb rgb = image.pixel(qRound(x * static_cast<float>(image.width() - 1)),
                                 qRound(y * static_cast<float>(image.height() - 1)));
    track.rgb = {static_cast<std::uint8_t>(qRed(rgb)), static_cast<std::uint8_t>(qGreen(rgb)),
                 static_cast<std::uint8_t>(qBlue(rgb))};
  }
  return tracks;
}

/// Reads the tracks that the view triangulates, whenever the scene has other matches or photographs.
void loadTracks(DocumentModels& models, const QObject* context) {
  const auto job = std::make_shared<Job>(models.jobs, [&models](const QString& message) {
    models.notices.post({Tone::Caution, "No points are drawn. " + message});
  });
  QObject::connect(&models.photographs, &Photographs::sourcesChanged, context, [&models, job] {
    job->cancel();
    if (models.photographs.matchFile().isEmpty()) return;
    const auto read = [&view = models.view, file = models.photographs.matchFile(),
                       folder = models.photographs.folder(),
                       base = models.document.problem()->base](const JobContext& work) {
      auto tracks = std::make_shared<const std::vector<Track>>(
          readTracks(toPath(file), *base, kMostTracks, work.stop()));
      if (folder.isEmpty()) return tracks;
      // Many photographs take a while.
      work.post([&view, tracks] { view.setTracks(tracks); });
      work.report("Colouring the points…");
      return std::make_shared<const std::vector<Track>>(coloured(*tracks, *base, folder, work.stop()));
    };
    job->start("Reading the matches…", read,
               [&models](auto tracks) { models.view.setTracks(std::move(tracks)); });
  });
}

}  // namespace

void addInspector(Shell& shell) {
  auto* panel =
      new InspectorPanel(shell.models(), (new SuspectReview(shell))->actions(), addFolderChoice(shell));
  shell.addPanel({"inspector", "Inspector", panel, Qt::BottomDockWidgetArea});
  loadTracks(shell.models(), panel);

  // The scene moves to make room, so that waits until the click cannot become a double one.
  auto* after_click = new QTimer(panel);
  after_click->setSingleShot(true);
  after_click->setInterval(QApplication::doubleClickInterval());
  after_click->callOnTimeout([&shell] {
    if (!shell.models().selection.items().empty()) shell.offerPanel("inspector", true);
  });
  QObject::connect(&shell.sceneView(), &SceneView::picked, after_click, qOverload<>(&QTimer::start));
}

}  // namespace rotascope::ui
