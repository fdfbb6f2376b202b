#include "ui/shell/menus.h"

#include <QMenu>
#include <QMenuBar>

namespace rotascope::ui {

Menus::Menus(QMenuBar& bar) {
  const auto add_menu = [&](const QString& title, MenuSection first, MenuSection last) {
    QMenu* menu = bar.addMenu(title);
    menu->menuAction()->setVisible(false);
    for (int section = static_cast<int>(first); section <= static_cast<int>(last); ++section) {
      places_[static_cast<MenuSection>(section)] = {menu, menu->addSeparator()};
    }
  };
  add_menu("&File", MenuSection::FileOpen, MenuSection::FileQuit);
  add_menu("&Edit", MenuSection::EditUndo, MenuSection::EditWhatIf);
  add_menu("E&xamples", MenuSection::Examples, MenuSection::ExamplesMore);
  add_menu("&Solve", MenuSection::SolveRun, MenuSection::SolveMore);
  add_menu("&View", MenuSection::ViewCamera, MenuSection::ViewLook);
  add_menu("&Learn", MenuSection::LearnLessons, MenuSection::LearnExperiments);
  add_menu("&Help", MenuSection::Help, MenuSection::Help);
}

void Menus::add(MenuSection section, QAction* action) {
  const Place& place = places_.at(section);
  place.menu->insertAction(place.end, action);
  place.menu->menuAction()->setVisible(true);
}

}  // namespace rotascope::ui
