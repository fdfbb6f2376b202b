#pragma once

#include <QString>
#include <cstddef>
#include <filesystem>
#include <string_view>

namespace rotascope::ui {

// Numbers read the same in every locale, as they do on the command line and in files.

/// With `digits` significant digits, and a power of ten where very small or large: "3.95·10⁻⁵".
QString formatNumber(double value, int digits = 4);
/// "8.88°", "0.244°", "8.68·10⁻⁵°".
QString formatAngle(double angle_rad);
/// "20,297".
QString formatCount(std::size_t count);
/// "1 edge", "20,297 edges".
QString formatCount(std::size_t count, const QString& singular);
/// "3.4 ms", "1.2 s".
QString formatSeconds(double seconds);

/// With its first letter in upper case.
QString capitalized(const QString& text);

/// Rich text in which "α_max" and the like have a real subscript, and all else stays as written.
QString toRichText(const QString& plain);
/// The same subscripts in Unicode, for places that take no rich text.
QString withSubscripts(QString plain);
/// A tooltip that wraps, and shows any text as written.
QString toToolTip(const QString& plain);

inline QString toQString(std::string_view utf8) {
  return QString::fromUtf8(utf8.data(), static_cast<qsizetype>(utf8.size()));
}

std::filesystem::path toPath(const QString& path);

}  // namespace rotascope::ui
