#include <QApplication>
#include <QTemporaryDir>

#include "tests/support/harness.h"

int main(int argc, char** argv) {
  // Qt's own dialogs keep settings too, and the desktop's choices must not change what a test sees.
  const QTemporaryDir home;
  for (const char* name : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"})
    qputenv(name, home.path().toUtf8());
  for (const char* name : {"QT_SCALE_FACTOR", "QT_SCREEN_SCALE_FACTORS", "QT_FONT_DPI"}) qunsetenv(name);
  qputenv("QT_QPA_PLATFORM", "xcb");
  QApplication::setDesktopSettingsAware(false);
  QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
  const QApplication application(argc, argv);
  return rotascope::test::runNamedTest(argc, argv);
}
