#include "rotascope/io/detail/warnings.h"

#include <algorithm>
#include <utility>

#include "rotascope/graph/components.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {

void Warnings::add(std::string sentence) {
  sentences_.push_back(std::move(sentence));
}

void Warnings::count(const Occurrence& occurrence, std::size_t line, std::string_view example) {
  auto tally = std::ranges::find(tallies_, occurrence, &Tally::occurrence);
  if (tally == tallies_.end()) tally = tallies_.insert(tally, {.occurrence = occurrence, .first_line = line});
  ++tally->count;
  if (example.empty() || std::ranges::find(tally->examples, example) != tally->examples.end()) return;
  constexpr std::size_t kMostExamples = 5;
  if (tally->examples.size() < kMostExamples) {
    tally->examples.emplace_back(example);
  } else {
    tally->has_other_examples = true;
  }
}

std::vector<std::string> Warnings::sentences() const {
  std::vector<std::string> all;
  for (const Tally& tally : tallies_) {
    std::string sentence =
        std::string(tally.occurrence.verb) + " " + countText(tally.count, tally.occurrence.noun);
    if (!tally.occurrence.detail.empty()) sentence.append(" ").append(tally.occurrence.detail);
    for (const std::string& example : tally.examples) {
      sentence.append(&example == tally.examples.data() ? ": " : ", ").append(example);
    }
    if (tally.has_other_examples) sentence += " and others";
    if (tally.first_line > 0) {
      sentence +=
          (tally.count > 1 ? " (the first at line " : " (line ") + std::to_string(tally.first_line) + ")";
    }
    all.push_back(sentence + ".");
  }
  all.insert(all.end(), sentences_.begin(), sentences_.end());
  return all;
}

void warnOfComponents(const CameraGraph& graph, std::vector<std::string>& sentences) {
  const std::vector<Component> parts = splitComponents(graph);
  if (parts.size() < 2) return;
  sentences.push_back("The graph has " + std::to_string(parts.size()) + " components, the largest of " +
                      countText(parts[0].cameras.size(), "camera") +
                      ". Each is solved on its own, and nothing ties their rotations together.");
}

}  // namespace rotascope::io
