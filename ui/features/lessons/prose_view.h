#pragma once

#include <QWidget>
#include <optional>

#include "rotascope/teaching/step_model.h"
#include "ui/features/lessons/typesetter.h"
#include "ui/style/colours.h"

namespace rotascope::ui {

/// As a lesson shows it: "8.86°", "0.0123", "yes". Rounding errors around zero read as 0.
QString formatQuantity(const teaching::Quantity& quantity, double value);

/// A lesson's paragraphs, with their formulas typeset and their figures filled in. Its accessible name holds
/// the same as plain text.
class ProseView : public QWidget {
 public:
  /// With a tone, the text stands on a tinted card.
  explicit ProseView(const QString& name, std::optional<Tone> card = {});

  /// A figure that `values` lacks shows as an ellipsis. Hides itself while there is no text.
  void setProse(teaching::Prose prose, teaching::Values values);

  bool hasHeightForWidth() const override { return true; }
  int heightForWidth(int width) const override;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void changeEvent(QEvent* event) override;

 private:
  /// What a line cannot break.
  using Words = std::vector<TypeBox>;

  void setType();
  Words wordsOf(const teaching::Paragraph& paragraph) const;
  /// Calls `put` with each word and its origin, and returns the height.
  double flow(double width, const std::function<void(const TypeBox&, const QPointF&)>& put) const;

  std::optional<Tone> card_;
  teaching::Prose prose_;
  teaching::Values values_;
  /// For each paragraph.
  std::vector<Words> words_;
};

}  // namespace rotascope::ui
