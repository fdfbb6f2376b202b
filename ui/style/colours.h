#pragma once

#include <QColor>
#include <QPalette>
#include <cstddef>

namespace rotascope::ui {

/// What a message or a figure means for the user.
enum class Tone { Neutral, Good, Caution, Bad };

/// The application's colours under a light or a dark palette. They stay apart for colour-blind eyes: blue
/// against orange carries the meaning, and words always say the same. Safe to copy to another thread.
class Colours {
 public:
  explicit Colours(const QPalette& palette);

  QColor background() const { return pick(0xffffff, 0x16191d); }
  QColor ink() const { return pick(0x1f2429, 0xe4e7eb); }
  QColor quietInk() const { return pick(0x5b6570, 0xa0a9b3); }
  QColor grid() const { return pick(0xe3e6ea, 0x2e343b); }
  QColor camera() const { return pick(0x4a545f, 0xc3cad2); }
  QColor selection() const { return pick(0xc2189c, 0xff6fdc); }
  QColor reference() const { return pick(0x009e73, 0x35d0a0); }
  QColor rejected() const { return pick(0x8d949c, 0x7d858e); }

  QColor toneInk(Tone tone) const;
  QColor toneFill(Tone tone) const;

  /// Blues, for a residual from 0 up to its bound at 1.
  QColor withinBound(double fraction) const;
  /// Orange to red, for a residual from its bound at 0 to the top of the scale at 1.
  QColor beyondBound(double fraction) const;
  /// Viridis, from 0 to 1.
  static QColor sequential(double fraction);
  /// Purple through grey to green, from 0 to 1.
  static QColor diverging(double fraction);
  /// For curves and components, after Okabe and Ito.
  QColor category(std::size_t index) const;

 private:
  QColor pick(QRgb light, QRgb dark) const { return QColor::fromRgb(dark_ ? dark : light); }

  bool dark_;
};

/// From `a` at 0 to `b` at 1.
QColor mix(const QColor& a, const QColor& b, double fraction);

}  // namespace rotascope::ui
