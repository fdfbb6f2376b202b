#include "rotascope/io/formats.h"

#include <system_error>
#include <tuple>
#include <utility>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/text.h"

// The table of formats. A format is one file in formats/ that defines a function which returns its Codec, and
// one line here. A file's content is tried in this order.
#define ROTASCOPE_CODECS(ENTRY) \
  ENTRY(colmapDatabaseCodec)    \
  ENTRY(matlabCodec)            \
  ENTRY(open3dCodec)            \
  ENTRY(nerfTransformsCodec)    \
  ENTRY(g2oCodec)               \
  ENTRY(toroCodec)              \
  ENTRY(pyfgCodec)              \
  ENTRY(csvEdgesCodec)          \
  ENTRY(csvCamerasCodec)        \
  ENTRY(colmapModelCodec)       \
  ENTRY(colmapBinaryCodec)      \
  ENTRY(bundlerCodec)           \
  ENTRY(rcdGraphCodec)          \
  ENTRY(oneDsfmGraphCodec)      \
  ENTRY(glomapGraphCodec)       \
  ENTRY(oneDsfmRotationsCodec)  \
  ENTRY(tumCodec)               \
  ENTRY(rtabmapCodec)           \
  ENTRY(kittiCodec)             \
  ENTRY(glomapRotationsCodec)   \
  ENTRY(rcdRotationsCodec)      \
  ENTRY(keptPairsCodec)         \
  ENTRY(rejectedPairsCodec)     \
  ENTRY(vtkCodec)               \
  ENTRY(sdpaCodec)

namespace rotascope {
namespace io {

#define ROTASCOPE_DECLARE(codec) Codec codec();
ROTASCOPE_CODECS(ROTASCOPE_DECLARE)

std::span<const Codec> codecs() {
#define ROTASCOPE_CALL(codec) codec(),
  static const std::vector<Codec> all = {ROTASCOPE_CODECS(ROTASCOPE_CALL)};
  return all;
}

const Codec* findCodec(std::string_view name) {
  const std::string wanted = lowercase(name);
  for (const Codec& codec : codecs()) {
    if (codec.format.name == wanted) return &codec;
  }
  return nullptr;
}

std::string formatNames(bool (*test)(const FormatAbilities&)) {
  std::string names;
  for (const Format& format : formats()) {
    if (test(format.can)) names.append(names.empty() ? "" : ", ").append(format.name);
  }
  return names;
}

}  // namespace io

std::span<const Format> formats() {
  static const std::vector<Format> all = [] {
    std::vector<Format> list;
    for (const io::Codec& codec : io::codecs()) list.push_back(codec.format);
    return list;
  }();
  return all;
}

const Format* findFormat(std::string_view name) {
  const io::Codec* codec = io::findCodec(name);
  return codec ? &formats()[codec - io::codecs().data()] : nullptr;
}

const Format* formatForOutput(const std::filesystem::path& path, bool for_solution) {
  std::error_code ignored;
  const bool is_folder = !path.empty() && (!path.has_filename() || is_directory(path, ignored));
  const std::string name = contentName(path);

  const Format* best = nullptr;
  std::pair<std::size_t, bool> best_fit;
  for (const Format& format : formats()) {
    if (!format.can.writes() || format.can.writes_folder != is_folder) continue;
    if (is_folder) return &format;
    for (const std::string_view extension : format.extensions) {
      // Half the formats use ".txt", so it says nothing.
      if (extension == ".txt" || !name.ends_with(io::lowercase(extension))) continue;
      const std::pair fit(extension.size(),
                          for_solution ? format.can.writes_rotations : format.can.writes_graph);
      if (fit > best_fit) std::tie(best, best_fit) = std::pair(&format, fit);
    }
  }
  return best;
}

}  // namespace rotascope
