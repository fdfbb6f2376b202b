#include "rotascope/io/replacing.h"

#include <system_error>

#include "rotascope/io/atomic_file.h"
#include "rotascope/io/formats.h"
#include "rotascope/io/model.h"

namespace rotascope {
namespace {

constexpr std::string_view kDatabaseFormat = "colmap-db";

const char* wordsFor(InputFile::Role role) {
  switch (role) {
    case InputFile::Role::Graph:
      break;
    case InputFile::Role::Merged:
      return "a graph that was merged into the input";
    case InputFile::Role::Beside:
      return "a file that was read with the input";
    case InputFile::Role::Reference:
      return "the reference";
    case InputFile::Role::Start:
      return "the rotations that were given";
  }
  return "the input";
}

[[noreturn]] void refuse(const std::filesystem::path& output, const std::string& victim) {
  throw OutputError(output, "writing this would destroy " + victim + ": choose another name");
}

/// `file` is the output, or one of its files. `own_format` is empty where the input cannot be written anew.
void refuseInputs(std::span<const InputFile> inputs, const std::filesystem::path& file,
                  std::string_view own_format, const std::filesystem::path& output) {
  std::error_code absent;
  if (!is_regular_file(file, absent)) return;
  for (const InputFile& input : inputs) {
    const bool is_rewritten =
        input.role == InputFile::Role::Graph && !own_format.empty() && input.format == own_format;
    if (!is_rewritten && equivalent(file, input.path, absent)) refuse(output, wordsFor(input.role));
  }
}

/// A model's two forms share a folder, so one of either form stands in the way of both.
void refuseModel(std::span<const InputFile> inputs, const std::filesystem::path& folder) {
  for (const std::string ending : {".txt", ".bin"}) {
    for (const std::string stem : {"images", "cameras", "points3D", "rigs", "frames"})
      refuseInputs(inputs, folder / (stem + ending), {}, folder);
    const std::filesystem::path images = folder / ("images" + ending);
    if (std::error_code absent; !is_regular_file(images, absent)) continue;
    try {
      if (loadModel(images, {.format = "colmap"}).has_observations)
        refuse(folder, "a COLMAP model with its observations");
    } catch (const InputError&) {
      refuse(folder,
             "the folder's " + images.filename().string() + ", which is not a model that can be read");
    }
  }
}

}  // namespace

InputFile inputFileAt(const std::filesystem::path& path, InputFile::Role role, std::string_view format) {
  std::error_code ignored;
  return {absolute(path, ignored), role, std::string(role == InputFile::Role::Graph ? format : "")};
}

void refuseToReplace(std::span<const InputFile> inputs, const std::filesystem::path& output,
                     std::string_view format) {
  const Format* written = findFormat(format);
  if (written && written->can.writes_folder) return refuseModel(inputs, output);
  // A cleaned database is a copy, and lacks what was cleaned out.
  refuseInputs(inputs, output, format == kDatabaseFormat ? "" : format, output);
  // An open stream is continued, not replaced.
  const Format* found = isOpenStream(output) ? nullptr : formatOfFile(output);
  if (found && found != written &&
      (!found->can.writes() || found->can.writes_folder || found->name == kDatabaseFormat))
    refuse(output, "a file of another kind (" + std::string(found->title) + ")");
}

}  // namespace rotascope
