#include "ui/features/appearance/appearance.h"

#include <QAction>
#include <QMainWindow>
#include <QSettings>

#include "ui/style/theme.h"

namespace rotascope::ui {

void addAppearance(Shell& shell) {
  QSettings& settings = shell.settings();
  QAction* dark = shell.addAction(MenuSection::ViewLook, "dark_theme", "Dar&k Theme", [&settings] {
    const bool now_dark = !settings.value("dark_theme").toBool();
    settings.setValue("dark_theme", now_dark);
    applyTheme(now_dark ? Theme::Dark : Theme::Light);
  });
  dark->setCheckable(true);
  dark->setChecked(settings.value("dark_theme").toBool());
  applyTheme(dark->isChecked() ? Theme::Dark : Theme::Light);
  QMainWindow& window = shell.window();
  shell
      .addAction(MenuSection::ViewLook, "full_screen", "F&ull Screen",
                 [&window] { window.setWindowState(window.windowState() ^ Qt::WindowFullScreen); })
      ->setShortcut(Qt::Key_F11);
}

}  // namespace rotascope::ui
