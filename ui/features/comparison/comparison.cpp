#include "ui/features/comparison/comparison.h"

#include <QFileInfo>
#include <QMainWindow>
#include <QMenu>

#include "rotascope/io/model.h"
#include "ui/dialogs/choosing.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

class RunComparison : public QObject {
 public:
  explicit RunComparison(Shell& shell)
      : QObject(&shell.window()), shell_(shell), models_(shell.models()), job_(models_.jobs) {
    auto* menu = new QMenu("&Compare", &shell.window());
    const auto add = [this, menu](const char* name, const char* text, const char* tip,
                                  void (RunComparison::*act)()) {
      QAction* action = menu->addAction(text, this, act);
      action->setObjectName(name);
      action->setStatusTip(tip);
      return action;
    };
    QAction* with_run = add("compare_with_run", "With &This Run",
                            "Keep this result, and show how far each camera of the next ones is from it",
                            &RunComparison::keepResult);
    QAction* with_file =
        add("compare_with_file", "With Rotations From a &File…",
            "Show how far each camera is from another program's result", &RunComparison::askForFile);
    QAction* stop = add("stop_comparing", "&Stop Comparing", "", &RunComparison::forget);
    shell.addAction(MenuSection::SolveMore, menu->menuAction());
    follow(models_, this, [=, this] {
      with_run->setEnabled(models_.document.result() != nullptr);
      with_file->setEnabled(models_.document.problem() && !models_.document.problem()->hasOnlyPairs());
      stop->setEnabled(models_.view.baseline() != nullptr);
    });
    connect(&models_.document, &Document::opened, this, [this] { job_.cancel(); });
  }

 private:
  void keepResult() {
    const Document& document = models_.document;
    Baseline baseline{"the run “" + document.timeline().run().label.toStdString() + "”",
                      PartialRotations(document.problem()->base->graph.cameraCount())};
    for (std::size_t k = 0; const CameraIndex camera : document.problem()->base_cameras) {
      baseline.world_from_camera[camera] = document.result()->solution.world_from_camera[k++];
    }
    compareWith(std::move(baseline));
    emit models_.notices.remarked("Kept. Solve in another way to see which cameras move.");
  }

  void askForFile() {
    const QString path = askInputPath(&shell_.window(), "Load Rotations to Compare With",
                                      &FormatAbilities::reads_rotations, models_.document.origin().path);
    if (path.isEmpty()) return;
    const QString name = QFileInfo(path).fileName();
    const auto read = [path, name, base = models_.document.problem()->base](const JobContext& context) {
      Scene cameras{.graph = base->graph, .facing = base->facing, .camera_names = base->camera_names};
      std::vector<std::string> warnings =
          attachModel(cameras, loadModel(toPath(path), {}, {}, context.stop()), ModelRole::Reference);
      return std::pair(Baseline{name.toStdString(), std::move(cameras.reference_rotations),
                                std::move(cameras.input_files)},
                       std::move(warnings));
    };
    job_.start("Reading " + name + "…", read, [this](std::pair<Baseline, std::vector<std::string>>&& loaded) {
      for (const std::string& warning : loaded.second)
        models_.notices.post({Tone::Caution, toQString(warning)});
      compareWith(std::move(loaded.first));
    });
  }

  void compareWith(Baseline baseline) {
    models_.view.setBaseline(std::make_shared<const Baseline>(std::move(baseline)));
    models_.view.set(&ViewOptions::camera_colouring, CameraColouring::Difference);
  }

  void forget() {
    if (models_.view.options().camera_colouring == CameraColouring::Difference)
      models_.view.set(&ViewOptions::camera_colouring, std::nullopt);
    models_.view.setBaseline(nullptr);
  }

  Shell& shell_;
  DocumentModels& models_;
  Job job_;
};

}  // namespace

void addComparison(Shell& shell) {
  new RunComparison(shell);
}

}  // namespace rotascope::ui
