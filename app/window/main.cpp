#include <QAction>
#include <QApplication>
#include <QDir>
#include <QMessageBox>
#include <QTemporaryDir>
#include <cstdlib>
#include <iostream>
#include <stdexcept>

#include "app/window/arguments.h"
#include "app/window/features.h"
#include "app/window/memory.h"
#include "rotascope/scene/lookup.h"
#include "ui/document/opening.h"
#include "ui/render/renderer.h"
#include "ui/shell/main_window.h"
#include "ui/shell/screenshot.h"

namespace rotascope::ui {
namespace {

constexpr int kFailureStatus = 2;
constexpr const char* kAdvice =
    "rotascope-cli solves and certifies without a window: see rotascope-cli --help.";

/// Where Qt cannot reach a display it aborts, unless its message handler ends the process first.
void reportMissingDisplay(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message) {
  static QString first_warning;
  if (first_warning.isEmpty() && type != QtDebugMsg) first_warning = message.section('\n', 0, 0).trimmed();
  if (type != QtFatalMsg) return;
  std::cerr << "rotascope: there is no display to open a window on (" << first_warning.toStdString() << ").\n"
            << kAdvice << '\n';
  std::_Exit(kFailureStatus);
}

void applyImagesAndSelection(DocumentModels& models, const Arguments& arguments) {
  if (!arguments.images.isEmpty()) models.photographs.setFolder(QDir(arguments.images).absolutePath());
  if (arguments.select.isEmpty()) return;
  const Scene& scene = models.document.problem()->scene();
  const std::string text = arguments.select.toStdString();
  const std::optional<CameraIndex> camera = cameraNamed(scene, text);
  models.selection.set(camera ? Items{.cameras = {*camera}} : Items{.edges = edgesNamed(scene, text)});
  if (models.selection.items().empty())
    models.notices.error("--select: the scene has no camera or edge \"" + arguments.select + "\".");
}

void openFirstScene(Shell& shell, const Arguments& arguments) {
  // Once it is open, since a project brings settings and an image folder of its own.
  const auto once_open = [&document = shell.models().document](const std::function<void()>& action) {
    QObject::connect(&document, &Document::opened, &document, action,
                     Qt::ConnectionType(Qt::QueuedConnection | Qt::SingleShotConnection));
  };
  once_open([&shell, &arguments] { applyImagesAndSelection(shell.models(), arguments); });
  if (arguments.example != nullptr) {
    openExample(shell.models(), *arguments.example, arguments.applyTo(arguments.example->settings));
    return;
  }
  Document& document = shell.models().document;
  once_open([&document, &arguments] { document.setSettings(arguments.applyTo(document.settings())); });
  shell.openFile(arguments.file);
}

int run(int argc, char** argv) {
  const Arguments arguments = parseArguments(argc, argv);
  const bool interactive = arguments.screenshot.isEmpty();
  qInstallMessageHandler(reportMissingDisplay);
  // Our options are not for Qt.
  int qt_argc = 1;
  const QApplication application(qt_argc, argv);
  qInstallMessageHandler(nullptr);
  QGuiApplication::setDesktopFileName("rotascope");
  if (!Renderer::available()) {
    const std::string message =
        std::string("This display offers no usable OpenGL; the 3D view needs version 3.2.\n") + kAdvice;
    std::cerr << "rotascope: " << message << '\n';
    // Only these platforms have somebody to press the button.
    const bool seen =
        QGuiApplication::platformName() == "xcb" || QGuiApplication::platformName().startsWith("wayland");
    if (interactive && seen) QMessageBox::critical(nullptr, "Rotascope", QString::fromStdString(message));
    return kFailureStatus;
  }

  std::optional<QTemporaryDir> scratch;
  if (!interactive && !scratch.emplace().isValid())
    throw std::runtime_error("the temporary folder cannot be written");
  MainWindow main(addAllFeatures, scratch ? scratch->path() : QString());
  if (arguments.size || !interactive) main.window().resize(arguments.size.value_or(QSize(1280, 720)));
  if (auto* dark = main.window().findChild<QAction*>("dark_theme"); arguments.dark && !dark->isChecked())
    dark->trigger();

  main.window().show();
  for (const QString& id : arguments.panels) {
    if (!main.showPanel(id))
      throw std::invalid_argument(
          ("there is no panel \"" + id + "\"; the panels are " + main.panelIds().join(", ")).toStdString());
  }
  prepareForMemoryLimits();
  openFirstScene(main, arguments);
  if (interactive) return QApplication::exec();

  waitUntilSettled(main);
  bool failed = false;
  for (const Notice& notice : main.models().notices.all()) {
    failed = failed || notice.tone == Tone::Bad;
    std::cerr << (notice.tone == Tone::Bad ? "" : "warning: ") << notice.text.toStdString() << '\n';
  }
  if (failed) return kFailureStatus;
  saveScreenshot(main, arguments.screenshot);
  return 0;
}

}  // namespace
}  // namespace rotascope::ui

int main(int argc, char** argv) {
  try {
    return rotascope::ui::run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "rotascope: " << error.what() << '\n';
    return rotascope::ui::kFailureStatus;
  }
}
