#pragma once

#include <QDoubleSpinBox>
#include <QFrame>
#include <span>

#include "ui/style/choice.h"
#include "ui/style/colours.h"
#include "ui/style/icons.h"

class QComboBox;
class QFormLayout;
class QHBoxLayout;
class QLabel;
class QScrollArea;
class QToolButton;
class QVBoxLayout;

namespace rotascope::ui {

/// A message on a tinted ground, with an optional heading and room for buttons at its right.
class Card : public QFrame {
 public:
  explicit Card(QWidget* parent = nullptr);

  /// Both are plain text.
  void setMessage(Tone tone, const QString& text, const QString& heading = {});
  /// A quiet line above the heading, which answers it.
  void setQuestion(const QString& question);
  QString heading() const;
  Tone tone() const { return tone_; }
  const QString& text() const { return text_; }
  void setWordWrap(bool wraps);
  void addButton(QWidget* button);
  void addButtonBelow(QWidget* button);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void changeEvent(QEvent* event) override;

 private:
  void recolour();

  Tone tone_ = Tone::Neutral;
  QString text_;
  QHBoxLayout* row_;
  QVBoxLayout* column_;
  QLabel* heading_label_;
  QLabel* text_label_;
};

/// A spin box without trailing zeros, whose steps suit the size of its value. It takes a decimal point or
/// comma in any locale, and reports a typed value only once it is finished.
class NumberBox : public QDoubleSpinBox {
 public:
  NumberBox(const QString& name, double least, double most, const QString& unit = {});

  /// Without a signal.
  void showValue(double value);

  QString textFromValue(double value) const override;
  double valueFromText(const QString& text) const override;
  QValidator::State validate(QString& text, int& position) const override;
  void stepBy(int steps) override;
  QSize sizeHint() const override;
  QSize minimumSizeHint() const override { return sizeHint(); }
};

/// A list whose entries explain themselves in tooltips. Follow QComboBox::activated.
QComboBox* makeCombo(const QString& name, std::span<const Choice> choices = {});
void addChoice(QComboBox& combo, const QString& title, const QString& description);
void setChoiceEnabled(QComboBox& combo, int index, bool enabled);

/// Fills a scroll area with an empty form, as a side panel.
QFormLayout* makeForm(QScrollArea& panel);
/// A row whose label and field share one tooltip. The wheel does not change the field.
void addField(QFormLayout& form, const QString& label, QWidget* field, const QString& explanation);
/// Wrapping text in a quieter colour.
QLabel* makeRemark(const QString& text = {});
/// Shows only its symbol; the text is its tooltip.
QToolButton* makeFlatButton(Symbol symbol, const QString& name, const QString& text);
QFrame* makeRule();

}  // namespace rotascope::ui
