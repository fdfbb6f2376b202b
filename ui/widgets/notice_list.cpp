#include "ui/widgets/notice_list.h"

#include <QLabel>
#include <QPushButton>
#include <QToolButton>
#include <QVBoxLayout>

#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {

NoticeList::NoticeList(Notices& notices, QWidget* parent)
    : QWidget(parent), notices_(notices), column_(new QVBoxLayout(this)) {
  setObjectName("notices");
  column_->setContentsMargins(6, 5, 6, 2);
  column_->setSpacing(3);
  connect(&notices, &Notices::changed, this, &NoticeList::refresh);
  refresh();
}

void NoticeList::showOnlyErrors(bool only) {
  only_errors_ = only;
  refresh();
}

void NoticeList::refresh() {
  constexpr std::size_t kMostCards = 2;
  while (const std::unique_ptr<QLayoutItem> item{column_->takeAt(0)}) {
    // A card's own button may be what brought us here.
    item->widget()->hide();
    item->widget()->deleteLater();
  }
  std::vector<std::size_t> listed;
  for (std::size_t index = notices_.all().size(); index-- > 0;) {
    if (!only_errors_ || notices_.all()[index].tone == Tone::Bad) listed.push_back(index);
  }
  for (std::size_t k = 0; k < std::min(listed.size(), kMostCards); ++k)
    column_->addWidget(
        makeCard(listed[k], std::span(listed).subspan(k + 1 == kMostCards ? kMostCards : listed.size())));
  setVisible(!listed.empty());
}

Card* NoticeList::makeCard(std::size_t index, std::span<const std::size_t> hidden) {
  constexpr qsizetype kMostCharacters = 600;
  const Notice& notice = notices_.all()[index];
  auto* card = new Card;
  card->setMessage(notice.tone, notice.text.size() > kMostCharacters
                                    ? notice.text.left(kMostCharacters / 2) + " … " +
                                          notice.text.right(kMostCharacters / 2)
                                    : notice.text);
  card->layout()->setContentsMargins(10, 3, 3, 3);
  if (!hidden.empty()) {
    QStringList texts;
    for (const std::size_t k : hidden) texts << notices_.all()[k].text.left(kMostCharacters);
    auto* more = new QLabel(formatCount(hidden.size()) + " more");
    more->setToolTip(toToolTip(texts.join('\n')));
    card->addButton(more);
  }
  if (notice.action) {
    auto* button = new QPushButton(notice.action_label);
    connect(button, &QPushButton::clicked, this, [this, index, action = notice.action] {
      notices_.dismiss(index);
      action();
    });
    card->addButton(button);
  }
  QToolButton* close = makeFlatButton(Symbol::Close, "dismiss", "Dismiss");
  connect(close, &QToolButton::clicked, this, [this, index] { notices_.dismiss(index); });
  card->addButton(close);
  return card;
}

}  // namespace rotascope::ui
