#pragma once

#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>

namespace rotascope::ui {

/// Ends a dialog's form with a button that accepts it, which is returned, and one that cancels.
inline QPushButton* addButtons(QDialog& dialog, QFormLayout& form,
                               QDialogButtonBox::StandardButton accept = QDialogButtonBox::Ok) {
  auto* buttons = new QDialogButtonBox(accept | QDialogButtonBox::Cancel);
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  form.addRow(buttons);
  return buttons->button(accept);
}

}  // namespace rotascope::ui
