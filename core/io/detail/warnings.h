#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope::io {

/// Words for something that may happen many times: {"Skipped", "self-loop"} gives "Skipped 3 self-loops."
/// They must outlive the Warnings that count them.
struct Occurrence {
  std::string_view verb;
  std::string_view noun;
  std::string_view detail;

  friend bool operator==(const Occurrence&, const Occurrence&) = default;
};

class Warnings {
 public:
  void add(std::string sentence);
  /// The warning gives the first line that is not 0, and the first few different examples.
  void count(const Occurrence& occurrence, std::size_t line = 0, std::string_view example = {});

  std::vector<std::string> sentences() const;

 private:
  struct Tally {
    Occurrence occurrence;
    std::size_t count = 0;
    std::size_t first_line = 0;
    std::vector<std::string> examples;
    bool has_other_examples = false;
  };

  std::vector<Tally> tallies_;
  std::vector<std::string> sentences_;
};

/// Adds a sentence if the graph has several components.
void warnOfComponents(const CameraGraph& graph, std::vector<std::string>& sentences);

}  // namespace rotascope::io
