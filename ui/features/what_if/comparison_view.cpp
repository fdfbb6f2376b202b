#include "ui/features/what_if/comparison_view.h"

#include <algorithm>
#include <array>
#include <utility>

#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

struct ComparedFigure {
  const char* name;
  const char* title;
  bool in_notice;
};

constexpr std::array kCompared{
    ComparedFigure{"cameras", "Cameras", false},          ComparedFigure{"edges", "Edges", false},
    ComparedFigure{"suspects", "Suspect edges", true},    ComparedFigure{"cost", "Cost", true},
    ComparedFigure{"residual", "Largest residual", true}, ComparedFigure{"alpha_max", "α_max", true},
    ComparedFigure{"theorem", "Theorem", true},           ComparedFigure{"certificate", "Certificate", false},
    ComparedFigure{"error", "Median error", true},
};

QStringList comparedFigures(const Problem& problem, const Result& result) {
  const Certificate& certificate = result.solution.certificate;
  const bool certified = certificate.status == Status::Certified;
  const std::optional<Consistency>& consistency = result.solution.consistency;
  // Without the rejected edges, as the theorem takes it.
  double largest_rad = 0;
  for (const ComponentAnalysis& component : result.analysis->components)
    largest_rad = std::max(largest_rad, component.max_residual_rad);
  return {formatCount(problem.graph().cameraCount()),
          formatCount(problem.graph().edgeCount()),
          consistency ? formatCount(consistency->suspect_edges.size()) : QString(),
          formatNumber(certificate.cost, 7),
          formatAngle(largest_rad),
          (result.analysis->components[0].connectivity.fiedler_converged ? "" : "≤ ") +
              formatAngle(result.analysis->components[0].alpha_max_rad),
          result.solution.poses                                ? "–"
          : certified && result.analysis->withinTheoremBound() ? "holds"
                                                               : "fails",
          certified                                  ? "holds"
          : certificate.status == Status::DualityGap ? "duality gap"
                                                     : "not proven",
          result.reference_error ? formatAngle(result.reference_error->median_rad) : QString()};
}

}  // namespace

ComparisonView::ComparisonView(DocumentModels& models)
    : models_(models), title_(makeRemark()), table_(new QWidget), grid_(new QGridLayout(table_)) {
  title_->setObjectName("change");
  title_->setMinimumWidth(1);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addWidget(title_);
  column->addWidget(table_);
  grid_->setContentsMargins({});
  grid_->setVerticalSpacing(1);
  for (const int side : {1, 2}) {
    grid_->addWidget(makeRemark(side == 1 ? "Before" : "After"), 0, side, Qt::AlignRight);
  }
  for (int row = 1; const ComparedFigure& figure : kCompared) {
    grid_->addWidget(new QLabel(toRichText(figure.title)), row, 0);
    for (const int side : {1, 2}) {
      auto* cell = new QLabel;
      cell->setObjectName(QString(side == 1 ? "before_" : "after_") + figure.name);
      grid_->addWidget(cell, row, side, Qt::AlignRight);
    }
    ++row;
  }
  connect(&models.document, &Document::opened, this, &ComparisonView::forget);
  connect(&models.document, &Document::resultChanged, this, &ComparisonView::takeResult);
  forget();
}

void ComparisonView::showEvent(QShowEvent* /*event*/) {
  withdrawNotice();
}

void ComparisonView::forget() {
  last_.reset();
  const std::shared_ptr<const Problem>& problem = models_.document.problem();
  title_->setText(problem && !problem->isSolvable() ? "Without measurements there are no results to compare."
                                                    : "The figures before and after an edit appear here.");
  table_->hide();
}

void ComparisonView::withdrawNotice() {
  models_.notices.withdraw(&Notice::text, std::exchange(notice_, {}));
}

void ComparisonView::takeResult() {
  const Document& document = models_.document;
  const std::shared_ptr<const Result>& result = document.result();
  if (!result) withdrawNotice();
  if (!result || result == seen_.lock()) return;
  seen_ = result;
  const ResultSummary now{document.problem()->edits, result->solution.robust.has_value(),
                          result->solution.certificate.status == Status::Certified,
                          comparedFigures(*document.problem(), *result)};
  const std::optional<ResultSummary> before = std::exchange(last_, now);
  const QString change = before ? changeSince(*before, now) : QString();
  if (before && !change.isEmpty()) display(change, *before, now);
}

QString ComparisonView::changeSince(const ResultSummary& before, const ResultSummary& after) const {
  const auto [undone, done] = std::ranges::mismatch(before.edits, after.edits);
  const Scene& base = *models_.document.problem()->base;
  const std::size_t undone_count = before.edits.end() - undone;
  const std::size_t count = undone_count + (after.edits.end() - done);
  if (count > 1) return formatCount(count, "change");
  if (undone_count == 1) return "Undo “" + toQString(describe(*undone, base)) + "”";
  if (count == 1) return toQString(describe(*done, base));
  if (before.robust != after.robust) return after.robust ? "Robust mode on" : "Robust mode off";
  return {};
}

void ComparisonView::display(const QString& change, const ResultSummary& before, const ResultSummary& after) {
  title_->setText(toRichText(change));
  table_->show();
  QStringList changes;
  for (int k = 0; k < after.figures.size(); ++k) {
    const bool known = !before.figures[k].isEmpty() && !after.figures[k].isEmpty();
    const bool changed = known && before.figures[k] != after.figures[k];
    const auto cell = [&](int side) {
      return static_cast<QLabel*>(grid_->itemAtPosition(k + 1, side)->widget());
    };
    for (const int side : {0, 1, 2}) cell(side)->setVisible(known);
    cell(1)->setText(before.figures[k]);
    cell(2)->setText(after.figures[k]);
    QFont emphasis;
    emphasis.setBold(changed);
    cell(2)->setFont(emphasis);
    if (changed && (kCompared[k].in_notice || before.certified != after.certified)) {
      changes << QString("%1 %2\u00a0→\u00a0%3").arg(kCompared[k].title, before.figures[k], after.figures[k]);
    }
  }
  // A dock behind another tab counts as visible, but has no region.
  if (!visibleRegion().isEmpty()) return;
  notice_ = change + ". " + (changes.isEmpty() ? "The figures stay the same" : changes.join(". ")) + ".";
  models_.notices.post({Tone::Neutral, notice_});
}

}  // namespace rotascope::ui
