#pragma once

#include <algorithm>
#include <utility>

#include "ui/document/notices.h"

namespace rotascope::ui {

/// A notice that its owner takes back when it stops being true.
class StandingNotice {
 public:
  explicit StandingNotice(Notices& notices) : notices_(notices) {}

  void post(Notice notice) {
    withdraw();
    text_ = notice.text;
    notices_.post(std::move(notice));
  }

  void withdraw() {
    const std::vector<Notice>& all = notices_.all();
    const auto found = std::ranges::find(all, std::exchange(text_, {}), &Notice::text);
    if (found != all.end()) notices_.dismiss(found - all.begin());
  }

 private:
  Notices& notices_;
  QString text_;
};

}  // namespace rotascope::ui
