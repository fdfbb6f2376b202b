#include "ui/document/document_models.h"

namespace rotascope::ui {

void follow(DocumentModels& models, const QObject* context, const std::function<void()>& refresh) {
  for (const auto signal : {&Document::problemChanged, &Document::resultChanged, &Document::settingsChanged,
                            &Document::stateChanged}) {
    QObject::connect(&models.document, signal, context, refresh);
  }
  QObject::connect(&models.selection, &Selection::changed, context, refresh);
  QObject::connect(&models.view, &ViewState::changed, context, refresh);
  QObject::connect(&models.photographs, &Photographs::sourcesChanged, context, refresh);
  refresh();
}

}  // namespace rotascope::ui
