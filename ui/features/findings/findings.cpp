#include "ui/features/findings/findings.h"

#include <QBoxLayout>
#include <QKeyEvent>
#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QScrollArea>

#include "ui/document/remedies.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

QLabel* makeParagraph(const QString& name, const std::string& text, bool bold) {
  auto* label = new QLabel(toRichText(toQString(text)));
  label->setObjectName(name);
  label->setWordWrap(true);
  // Or one long camera name would widen the panel.
  label->setMinimumWidth(1);
  label->setAttribute(Qt::WA_TransparentForMouseEvents);
  QFont font;
  font.setBold(bold);
  label->setFont(font);
  return label;
}

/// One finding. A click or the space bar selects what it is about, and a double click or Enter frames that.
class FindingCard : public QFrame {
 public:
  /// The finding must outlive the card's use.
  FindingCard(const Finding& finding, DocumentModels& models) : finding_(finding), models_(models) {
    setObjectName("finding");
    setAccessibleName(toQString(finding.title));
    setAccessibleDescription(toQString(finding.detail));
    setToolTip("Click to select its cameras and edges. Double-click to frame them.");
    setCursor(Qt::PointingHandCursor);
    setFocusPolicy(Qt::StrongFocus);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(12, 6, 8, 7);
    column->setSpacing(3);
    column->addWidget(makeParagraph("title", finding.title, true));
    column->addWidget(makeParagraph("detail", finding.detail, false));
    for (const Remedy& remedy : finding.remedies) {
      const QString label = toQString(remedy.label).simplified();
      auto* button = new QPushButton(
          fontMetrics().elidedText(label, Qt::ElideMiddle, 15 * fontMetrics().height()).replace('&', "&&"));
      button->setObjectName("remedy");
      button->setToolTip(toToolTip(label));
      button->setCursor(Qt::ArrowCursor);
      // A copy, since applying it ends the diagnosis that it belongs to.
      connect(button, &QPushButton::clicked, this, [this, remedy] { applyRemedy(remedy, models_); });
      column->addWidget(button, 0, Qt::AlignLeft);
    }
    connect(&models.selection, &Selection::changed, this, [this] { setChosen(false); });
  }

 protected:
  void paintEvent(QPaintEvent* /*event*/) override {
    const Colours colours(palette());
    const Tone tone = finding_.severity == Severity::Problem   ? Tone::Bad
                      : finding_.severity == Severity::Caution ? Tone::Caution
                                                               : Tone::Neutral;
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setBrush(colours.background());
    painter.setPen(chosen_ ? QPen(colours.selection(), 2)
                           : QPen(hasFocus() ? colours.ink() : colours.grid()));
    painter.drawRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 5, 5);
    painter.fillRect(5, 8, 3, height() - 16, tone == Tone::Neutral ? colours.grid() : colours.toneInk(tone));
  }

  void mousePressEvent(QMouseEvent* /*event*/) override { choose(); }
  void mouseDoubleClickEvent(QMouseEvent* /*event*/) override { frame(); }

  void keyPressEvent(QKeyEvent* event) override {
    if (event->key() == Qt::Key_Space) {
      choose();
    } else if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) {
      frame();
    } else {
      QFrame::keyPressEvent(event);
    }
  }

 private:
  void choose() {
    models_.selection.set({finding_.cameras, finding_.edges});
    setChosen(true);
  }

  void frame() {
    choose();
    emit models_.view.frameSelectionRequested();
  }

  void setChosen(bool chosen) {
    chosen_ = chosen;
    update();
  }

  const Finding& finding_;
  DocumentModels& models_;
  bool chosen_ = false;
};

/// Shows what the check of the data found as soon as it is known. Diagnoses the result, but only while it is
/// on show: the trial solves are not free.
class FindingsPanel : public QScrollArea {
 public:
  explicit FindingsPanel(DocumentModels& models)
      : models_(models), job_(models.jobs, [this](const QString& message) { showRemark(message); }) {
    setObjectName("findings");
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setFocusPolicy(Qt::NoFocus);
    setMinimumWidth(20 * fontMetrics().height());
    connect(&models.document, &Document::problemChanged, this, &FindingsPanel::refresh);
    connect(&models.document, &Document::resultChanged, this, &FindingsPanel::refresh);
    showRemark("Findings appear once there is a verdict.");
  }

