#pragma once

#include <QWidget>
#include <span>

#include "ui/document/notices.h"

class QVBoxLayout;

namespace rotascope::ui {

class Card;

/// A document's notices, newest first. It takes no room while there are none.
class NoticeList : public QWidget {
 public:
  explicit NoticeList(Notices& notices, QWidget* parent = nullptr);

  /// The others wait meanwhile.
  void showOnlyErrors(bool only);

 private:
  void refresh();
  /// `hidden` are the notices that get no card, which this one counts.
  Card* makeCard(std::size_t index, std::span<const std::size_t> hidden);

  Notices& notices_;
  QVBoxLayout* column_;
  bool only_errors_ = false;
};

}  // namespace rotascope::ui
