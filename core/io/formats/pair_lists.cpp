// Lists of image pairs, as COLMAP's matches_importer and hloc read them: two names on each line, and nothing
// else.

#include <algorithm>
#include <set>

#include "rotascope/io/detail/codec.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

bool isPairList(const Sample& sample) {
  const std::size_t count = std::min<std::size_t>(sample.lines.size(), 10);
  for (std::size_t line = 0; line < count; ++line) {
    if (!sample.isRow(line, 2, 2)) return false;
  }
  // One line of two words could be any text.
  return count > 1 && sample.bytes.find('\0') == std::string_view::npos;
}

void readPairList(const Reading& reading) {
  while (std::optional<Line> line = reading.input.next()) {
    const CameraIndex first = reading.scene.cameraNamed(line->word());
    const CameraIndex second = reading.scene.cameraNamed(line->word());
    line->expectEnd();
    reading.scene.addPair(first, second, line->number());
  }
}

void writePairList(const Writing& writing, const Scene& scene, std::span<const Edge> edges) {
  const std::vector<std::string> labels = writing.labelsWithoutBlanks(scene);
  TextOutput output(writing.path, writing.stop);
  std::set<std::pair<CameraIndex, CameraIndex>> written;
  for (const Edge& edge : edges) {
    if (written.insert(std::minmax(edge.i, edge.j)).second) output.line(labels[edge.i], labels[edge.j]);
  }
  output.commit();
}

}  // namespace

Codec keptPairsCodec() {
  return {.format = {"pairs",
                     "List of pairs",
                     {"pairs.txt"},
                     {.reads_graph = true, .writes_graph = true, .holds_only_pairs = true}},
          .recognises = isPairList,
          .read = readPairList,
          .write = [](const Writing& writing) {
            writePairList(writing, writing.kept, writing.kept.graph.edges());
          }};
}

Codec rejectedPairsCodec() {
  return {
      .format = {"rejected-pairs",
                 "List of rejected pairs",
                 {"rejected-pairs.txt", "rejected_pairs.txt", "rejected.txt"},
                 {.writes_graph = true, .holds_only_pairs = true}},
      .write =
          [](const Writing& writing) {
            const std::vector<Edge> removed = writing.removedPairs();
            writePairList(writing, writing.unedited, removed);
            writing.warnings.add("Listed " + countText(removed.size(), "rejected or disabled pair") + ".");
          },
      .rejected_edges = RejectedEdges::Reported};
}

}  // namespace rotascope::io
