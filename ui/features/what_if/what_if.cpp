#include "ui/features/what_if/what_if.h"

#include <QAction>
#include <QFormLayout>
#include <QScrollArea>
#include <QToolButton>
#include <QUndoView>

#include "ui/features/what_if/comparison_view.h"
#include "ui/features/what_if/edit_actions.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {

void addWhatIf(Shell& shell) {
  DocumentModels& models = shell.models();
  auto* panel = new QScrollArea;
  QFormLayout* form = makeForm(*panel);
  QLabel* selection = makeRemark();
  selection->setMinimumWidth(1);
  follow(models, selection, [&models, selection] {
    const bool none = models.selection.items().empty();
    selection->setText(toRichText(none ? "Select edges or cameras in the scene, a table or a finding."
                                       : models.selection.text()));
  });
  form->addRow(selection);

  auto* buttons = new QGridLayout;
  buttons->setSpacing(3);
  for (int k = 0; QAction * action : addEditActions(shell)) {
    auto* button = new QToolButton;
    button->setObjectName(action->objectName() + "_button");
    button->setDefaultAction(action);
    button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    buttons->addWidget(button, k / 2, k % 2);
    ++k;
  }
  form->addRow(buttons);
  form->addRow(makeRule());
  form->addRow(new ComparisonView(models));

  auto* history = new QUndoView(&models.document.undoStack());
  history->setObjectName("edit_history");
  history->setAccessibleName("Edits");
  history->setEmptyLabel("The graph as opened");
  history->setToolTip("The edits so far. Click one to go back or forward to it.");
  history->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  history->setMinimumHeight(4 * history->fontMetrics().height());
  form->addRow(history);
  shell.addPanel({.id = "what_if",
                  .title = "What If",
                  .widget = panel,
                  .button_tip = "Disable, reweight, corrupt or add edges, and compare before and after"});
}

}  // namespace rotascope::ui