 protected:
  void showEvent(QShowEvent* /*event*/) override { refresh(); }

 private:
  void refresh() {
    const Document& document = models_.document;
    if (document.problem() && !document.problem()->isSolvable()) return diagnoseShape(document.problem());
    if (document.result() == diagnosed_ && document.check() == check_ && !shape_) return;
    job_.cancel();
    shape_ = nullptr;
    diagnosed_ = isVisible() ? document.result() : nullptr;
    check_ = document.check();
    showRemark(document.result() ? "Looking for causes…"
               : check_          ? "More findings appear once there is a verdict."
                                 : "Findings appear once there is a verdict.");
    if (!diagnosed_) return;
    const auto work = [problem = document.problem(), result = diagnosed_](const JobContext& context) {
      Report report = static_cast<const Report&>(*result);
      rotascope::addFindings(problem->scene(), report, context.stop());
      return std::make_shared<const Diagnosis>(std::move(report.diagnosis.value()));
    };
    job_.start("Looking for causes…", work, [this](const auto& diagnosis) { showDiagnosis(diagnosis); });
  }

  void diagnoseShape(const std::shared_ptr<const Problem>& problem) {
    if (problem == shape_) return;
    shape_ = problem;
    diagnosed_ = nullptr;
    check_ = nullptr;
    if (!problem->hasOnlyPairs()) {
      job_.cancel();
      return showRemark("Without edges there is nothing to find.");
    }
    showRemark("Measuring the graph…");
    const auto work = [problem](const JobContext& context) {
      return std::make_shared<const std::vector<Finding>>(
          diagnoseGraph(problem->scene(), problem->graph(), problem->bounds->of_largest, context.stop()));
    };
    job_.start("Measuring the graph…", work, [this](const auto& findings) {
      QVBoxLayout* column = replacePage(findings);
      for (const Finding& finding : *findings) column->addWidget(new FindingCard(finding, models_));
      column->addStretch();
    });
  }

  /// The page keeps the findings' owner alive for its cards.
  QVBoxLayout* replacePage(const std::shared_ptr<const void>& owner) {
    if (QWidget* old = takeWidget()) {
      // One of its buttons may be what brought us here.
      old->deleteLater();
    }
    auto* page = new QWidget;
    connect(page, &QObject::destroyed, [owner] {});
    auto* column = new QVBoxLayout(page);
    column->setContentsMargins(7, 6, 7, 6);
    column->setSpacing(5);
    setWidget(page);
    return column;
  }

  void showRemark(const QString& text) {
    QVBoxLayout* column = replacePage(check_);
    if (check_) {
      for (const Finding& finding : check_->findings) column->addWidget(new FindingCard(finding, models_));
    }
    column->addWidget(makeRemark(text));
    column->addStretch();
  }

  void showDiagnosis(const std::shared_ptr<const Diagnosis>& diagnosis) {
    QVBoxLayout* column = replacePage(diagnosis);
    // The data come before the theorem.
    auto finding = diagnosis->findings.begin();
    for (; finding != diagnosis->findings.end() && finding->kind <= FindingKind::CamerasInDoubt; ++finding) {
      column->addWidget(new FindingCard(*finding, models_));
    }
    QLabel* situation = makeParagraph("situation", diagnosis->title, true);
    situation->setAccessibleName(toQString(diagnosis->title));
    column->addWidget(situation);
    column->addWidget(makeRemark(toQString(diagnosis->detail)));
    if (diagnosis->situation == Situation::ProvenByTheorem &&
        diagnosis->findings.front().severity == Severity::Note) {
      column->addWidget(makeRemark("Nothing needs mending. These notes say what limits α_max."));
    }
    for (; finding != diagnosis->findings.end(); ++finding)
      column->addWidget(new FindingCard(*finding, models_));
    column->addStretch();
  }

  DocumentModels& models_;
  std::shared_ptr<const Result> diagnosed_;
  std::shared_ptr<const DataCheck> check_;
  /// The problem on show, where it cannot be solved.
  std::shared_ptr<const Problem> shape_;
  Job job_;
};

}  // namespace

void addFindings(Shell& shell) {
  shell.addPanel({.id = "findings",
                  .title = "Findings",
                  .widget = new FindingsPanel(shell.models()),
                  .area = Qt::RightDockWidgetArea,
                  .visible = true});
}

}  // namespace rotascope::ui
