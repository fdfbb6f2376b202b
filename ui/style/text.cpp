#include "ui/style/text.h"

#include <QFile>
#include <QRegularExpression>
#include <cmath>

#include "rotascope/geometry/rotation.h"
#include "rotascope/scene/wording.h"

namespace rotascope::ui {
namespace {

QString superscript(int exponent) {
  const QString digits = "⁰¹²³⁴⁵⁶⁷⁸⁹";
  QString text;
  for (const QChar c : QString::number(exponent)) text += c == '-' ? QChar(u'⁻') : digits[c.digitValue()];
  return text;
}

}  // namespace

QString formatNumber(double value, int digits) {
  if (value == 0) return "0";
  if (!std::isfinite(value)) return QString::number(value);
  const QString sign = value < 0 ? "−" : "";
  const QStringList parts = QString::number(std::abs(value), 'e', digits - 1).split('e');
  const int exponent = parts[1].toInt();
  const QString mantissa = QString::number(parts[0].toDouble(), 'g', digits);
  if (exponent >= -3 && exponent < 6) {
    return sign + QString::number(parts.join('e').toDouble(), 'g', std::max(digits, exponent + 1));
  }
  return sign + (mantissa == "1" ? QString() : mantissa + "·") + "10" + superscript(exponent);
}

QString formatAngle(double angle_rad) {
  return toDegrees(angle_rad) < 1e-3 ? formatNumber(toDegrees(angle_rad), 3) + "°"
                                     : toQString(degreesText(angle_rad));
}

QString formatCount(std::size_t count) {
  return toQString(groupedText(count));
}

QString formatCount(std::size_t count, const QString& singular) {
  return toQString(countText(count, singular.toStdString()));
}

QString formatSeconds(double seconds) {
  return seconds < 1 ? formatNumber(1000 * seconds, 2) + " ms" : formatNumber(seconds, 3) + " s";
}

QString capitalized(const QString& text) {
  return text.left(1).toUpper() + text.mid(1);
}

QString toRichText(const QString& plain) {
  static const QRegularExpression kSubscript(R"((α|\bd)_(max|sharp|min)\b)");
  // The span makes a label take the text as rich even where it has no other markup.
  return "<span>" +
         plain.toHtmlEscaped()
             .replace(kSubscript, R"(\1<sub>\2</sub>)")
             .replace('\n', "<br>")
             .replace("Theorem ", "Theorem&nbsp;") +
         "</span>";
}

QString withSubscripts(QString plain) {
  return plain.replace("α_max", "αₘₐₓ").replace("α_sharp", "αₛₕₐᵣₚ");
}

QString toToolTip(const QString& plain) {
  return "<qt>" + toRichText(plain) + "</qt>";
}

std::filesystem::path toPath(const QString& path) {
  return QFile::encodeName(path).toStdString();
}

}  // namespace rotascope::ui
