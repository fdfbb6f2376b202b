#include "ui/widgets/widgets.h"

#include <QComboBox>
#include <QEvent>
#include <QFormLayout>
#include <QLabel>
#include <QPainter>
#include <QScrollArea>
#include <QStandardItemModel>
#include <QStylePainter>
#include <QToolButton>
#include <QWheelEvent>
#include <cmath>

#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// Qt's own cuts a choice that does not fit off in the middle of a letter, and lets a passing wheel change
/// it.
class ElidingCombo : public QComboBox {
  void wheelEvent(QWheelEvent* event) override { event->ignore(); }

  void paintEvent(QPaintEvent* /*event*/) override {
    QStyleOptionComboBox option;
    initStyleOption(&option);
    // The style keeps a pixel free on each side.
    const int room =
        style()->subControlRect(QStyle::CC_ComboBox, &option, QStyle::SC_ComboBoxEditField, this).width() - 2;
    option.currentText = fontMetrics().elidedText(option.currentText, Qt::ElideRight, room);
    QStylePainter painter(this);
    painter.setPen(palette().color(QPalette::Text));
    painter.drawComplexControl(QStyle::CC_ComboBox, option);
    painter.drawControl(QStyle::CE_ComboBoxLabel, option);
  }
};

/// Lets the wheel scroll the panel, and not change the field that happens to pass under the pointer.
class WheelGuard : public QObject {
 public:
  explicit WheelGuard(QWidget& field) : QObject(&field) {
    QList<QWidget*> parts = field.findChildren<QWidget*>(Qt::FindDirectChildrenOnly);
    parts << &field;
    for (QWidget* part : parts) {
      part->installEventFilter(this);
      if (part->focusPolicy() == Qt::WheelFocus) part->setFocusPolicy(Qt::StrongFocus);
    }
  }

 private:
  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() != QEvent::Wheel) return false;
    event->ignore();
    return true;
  }
};

}  // namespace

Card::Card(QWidget* parent)
    : QFrame(parent),
      row_(new QHBoxLayout(this)),
      column_(new QVBoxLayout),
      heading_label_(new QLabel),
      text_label_(new QLabel) {
  QFont large = font();
  large.setBold(true);
  large.setPointSizeF(1.45 * QFontInfo(large).pointSizeF());
  heading_label_->setFont(large);
  heading_label_->setTextFormat(Qt::PlainText);
  heading_label_->setWordWrap(true);
  text_label_->setWordWrap(true);
  text_label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  text_label_->setFocusPolicy(Qt::NoFocus);
  // Or one long word, such as a path, would widen the window.
  text_label_->setMinimumWidth(1);
  column_->setSpacing(2);
  column_->addWidget(heading_label_);
  column_->addWidget(text_label_);
  row_->setContentsMargins(10, 6, 8, 7);
  row_->addLayout(column_, 1);
}

void Card::setMessage(Tone tone, const QString& text, const QString& heading) {
  tone_ = tone;
  text_ = text;
  heading_label_->setText(heading);
  heading_label_->setVisible(!heading.isEmpty());
  text_label_->setText(toRichText(text));
  recolour();
}

void Card::setQuestion(const QString& question) {
  column_->insertWidget(0, makeRemark(question));
  column_->setSpacing(0);
  QFont smaller = heading_label_->font();
  smaller.setPointSizeF(1.25 * QFontInfo(font()).pointSizeF());
  heading_label_->setFont(smaller);
  setAccessibleName(question);
}

QString Card::heading() const {
  return heading_label_->text();
}

void Card::setWordWrap(bool wraps) {
  heading_label_->setWordWrap(wraps);
  text_label_->setWordWrap(wraps);
}

void Card::addButton(QWidget* button) {
  row_->addWidget(button);
}

void Card::addButtonBelow(QWidget* button) {
  column_->addWidget(button);
}

void Card::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(Colours(palette()).toneFill(tone_));
  painter.drawRoundedRect(rect(), 6, 6);
}

void Card::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) recolour();
  QFrame::changeEvent(event);
}

