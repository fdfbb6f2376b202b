#include "ui/features/imports/open_dialog.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFile>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSpinBox>
#include <algorithm>

#include "ui/dialogs/buttons.h"
#include "ui/dialogs/choosing.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// A row with a path and a button that asks for one.
void addPathRow(QFormLayout& form, const QString& label, QLineEdit* field, const QString& title,
                bool FormatAbilities::*ability) {
  auto* browse = new QPushButton("Browse…");
  browse->setAutoDefault(false);
  QObject::connect(browse, &QPushButton::clicked, field, [=] {
    const QString chosen = askInputPath(field->window(), title, ability, field->text());
    if (!chosen.isEmpty()) field->setText(chosen);
  });
  auto* row = new QHBoxLayout;
  row->addWidget(field);
  row->addWidget(browse);
  auto* caption = new QLabel(label);
  caption->setBuddy(field);
  form.addRow(caption, row);
}

}  // namespace

OpenDialog::OpenDialog(QWidget* parent, const QString& path, const LoadOptions& options)
    : QDialog(parent),
      path_(new QLineEdit(path)),
      format_(new QComboBox),
      transposed_(new QCheckBox("Read each edge the &other way round")),
      shared_points_(new QSpinBox),
      reference_(new QLineEdit(QFile::decodeName(options.reference.c_str()))),
      quaternions_(new QComboBox),
      keep_focal_lengths_(new QCheckBox("&Keep a COLMAP database's, even where they are guesses")),
      keep_merged_(new QCheckBox(
          "&Merge with " + formatCount(options.merge.size(), "further file") + ", as now", this)),
      merged_(options.merge) {
  setWindowTitle("Open With Options");
  setMinimumWidth(38 * fontMetrics().height());
  path_->setObjectName("open_path");
  format_->setObjectName("open_format");
  transposed_->setObjectName("open_transposed");
  shared_points_->setObjectName("open_shared_points");
  reference_->setObjectName("open_reference");
  quaternions_->setObjectName("open_quaternions");
  keep_focal_lengths_->setObjectName("open_keep_focal_lengths");

  format_->addItem("Recognise by content");
  for (const Format& format : formats()) {
    if (format.can.reads_graph) format_->addItem(toQString(format.title), toQString(format.name));
  }
  format_->setCurrentIndex(std::max(0, format_->findData(toQString(options.format))));
  transposed_->setChecked(options.transposed);
  transposed_->setToolTip(
      toToolTip("For a file whose relative rotations are the transposes of what its format defines."));
  shared_points_->setRange(LoadOptions::kFewestSharedPoints, 1'000'000);
  shared_points_->setValue(static_cast<int>(options.min_shared_points));
  shared_points_->setPrefix("at least ");
  shared_points_->setSuffix(" for an edge, in Olsson's data.mat");
  shared_points_->setToolTip(
      toToolTip("That format has tracks and no edges. A higher number gives fewer and more accurate edges."));
  quaternions_->addItem("In the format's own order");
  quaternions_->addItem("w x y z", static_cast<int>(QuaternionOrder::Wxyz));
  quaternions_->addItem("x y z w", static_cast<int>(QuaternionOrder::Xyzw));
  if (options.quaternion_order)
    quaternions_->setCurrentIndex(quaternions_->findData(static_cast<int>(*options.quaternion_order)));
  keep_focal_lengths_->setChecked(options.keep_focal_lengths);
  keep_focal_lengths_->setToolTip(
      toToolTip("By default guessed focal lengths are estimated from the matches."));
  keep_merged_->setChecked(!merged_.empty());
  keep_merged_->setVisible(!merged_.empty());
  connect(path_, &QLineEdit::textChanged, keep_merged_, [this] { keep_merged_->setChecked(false); });
  reference_->setPlaceholderText("None");
  reference_->setClearButtonEnabled(true);
  reference_->setToolTip(
      toToolTip("Rotations to compare with. A COLMAP model also gives a COLMAP database its focal lengths."));

  auto* form = new QFormLayout(this);
  addPathRow(*form, "Camera &graph", path_, "Choose a Camera Graph", &FormatAbilities::reads_graph);
  if (!merged_.empty()) form->addRow("", keep_merged_);
  form->addRow("&Format", format_);
  form->addRow("Convention", transposed_);
  form->addRow("&Quaternions", quaternions_);
  form->addRow("Focal lengths", keep_focal_lengths_);
  form->addRow("&Shared points", shared_points_);
  addPathRow(*form, "&Reference", reference_, "Choose a Reference", &FormatAbilities::reads_rotations);
  QPushButton* open = addButtons(*this, *form, QDialogButtonBox::Open);
  open->setEnabled(!path.isEmpty());
  connect(path_, &QLineEdit::textChanged, open,
          [open](const QString& text) { open->setEnabled(!text.isEmpty()); });
}

QString OpenDialog::path() const {
  return path_->text();
}

LoadOptions OpenDialog::options() const {
  const QVariant order = quaternions_->currentData();
  return {.format = format_->currentData().toString().toStdString(),
          .transposed = transposed_->isChecked(),
          .min_shared_points = static_cast<std::size_t>(shared_points_->value()),
          .reference = toPath(reference_->text()),
          .merge = keep_merged_->isChecked() ? merged_ : std::vector<std::filesystem::path>(),
          .quaternion_order =
              order.isValid() ? std::optional(static_cast<QuaternionOrder>(order.toInt())) : std::nullopt,
          .keep_focal_lengths = keep_focal_lengths_->isChecked()};
}

}  // namespace rotascope::ui
