#include "ui/features/verdict/proof_panel.h"

#include <QEvent>
#include <QGridLayout>
#include <QLabel>
#include <array>

#include "ui/features/verdict/verdict_text.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {

/// Rows of a name, a value and an outcome.
class FigureTable : public QWidget {
 public:
  FigureTable() : grid_(new QGridLayout(this)) {
    grid_->setContentsMargins({});
    grid_->setVerticalSpacing(0);
    grid_->setHorizontalSpacing(10);
    grid_->setColumnStretch(0, 1);
  }

  void setFigures(const std::vector<Figure>& figures, const Colours& colours) {
    while (rows_.size() < figures.size()) addRow();
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      const bool used = k < figures.size();
      const Figure& figure = used ? figures[k] : Figure();
      const auto& [name, outcome, value] = rows_[k];
      name->setText(coloured(figure.name, colours.quietInk()));
      outcome->setText(coloured(figure.outcome, colours.toneInk(figure.tone)));
      value->setText(figure.value);
      for (QLabel* label : rows_[k]) {
        label->setToolTip(toToolTip(figure.explanation));
        label->setVisible(used && (label != outcome || !figure.outcome.isEmpty()));
      }
    }
  }

 private:
  static QString coloured(const QString& text, const QColor& colour) {
    return "<font color='" + colour.name() + "'>" + toRichText(text) + "</font>";
  }

  void addRow() {
    const int row = static_cast<int>(rows_.size());
    const auto& labels = rows_.emplace_back(std::array{new QLabel, new QLabel, new QLabel});
    for (int column = 0; column < 3; ++column) {
      labels[column]->setFixedHeight(fontMetrics().height() + 4);
      grid_->addWidget(labels[column], row, column, column == 0 ? Qt::AlignLeft : Qt::AlignRight);
    }
    labels[2]->setTextInteractionFlags(Qt::TextSelectableByMouse);
    labels[2]->setFocusPolicy(Qt::NoFocus);
  }

  QGridLayout* grid_;
  std::vector<std::array<QLabel*, 3>> rows_;
};

/// A question, its answer in a word, the reason and the figures.
class AnswerView : public QWidget {
 public:
  AnswerView(const QString& name, const QString& question, const QString& explanation) {
    auto* title = new QLabel("<b>" + question + "</b>");
    title->setWordWrap(true);
    title->setToolTip(toToolTip(explanation));
    word_->setObjectName(name + "_answer");
    word_->setAccessibleName(question);
    word_->setAlignment(Qt::AlignCenter);
    word_->setFixedSize(3 * fontMetrics().height(), fontMetrics().height() + 8);
    reason_->setObjectName(name + "_reason");
    reason_->setWordWrap(true);
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setVerticalSpacing(4);
    grid->setColumnStretch(0, 1);
    grid->addWidget(title, 0, 0);
    grid->addWidget(word_, 0, 1);
    grid->addWidget(reason_, 1, 0, 1, 2);
    grid->addWidget(figures_, 2, 0, 1, 2);
  }

  void setAnswer(const Answer& answer, const std::vector<Figure>& figures, const Colours& colours) {
    word_->setText(answer.word.isEmpty() ? "…" : answer.word);
    const QString style =
        QString("QLabel { color: %1; background: %2; border-radius: 5px; font-weight: bold }")
            .arg(colours.toneInk(answer.tone).name(), colours.toneFill(answer.tone).name());
    if (style != word_->styleSheet()) word_->setStyleSheet(style);
    reason_->setText(toRichText(answer.reason));
    figures_->setFigures(figures, colours);
  }

 private:
  QLabel* word_ = new QLabel;
  QLabel* reason_ = new QLabel;
  FigureTable* figures_ = new FigureTable;
};

ProofPanel::ProofPanel(Document& document, QWidget* parent)
    : QScrollArea(parent),
      document_(document),

      theorem_(
          new AnswerView("theorem", "Does the theorem's bound hold?",
                         "A quick test from the paper: if every residual is small enough, a local optimum "
                         "is the global one. It is sufficient, not necessary.")),
      certificate_(
          new AnswerView("certificate", "Does the certificate hold?",
                         "The deciding test: whether the dual matrix has no negative eigenvalue, so that the "
                         "lower bound from duality meets the cost.")),

      figures_(new FigureTable) {
  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  column->setContentsMargins(10, 10, 10, 6);
  column->setSpacing(10);

  column->addWidget(theorem_);
  column->addWidget(makeRule());
  column->addWidget(certificate_);
  column->addWidget(makeRule());
  column->addWidget(figures_);
  column->addStretch();
  setWidget(page);
  setWidgetResizable(true);
  setFrameShape(QFrame::NoFrame);
  setBackgroundRole(QPalette::Base);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setMinimumWidth(18 * fontMetrics().height());
  for (const auto signal : {&Document::resultChanged, &Document::stateChanged, &Document::timelineChanged}) {
    connect(&document, signal, this, &ProofPanel::refresh);
  }
  refresh();
}

QSize ProofPanel::sizeHint() const {
  return {22 * fontMetrics().height(), 20 * fontMetrics().height()};
}

void ProofPanel::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) refresh();
  QScrollArea::changeEvent(event);
}

void ProofPanel::refresh() {
  const VerdictText verdict = verdictTextOf(document_);
  const Colours colours(palette());
  theorem_->setAnswer(verdict.theorem, verdict.theorem_figures, colours);
  certificate_->setAnswer(verdict.certificate, verdict.certificate_figures, colours);
  figures_->setFigures(verdict.other_figures, colours);
}

}  // namespace rotascope::ui
