#pragma once

#include <QObject>
#include <QString>
#include <functional>
#include <vector>

#include "ui/style/colours.h"

namespace rotascope::ui {

/// A message that stays above the scene until the user dismisses it or another scene opens.
struct Notice {
  Tone tone = Tone::Neutral;
  /// Plain text, shown as written.
  QString text;
  /// A button, where there is something to do about it. Pressing it dismisses the notice.
  QString action_label;
  std::function<void()> action;
};

class Notices : public QObject {
  Q_OBJECT

 public:
  /// Oldest first.
  const std::vector<Notice>& all() const { return notices_; }

  /// A new error replaces the last one, and a repeated text its earlier copy.
  void post(Notice notice);
  void error(const QString& text) { post({Tone::Bad, text}); }
  void dismiss(std::size_t index);
  /// Takes back those whose text, or whose button's, is this.
  void withdraw(QString Notice::*field, const QString& value);
  void clear();

 signals:
  void changed();
  /// A passing remark for the status bar, such as "Saved scene.png". Anyone may emit it.
  void remarked(const QString& text);

 private:
  std::vector<Notice> notices_;
};

}  // namespace rotascope::ui
