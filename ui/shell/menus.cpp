#include "ui/shell/menus.h"

#include <QActionGroup>
#include <QMenu>
#include <QMenuBar>
#include <algorithm>
#include <array>

namespace rotascope::ui {

namespace {

bool worksOnTheScene(MenuSection section) {
  using enum MenuSection;
  constexpr std::array kSections{FileImport, FileExport,    EditUndo,  EditSelect, EditWhatIf,
                                 SolveRun,   SolveTimeline, SolveMore, ViewCamera, ViewShow};
  return std::ranges::find(kSections, section) != kSections.end();
}

}  // namespace

Menus::Menus(QMenuBar& bar) : scene_actions_(new QActionGroup(&bar)) {
  scene_actions_->setExclusive(false);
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
  if (worksOnTheScene(section)) scene_actions_->addAction(action);
}

void Menus::setSceneInSight(bool in_sight) {
  scene_actions_->setEnabled(in_sight);
}

}  // namespace rotascope::ui
