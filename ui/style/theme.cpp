#include "ui/style/theme.h"

#include <QApplication>
#include <QPainter>
#include <QProxyStyle>
#include <QStyleOption>
#include <QToolTip>

#include "ui/style/colours.h"
#include "ui/style/icons.h"

namespace rotascope::ui {
namespace {

/// Fusion, with a flat toolbar, icons that follow the theme, a slider that jumps to a click and lists that
/// drop below their box.
class PlainStyle : public QProxyStyle {
 public:
  PlainStyle() : QProxyStyle("Fusion") {}

  int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                QStyleHintReturn* result) const override {
    if (hint == SH_Slider_AbsoluteSetButtons) return Qt::LeftButton;
    if (hint == SH_ComboBox_Popup || hint == SH_EtchDisabledText ||
        hint == SH_DialogButtonBox_ButtonsHaveIcons)
      return 0;
    return QProxyStyle::styleHint(hint, option, widget, result);
  }

  void drawControl(ControlElement element, const QStyleOption* option, QPainter* painter,
                   const QWidget* widget) const override {
    if (element != CE_ToolBar) return QProxyStyle::drawControl(element, option, painter, widget);
    painter->fillRect(option->rect.adjusted(0, option->rect.height() - 1, 0, 0), option->palette.midlight());
  }

  void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                     const QWidget* widget) const override {
    QProxyStyle::drawPrimitive(element, option, painter, widget);
    if (element != PE_IndicatorCheckBox) return;
    // Fusion's own outline is darker than the window, and so vanishes in the dark theme.
    painter->save();
    painter->setPen(mix(option->palette.text().color(), option->palette.window().color(), 0.4));
    painter->setBrush(Qt::NoBrush);
    painter->drawRect(option->rect.adjusted(0, 0, -1, -1));
    painter->restore();
  }

  QIcon standardIcon(StandardPixmap icon, const QStyleOption* option, const QWidget* widget) const override {
    if (icon == SP_TitleBarCloseButton) return iconOf(Symbol::Close);
    if (icon == SP_TitleBarNormalButton) return iconOf(Symbol::Float);
    return QProxyStyle::standardIcon(icon, option, widget);
  }
};

}  // namespace

void applyTheme(Theme theme) {
  if (dynamic_cast<PlainStyle*>(QApplication::style()) == nullptr) QApplication::setStyle(new PlainStyle);

  const bool dark = theme == Theme::Dark;
  const QColor window = QColor::fromRgb(dark ? 0x23272d : 0xf4f5f7);
  QPalette palette(QColor::fromRgb(dark ? 0x30363e : 0xf4f5f7), window);
  const Colours colours(palette);
  palette.setColor(QPalette::Base, colours.background());
  palette.setColor(QPalette::AlternateBase, mix(colours.background(), window, 0.7));
  palette.setColor(QPalette::Midlight, colours.grid());
  palette.setColor(QPalette::ToolTipBase, colours.background());
  palette.setColor(QPalette::Highlight, QColor::fromRgb(dark ? 0x2f74b5 : 0x1f6fb8));
  palette.setColor(QPalette::HighlightedText, Qt::white);
  palette.setColor(QPalette::Link, QColor::fromRgb(dark ? 0x7cc0ff : 0x0b5cad));
  palette.setColor(QPalette::PlaceholderText, colours.quietInk());
  for (const auto role :
       {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
    palette.setColor(role, colours.ink());
    palette.setColor(QPalette::Disabled, role, mix(colours.ink(), window, 0.58));
  }
  QApplication::setPalette(palette);
  QToolTip::setPalette(palette);
}

}  // namespace rotascope::ui
