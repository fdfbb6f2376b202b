#pragma once

#include <QImage>
#include <QString>

class QWidget;

namespace rotascope::ui {

/// Replaces the file in one step, so that a failure leaves the old one whole. Throws OutputError.
void savePng(const QString& path, const QImage& image);

/// Asks where to save a file that ends in `suffix`, such as "png". Empty if the user cancels.
QString askSavePath(QWidget* parent, const QString& title, const QString& suggested_name,
                    const QString& suffix);

}  // namespace rotascope::ui
