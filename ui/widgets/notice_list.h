#pragma once

#include <QWidget>

#include "ui/document/notices.h"

class QVBoxLayout;

namespace rotascope::ui {

class Card;

/// A document's notices, newest first. It takes no room while there are none.
class NoticeList : public QWidget {
 public:
  explicit NoticeList(Notices& notices, QWidget* parent = nullptr);

 private:
  void refresh();
  Card* makeCard(std::size_t index, std::size_t hidden_count);

  Notices& notices_;
  QVBoxLayout* column_;
};

}  // namespace rotascope::ui
