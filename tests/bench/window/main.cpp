// Frame rates while orbiting, stalls of the GUI thread, and memory over many rounds, in the real window at
// 1280×720 under software OpenGL. Usage: bench_window DATA_FOLDER [frames|memory]
#include <malloc.h>
#include <unistd.h>

#include <QApplication>
#include <QDockWidget>
#include <QFile>
#include <QMouseEvent>
#include <QTableView>
#include <QTemporaryDir>
#include <QThread>
#include <cstdio>
#include <utility>

#include "app/window/features.h"
#include "rotascope/support/stopwatch.h"
#include "tests/bench/support/measure.h"
#include "ui/document/opening.h"
#include "ui/scene_view/drawing.h"
#include "ui/scene_view/scene_view.h"
#include "ui/shell/main_window.h"
#include "ui/shell/screenshot.h"

namespace rotascope::ui {
namespace {

/// Times each event that the GUI thread handles.
class TimedApplication : public QApplication {
 public:
  using QApplication::QApplication;

  /// The longest event that was not a repaint, since the last call.
  double takeStallMs() { return 1000 * std::exchange(longest_seconds_, 0); }

  /// Counts the action as one event.
  void time(const std::function<void()>& action) {
    const Stopwatch watch;
    action();
    longest_seconds_ = std::max(longest_seconds_, watch.seconds());
  }

  bool notify(QObject* receiver, QEvent* event) override {
    const bool drawing = event->type() == QEvent::UpdateRequest || event->type() == QEvent::Paint ||
                         event->type() == QEvent::Expose;
    if (drawing || QThread::currentThread() != thread()) return QApplication::notify(receiver, event);
    bool handled = false;
    time([&] { handled = QApplication::notify(receiver, event); });
    return handled;
  }

