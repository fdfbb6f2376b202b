#pragma once

#include <QGridLayout>
#include <QLabel>
#include <QWidget>
#include <optional>
#include <vector>

#include "ui/document/document_models.h"

namespace rotascope::ui {

/// The figures before and after the last edit, undo or switch of robust mode. While it is hidden, a notice
/// says the same in one sentence.
class ComparisonView : public QWidget {
 public:
  explicit ComparisonView(DocumentModels& models);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  /// What is kept of a result: its words, not its graph.
  struct ResultSummary {
    std::vector<Edit> edits;
    bool robust = false;
    bool certified = false;
    /// One for each row; empty where there is no such figure.
    QStringList figures;
  };

  void forget();
  void withdrawNotice();
  void takeResult();
  QString changeSince(const ResultSummary& before, const ResultSummary& after) const;
  void display(const QString& change, const ResultSummary& before, const ResultSummary& after);

  DocumentModels& models_;
  QLabel* title_;
  QWidget* table_;
  QGridLayout* grid_;
  std::weak_ptr<const Result> seen_;
  std::optional<ResultSummary> last_;
  /// The text of the notice that is up, if one is.
  QString notice_;
};

}  // namespace rotascope::ui
