#include "ui/document/workspace.h"

namespace rotascope::ui {

void follow(Workspace& workspace, const QObject* context, const std::function<void()>& refresh) {
  for (const auto signal : {&Document::problemChanged, &Document::resultChanged, &Document::settingsChanged,
                            &Document::stateChanged}) {
    QObject::connect(&workspace.document, signal, context, refresh);
  }
  QObject::connect(&workspace.selection, &Selection::changed, context, refresh);
  QObject::connect(&workspace.view, &ViewState::changed, context, refresh);
  refresh();
}

}  // namespace rotascope::ui
