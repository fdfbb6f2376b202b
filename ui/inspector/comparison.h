#pragma once

#include <QGridLayout>
#include <QLabel>
#include <QWidget>
#include <optional>
#include <vector>

#include "ui/document/workspace.h"

namespace rotascope::ui {

/// The figures before and after the last edit, undo or switch of robust mode. While it is hidden, a notice
/// says the same in one sentence.
class Comparison : public QWidget {
 public:
  explicit Comparison(Workspace& workspace);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  /// What is kept of a result: its words, not its graph.
  struct Standing {
    std::vector<Edit> edits;
    bool robust = false;
    bool certified = false;
    /// One for each row; empty where there is no such figure.
    QStringList figures;
  };

  void forget();
  void withdrawNotice();
  void takeResult();
  QString changeSince(const Standing& before, const Standing& after) const;
  void display(const QString& change, const Standing& before, const Standing& after);

  Workspace& workspace_;
  QLabel* title_;
  QWidget* table_;
  QGridLayout* grid_;
  std::weak_ptr<const Result> seen_;
  std::optional<Standing> last_;
  /// The text of the notice that is up, if one is.
  QString notice_;
};

}  // namespace rotascope::ui
