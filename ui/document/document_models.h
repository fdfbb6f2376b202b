#pragma once

#include "ui/document/document.h"
#include "ui/document/jobs.h"
#include "ui/document/notices.h"
#include "ui/document/photographs.h"
#include "ui/document/selection.h"
#include "ui/document/view_state.h"

namespace rotascope::ui {

/// The models that views share. The main window has one; a second one gives a second, independent scene.
/// It must outlive its views, and `jobs` must outlive it.
struct DocumentModels {
  explicit DocumentModels(JobPool& pool)
      : jobs(pool),
        document(pool, notices),
        selection(document),
        view(document),
        photographs(pool, document) {}

  JobPool& jobs;
  Notices notices;
  Document document;
  Selection selection;
  ViewState view;
  Photographs photographs;
};

/// Calls `refresh` now and, while `context` lives, whenever the problem, result, settings, state, selection,
/// view options or sources of photographs change. For cheap updates, such as an action's enabled state.
void follow(DocumentModels& models, const QObject* context, const std::function<void()>& refresh);

}  // namespace rotascope::ui
