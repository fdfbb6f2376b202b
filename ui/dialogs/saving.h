#pragma once

#include <QImage>
#include <QString>

class QWidget;

namespace rotascope::ui {

class Document;

/// Replaces the file in one step, so that a failure leaves the old one whole. Throws OutputError.
void savePng(const QString& path, const QImage& image);

/// Asks where to save a file that ends in `suffix`, such as "png". `suggested` is a name or a path without
/// it. Empty if the user cancels, or chooses a graph or a model.
QString askSavePath(QWidget* parent, const QString& title, const QString& suggested, const QString& suffix);

/// "Table 1" gives "table-1".
QString fileNameFor(const QString& title);

/// Beside the document's file and under its name, or else named for its scene. Without a suffix.
QString suggestedPath(const Document& document);

}  // namespace rotascope::ui
