#pragma once

#include <vector>

namespace rotascope::ui {

/// One value of an enumeration, as people read it. Each enumeration has a function that gives it: a switch
/// without a default, so that the compiler reports a missing value, followed by `return {}`.
struct Choice {
  const char* title = nullptr;
  const char* description = nullptr;
  /// For the values that files store.
  const char* name = nullptr;
};

/// Those of all values of an enumeration that counts from 0, so that a choice's index is its value.
template <class Enumeration>
std::vector<Choice> allChoices(Choice (*choice_of)(Enumeration)) {
  std::vector<Choice> choices;
  for (int value = 0;; ++value) {
    const Choice choice = choice_of(static_cast<Enumeration>(value));
    if (choice.title == nullptr) return choices;
    choices.push_back(choice);
  }
}

}  // namespace rotascope::ui
