#include "ui/document/notices.h"

#include <utility>

namespace rotascope::ui {

void Notices::post(Notice notice) {
  std::erase_if(notices_, [&](const Notice& old) {
    return old.text == notice.text || (old.tone == Tone::Bad && notice.tone == Tone::Bad);
  });
  notices_.push_back(std::move(notice));
  emit changed();
}

void Notices::dismiss(std::size_t index) {
  if (index >= notices_.size()) return;
  notices_.erase(notices_.begin() + static_cast<std::ptrdiff_t>(index));
  emit changed();
}

void Notices::withdraw(QString Notice::*field, const QString& value) {
  if (std::erase_if(notices_, [&](const Notice& notice) { return notice.*field == value; }) > 0)
    emit changed();
}

void Notices::clear() {
  notices_.clear();
  emit changed();
}

}  // namespace rotascope::ui