void Card::recolour() {
  QPalette tinted;
  tinted.setColor(QPalette::All, heading_label_->foregroundRole(), Colours(palette()).toneInk(tone_));
  heading_label_->setPalette(tinted);
  update();
}

NumberBox::NumberBox(const QString& name, double least, double most, const QString& unit) {
  setObjectName(name);
  setDecimals(9);
  setRange(least, most);
  setSuffix(unit);
  setKeyboardTracking(false);
}

void NumberBox::showValue(double value) {
  const QSignalBlocker quiet(this);
  if (std::abs(value - this->value()) > 1e-9) setValue(value);
}

QString NumberBox::textFromValue(double value) const {
  return QString::number(value, 'g', 6);
}

double NumberBox::valueFromText(const QString& text) const {
  return QString(text).remove(suffix()).replace(',', '.').toDouble();
}

QValidator::State NumberBox::validate(QString& text, int& /*position*/) const {
  bool is_number = false;
  const double value = QString(text).remove(suffix()).replace(',', '.').toDouble(&is_number);
  return is_number && value >= minimum() && value <= maximum() ? QValidator::Acceptable
                                                               : QValidator::Intermediate;
}

void NumberBox::stepBy(int steps) {
  // The leading digit changes, or the second from 10 on.
  const double size = value() * (steps < 0 ? 0.999 : 1.001);
  setSingleStep(size > 0 ? std::min(std::pow(10, std::floor(std::log10(size))), 1.0) : 1);
  QDoubleSpinBox::stepBy(steps);
}

QSize NumberBox::sizeHint() const {
  return {fontMetrics().horizontalAdvance("0.00000" + suffix()) + 26, QDoubleSpinBox::sizeHint().height()};
}

QComboBox* makeCombo(const QString& name, std::span<const Choice> choices) {
  auto* combo = new ElidingCombo;
  combo->setObjectName(name);
  combo->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  for (const Choice& choice : choices) addChoice(*combo, choice.title, choice.description);
  return combo;
}

void addChoice(QComboBox& combo, const QString& title, const QString& description) {
  combo.addItem(withSubscripts(title));
  combo.setItemData(combo.count() - 1, toToolTip(description), Qt::ToolTipRole);
}

void setChoiceEnabled(QComboBox& combo, int index, bool enabled) {
  static_cast<QStandardItemModel*>(combo.model())->item(index)->setEnabled(enabled);
}

QFormLayout* makeForm(QScrollArea& panel) {
  auto* page = new QWidget;
  auto* form = new QFormLayout(page);
  form->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
  form->setRowWrapPolicy(QFormLayout::WrapLongRows);
  panel.setWidget(page);
  panel.setWidgetResizable(true);
  panel.setFrameShape(QFrame::NoFrame);
  panel.setFocusPolicy(Qt::NoFocus);
  panel.setMinimumWidth(20 * panel.fontMetrics().height());
  return form;
}

void addField(QFormLayout& form, const QString& label, QWidget* field, const QString& explanation) {
  form.addRow(label, field);
  new WheelGuard(*field);
  field->setToolTip(toToolTip(explanation));
  if (QWidget* text = form.labelForField(field)) text->setToolTip(field->toolTip());
}

QLabel* makeRemark(const QString& text) {
  auto* label = new QLabel(toRichText(text));
  label->setWordWrap(true);
  label->setForegroundRole(QPalette::PlaceholderText);
  return label;
}

QToolButton* makeFlatButton(Symbol symbol, const QString& name, const QString& text) {
  auto* button = new QToolButton;
  button->setObjectName(name);
  button->setIcon(iconOf(symbol));
  button->setText(text);
  button->setToolTip(text);
  button->setAutoRaise(true);
  return button;
}

QFrame* makeRule() {
  auto* rule = new QFrame;
  rule->setFixedHeight(1);
  rule->setAutoFillBackground(true);
  rule->setBackgroundRole(QPalette::Midlight);
  return rule;
}

}  // namespace rotascope::ui
