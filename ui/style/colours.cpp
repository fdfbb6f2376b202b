#include "ui/style/colours.h"

#include <algorithm>
#include <array>
#include <initializer_list>

namespace rotascope::ui {
namespace {

QColor ramp(std::initializer_list<QRgb> stops, double fraction) {
  const double place = (fraction > 0 ? std::min(fraction, 1.0) : 0.0) * static_cast<double>(stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  return mix(QColor::fromRgb(stops.begin()[below]), QColor::fromRgb(stops.begin()[below + 1]),
             place - static_cast<double>(below));
}

}  // namespace

Colours::Colours(const QPalette& palette) : dark_(palette.color(QPalette::Window).lightness() < 128) {}

QColor Colours::toneInk(Tone tone) const {
  switch (tone) {
    case Tone::Good:
      return pick(0x0b6b4a, 0x6fe0b4);
    case Tone::Caution:
      return pick(0x8a4b00, 0xffc26b);
    case Tone::Bad:
      return pick(0xa3191f, 0xff9a9a);
    case Tone::Neutral:
      break;
  }
  return pick(0x3b444e, 0xcdd3da);
}

QColor Colours::toneFill(Tone tone) const {
  switch (tone) {
    case Tone::Good:
      return pick(0xdff4ea, 0x17392e);
    case Tone::Caution:
      return pick(0xfff1d6, 0x43331a);
    case Tone::Bad:
      return pick(0xfde4e4, 0x4a2225);
    case Tone::Neutral:
      break;
  }
  return pick(0xe9edf1, 0x30363e);
}

QColor Colours::withinBound(double fraction) const {
  return dark_ ? ramp({0x2b4a6b, 0x3d82c4, 0x9fd3ff}, fraction)
               : ramp({0xb4d2ec, 0x4f97d1, 0x0b4a94}, fraction);
}

QColor Colours::beyondBound(double fraction) const {
  return dark_ ? ramp({0xffb02e, 0xff7524, 0xff3b30}, fraction)
               : ramp({0xf59b00, 0xe0520b, 0xa50f15}, fraction);
}

QColor Colours::sequential(double fraction) {
  return ramp({0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725}, fraction);
}

QColor Colours::diverging(double fraction) {
  return ramp({0x762a83, 0xaf8dc3, 0xcfcfcf, 0x7fbf7b, 0x1b7837}, fraction);
}

QColor Colours::category(std::size_t index) const {
  constexpr std::array<QRgb, 12> kLight{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9,
                                        0x555555, 0x7b3294, 0x8c510a, 0x7fa000, 0xc51b5a, 0x1b2f7a};
  constexpr std::array<QRgb, 12> kDark{0x56b4e9, 0xff8a3d, 0x35d0a0, 0xe79ac6, 0xf0e442, 0x8f9bff,
                                       0xbbbbbb, 0xc07be8, 0xc99b66, 0xa6d854, 0xff5f7e, 0x7fe7f0};
  return pick(kLight[index % kLight.size()], kDark[index % kDark.size()]);
}

QColor mix(const QColor& a, const QColor& b, double fraction) {
  const auto channel = [fraction](int from, int to) { return qRound(from + fraction * (to - from)); };
  return {channel(a.red(), b.red()), channel(a.green(), b.green()), channel(a.blue(), b.blue())};
}

}  // namespace rotascope::ui
