#include "ui/shell/centre.h"

#include <QStackedWidget>
#include <QVBoxLayout>

#include "ui/panels/notice_list.h"
#include "ui/panels/scene_panel.h"

namespace rotascope::ui {

Centre::Centre(Workspace& workspace) : scene_(new ScenePanel(workspace)), stack_(new QStackedWidget) {
  stack_->addWidget(scene_);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(new NoticeList(workspace.notices, this));
  column->addWidget(stack_, 1);
}

SceneView& Centre::sceneView() const {
  return scene_->view();
}

QWidget* Centre::guest() const {
  return stack_->currentWidget() == scene_ ? nullptr : stack_->currentWidget();
}

void Centre::setGuest(QWidget* guest) {
  if (QWidget* shown = this->guest(); shown != guest) {
    // Out of the stack, so that its size no longer counts.
    if (shown != nullptr) stack_->removeWidget(shown);
    if (guest != nullptr) stack_->setCurrentIndex(stack_->addWidget(guest));
  }
  emit guestChanged();
}

}  // namespace rotascope::ui
