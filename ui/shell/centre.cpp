#include "ui/shell/centre.h"

#include <QStackedWidget>
#include <QVBoxLayout>

#include "ui/scene_view/scene_panel.h"
#include "ui/widgets/notice_list.h"

namespace rotascope::ui {

Centre::Centre(DocumentModels& models)
    : scene_(new ScenePanel(models)), views_(new QStackedWidget), stack_(new QStackedWidget) {
  views_->addWidget(scene_);
  stack_->addWidget(views_);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(0);
  auto* notices = new NoticeList(models.notices, this);
  // Warnings are about the user's scene, and would be taken to be about a lesson's.
  connect(this, &Centre::replacementChanged, notices,
          [this, notices] { notices->showOnlyErrors(replacement() != nullptr); });
  column->addWidget(notices);
  column->addWidget(stack_, 1);
}

SceneView& Centre::sceneView() const {
  return scene_->view();
}

QWidget* Centre::replacement() const {
  return stack_->currentWidget() == views_ ? nullptr : stack_->currentWidget();
}

void Centre::setStandIn(QWidget* view) {
  if (views_->currentWidget() != scene_) views_->removeWidget(views_->currentWidget());
  if (view != nullptr) views_->setCurrentIndex(views_->addWidget(view));
}

void Centre::setReplacement(QWidget* replacement) {
  if (QWidget* shown = this->replacement(); shown != replacement) {
    // Out of the stack, so that its size no longer counts.
    if (shown != nullptr) stack_->removeWidget(shown);
    if (replacement != nullptr) stack_->setCurrentIndex(stack_->addWidget(replacement));
  }
  emit replacementChanged();
}

}  // namespace rotascope::ui
