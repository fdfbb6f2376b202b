#include "ui/shell/screenshot.h"

#include <QEventLoop>
#include <QMainWindow>
#include <QTimer>

#include "ui/style/saving.h"
#include "ui/view/scene_view.h"

namespace rotascope::ui {

void waitUntilSettled(Shell& shell) {
  // Views put off their updates by short timers, so the calm has to last longer than any of those.
  QEventLoop loop;
  QTimer calm;
  calm.setInterval(120);
  const JobPool& jobs = shell.workspace().jobs;
  calm.callOnTimeout([&] {
    if (jobs.idle() && (!shell.sceneView().drawing() || shell.sceneView().settled())) loop.quit();
  });
  QObject::connect(&jobs, &JobPool::changed, &calm, qOverload<>(&QTimer::start));
  calm.start();
  loop.exec();
}

void saveScreenshot(Shell& shell, const QString& path) {
  savePng(path, shell.window().grab().toImage());
}

}  // namespace rotascope::ui
