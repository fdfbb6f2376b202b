#pragma once

#include <QString>
#include <QStringList>

#include "rotascope/io/formats.h"

class QWidget;

namespace rotascope::ui {

/// Asks for a file to read, offering first the formats that have the ability and the `more` patterns. `near`
/// is a file in the folder to start in, or empty. Empty if the user cancels.
QString askInputPath(QWidget* parent, const QString& title, bool FormatAbilities::*ability,
                     const QString& near, const QStringList& more = {});

/// Asks where to write a format, suggesting a name that begins as the path `near` does, with this ending or
/// else one that tells the format. Empty if the user cancels.
QString askOutputPath(QWidget* parent, const QString& title, const Format& format, const QString& near,
                      const QString& ending = {});

}  // namespace rotascope::ui