 private:
  double longest_seconds_ = 0;
};

/// Drags the pointer across the view for three seconds, painting after each move.
double orbitFramesPerSecond(SceneView& view) {
  const auto send = [&view](QEvent::Type type, const QPointF& at, Qt::MouseButtons held) {
    QMouseEvent event(type, at, view.mapToGlobal(at),
                      type == QEvent::MouseMove ? Qt::NoButton : Qt::LeftButton, held, {});
    QApplication::sendEvent(&view, &event);
  };
  send(QEvent::MouseButtonPress, {0, 100}, Qt::LeftButton);
  const Stopwatch watch;
  int frames = 0;
  while (watch.seconds() < 3) {
    send(QEvent::MouseMove, {8.0 * ++frames, 100}, Qt::LeftButton);
    view.repaint();
    QApplication::processEvents();
  }
  const double rate = frames / watch.seconds();
  send(QEvent::MouseButtonRelease, {8.0 * frames, 100}, Qt::NoButton);
  return rate;
}

void sortTables(TimedApplication& application, MainWindow& main) {
  for (const char* id : {"cameras", "edges"}) {
    if (!main.showPanel(id)) continue;
    waitUntilSettled(main);
    for (QTableView* table :
         main.window().findChild<QDockWidget*>(id + QString("_dock"))->findChildren<QTableView*>()) {
      for (int column = 0; column < table->model()->columnCount(); ++column) {
        application.time([&] { table->sortByColumn(column, Qt::DescendingOrder); });
        waitUntilSettled(main);
      }
    }
    main.showPanel(id, false);
  }
}

void measureScene(TimedApplication& application, const char* name, const std::function<void(Document&)>& open,
                  const std::function<void(DocumentModels&)>& adjust = {}) {
  const QTemporaryDir home;
  MainWindow main(addAllFeatures, home.path());
  main.window().resize(1280, 720);
  main.window().show();
  waitUntilSettled(main);
  application.takeStallMs();
  application.time([&] { open(main.models().document); });
  waitUntilSettled(main);
  if (adjust) {
    application.time([&] { adjust(main.models()); });
    waitUntilSettled(main);
  }
  const double solve_stall_ms = application.takeStallMs();
  if (!main.models().document.result()) {
    std::printf("| %s | did not open |\n", name);
    return;
  }
  const std::size_t drawn = main.sceneView().drawing()->shown.edges.size();
  const double rate = orbitFramesPerSecond(main.sceneView());
  application.takeStallMs();
  sortTables(application, main);
  std::printf("| %s | %zu | %zu | %.0f | %.0f | %.0f |\n", name,
              main.models().document.problem()->graph().edgeCount(), drawn, rate, solve_stall_ms,
              application.takeStallMs());
}

/// Each is a copy of one real photograph, enlarged to 6 megapixels. The frustums are made large enough to
/// show them.
void measurePhotographs(TimedApplication& application, const QString& data) {
  static constexpr int kCount = 1000;
  const QTemporaryDir images;
  if (!QImage(data + "/strecha/castle-P19/images/0000.jpg")
           .scaled(3000, 2000)
           .save(images.filePath("0"), "JPEG"))
    throw std::runtime_error("the photograph cannot be written");
  for (int k = 1; k < kCount; ++k) QFile::link(images.filePath("0"), images.filePath(QString::number(k)));
  measureScene(
      application, "synthetic, 1,000 cameras with photographs",
      [](Document& document) { openSynthetic(document, {.kind = "random", .cameras = kCount, .links = 30}); },
      [&images](DocumentModels& models) {
        models.photographs.setFolder(images.path());
        models.view.setOptions({.photographs = true, .frustum_size = 4});
      });
}

void measureFrames(TimedApplication& application, const QString& data) {
  std::printf(
      "| Graph | Edges | Drawn | Frames a second | Longest stall, load and solve (ms) | Longest stall, table "
      "sort (ms) |\n"
      "|---|---|---|---|---|---|\n");
  for (const char* file : {"sfm/lu_sphinx.g2o", "sfm/ellis_island.g2o", "slam/cubicle.g2o",
                           "slam/city10000.g2o", "strecha/castle-P19/database.db"}) {
    measureScene(application, file, [&](Document& document) { openGraphFile(document, data + "/" + file); });
  }
  measurePhotographs(application, data);
  measureScene(application, "synthetic, 1,415 cameras, complete", [](Document& document) {
    openSynthetic(document, {.kind = "complete", .cameras = 1415, .noise_rad = toRadians(3)});
  });
  measureScene(application, "synthetic, 333,334 cameras, orbit", [](Document& document) {
    openSynthetic(document, {.kind = "orbit", .cameras = 333'334, .noise_rad = toRadians(0.1), .links = 3});
  });
}

void measureMemory(const QString& data) {
  const QTemporaryDir home;
  MainWindow main(addAllFeatures, home.path());
  main.window().resize(1280, 720);
  main.window().show();
  main.models().document.setSpeed(Speed::Full);
  // One reading says little, since the renderer's buffers come and go.
  std::printf("\n| Rounds | Most resident (MB) | Heap in use, least and most (MB) |\n|---|---|---|\n");
  constexpr int kRoundsPerRow = 50;
  for (int first = 1; first <= 200; first += kRoundsPerRow) {
    double resident_bytes = 0;
    std::vector<double> heap_bytes;
    for (int round = first; round < first + kRoundsPerRow; ++round) {
      main.openFile(data + (round % 2 == 0 ? "/sfm/lu_sphinx.g2o" : "/slam/intel.g2o"));
      waitUntilSettled(main);
      QFile statm("/proc/self/statm");
      if (!statm.open(QIODevice::ReadOnly)) throw std::runtime_error("/proc/self/statm cannot be read");
      resident_bytes = std::max(resident_bytes, statm.readAll().split(' ').value(1).toDouble() *
                                                    static_cast<double>(sysconf(_SC_PAGESIZE)));
      const struct mallinfo2 heap = mallinfo2();
      heap_bytes.push_back(static_cast<double>(heap.uordblks + heap.hblkhd));
    }
    const auto [least, most] = std::ranges::minmax(heap_bytes);
    std::printf("| %d–%d | %.0f | %.1f–%.1f |\n", first, first + kRoundsPerRow - 1, resident_bytes / 1e6,
                least / 1e6, most / 1e6);
  }
}

}  // namespace
}  // namespace rotascope::ui

int main(int argc, char** argv) {
  if (argc < 2 || qEnvironmentVariableIsEmpty("DISPLAY")) {
    std::fprintf(stderr,
                 "usage: xvfb-run -a -s '-screen 0 1600x1000x24' bench_window DATA_FOLDER [frames|memory]\n");
    return 2;
  }
  qputenv("LIBGL_ALWAYS_SOFTWARE", "1");
  rotascope::ui::TimedApplication application(argc, argv);
  const QStringList arguments = QApplication::arguments();
  return rotascope::bench::runBenchmark(argv[1], [&](const std::filesystem::path& folder) {
    const QString data = QFile::decodeName(folder.c_str());
    if (arguments.value(2) != "memory") rotascope::ui::measureFrames(application, data);
    if (arguments.value(2) != "frames") rotascope::ui::measureMemory(data);
  });
}
