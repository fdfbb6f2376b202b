#pragma once

#include <QDialog>

#include "rotascope/io/load.h"

class QCheckBox;
class QComboBox;
class QLineEdit;
class QSpinBox;

namespace rotascope::ui {

/// Asks for a camera graph and how to read it.
class OpenDialog : public QDialog {
 public:
  OpenDialog(QWidget* parent, const QString& path, const LoadOptions& options);

  QString path() const;
  LoadOptions options() const;

 private:
  QLineEdit* path_;
  QComboBox* format_;
  QCheckBox* transposed_;
  QSpinBox* shared_points_;
  QLineEdit* reference_;
  QComboBox* quaternions_;
  QCheckBox* keep_focal_lengths_;
  /// Offered only where the scene was merged from several files.
  QCheckBox* keep_merged_;
  std::vector<std::filesystem::path> merged_;
};

}  // namespace rotascope::ui
