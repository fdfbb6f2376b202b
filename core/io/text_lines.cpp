#include "rotascope/io/text_lines.h"

#include "rotascope/io/detail/text_input.h"

namespace rotascope::io {

void readTextLines(const std::filesystem::path& file, std::size_t most_line_bytes,
                   const std::function<void(std::string_view)>& take, const std::stop_token& stop) {
  const LoadOptions options{.limits = {.line_bytes = most_line_bytes}};
  const LoadProgress progress;
  const LoadJob job{options, progress, stop};
  TextInput input(file, job);
  while (const std::optional<Line> line = input.nextRaw()) take(line->text());
}

}  // namespace rotascope::io
