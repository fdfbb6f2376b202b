#include "ui/shell/screenshot.h"

#include <QEventLoop>
#include <QMainWindow>
#include <QTimer>

#include "ui/dialogs/saving.h"
#include "ui/scene_view/scene_view.h"

namespace rotascope::ui {

void waitUntilSettled(Shell& shell) {
  // Views put off their updates by short timers, so the calm has to last longer than any of those.
  QEventLoop loop;
  QTimer calm;
  calm.setInterval(40);
  const JobPool& jobs = shell.models().jobs;
  int calm_ticks = 0;
  calm.callOnTimeout([&] {
    const bool is_calm = jobs.idle() && (!shell.sceneView().drawing() || shell.sceneView().settled());
    calm_ticks = is_calm ? calm_ticks + 1 : 0;
    if (calm_ticks == 4) loop.quit();
  });
  QObject::connect(&jobs, &JobPool::changed, &calm, [&calm_ticks] { calm_ticks = 0; });
  calm.start();
  loop.exec();
}

void saveScreenshot(Shell& shell, const QString& path) {
  savePng(path, shell.window().grab().toImage());
}

}  // namespace rotascope::ui
