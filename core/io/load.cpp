#include "rotascope/io/load.h"

#include <algorithm>
#include <array>
#include <system_error>
#include <utility>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/model.h"
#include "rotascope/io/pairs.h"
#include "rotascope/io/replacing.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/wording.h"

namespace rotascope {
namespace io {
namespace {

enum class Wanted { Graph, Rotations, Either };

bool readsAnything(const FormatAbilities& can) {
  return can.reads_graph || can.reads_rotations;
}

const Codec& namedCodec(const std::filesystem::path& path, std::string_view name) {
  const Codec* codec = findCodec(name);
  if (codec && codec->read) return *codec;
  throw InputError(path,
                   "there is no input format " + excerpt(name) + "; there are " + formatNames(readsAnything));
}

/// The path itself, or the file that stands for a folder.
std::filesystem::path fileToRead(const std::filesystem::path& path, Wanted wanted, const Codec* named) {
  std::error_code ignored;
  if (!is_directory(path, ignored)) return path;
  for (const bool graphs : {wanted != Wanted::Rotations, wanted == Wanted::Rotations}) {
    for (const Codec& codec : codecs()) {
      if (codec.format.can.reads_graph != graphs || (named && named != &codec)) continue;
      for (const std::string_view name : codec.names_in_folder) {
        if (is_regular_file(path / name, ignored)) return path / name;
      }
    }
  }
  throw InputError(path, "this is a folder, and holds neither a COLMAP model or database nor EGs.txt");
}

/// Advice for the kinds of file that people open by mistake.
std::string describeUnknown(const Sample& sample) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kSignatures{{
      {"PK\x03\x04", "a ZIP archive or a spreadsheet: unpack it, or save the sheet as CSV"},
      {"\xD0\xCF\x11\xE0", "an Office document: save the sheet as CSV"},
      {"\xFD\x37\x7A\x58", "packed with xz: unpack it, or use gzip"},
      {"\x28\xB5\x2F\xFD", "packed with zstd: unpack it, or use gzip"},
      {"BZh9", "packed with bzip2: unpack it, or use gzip"},
      {"version https://git-lfs", "a Git LFS pointer: get the file itself with git lfs pull"},
  }};
  for (const auto& [signature, kind] : kSignatures) {
    if (sample.bytes.starts_with(signature)) return "this is " + std::string(kind);
  }
  const bool is_binary = sample.bytes.find('\0') != std::string_view::npos;
  if (sample.lines.empty() && !is_binary) return "the file is empty, or has only comments";
  return "this is not a camera graph or a model in a known format" +
         (is_binary ? "" : " (it begins " + excerpt(sample.lines[0].rest()) + ")") + "; the formats are " +
         formatNames(readsAnything);
}

const Codec& recognise(const Sample& sample) {
  for (const Codec& codec : codecs()) {
    if (codec.recognises && codec.recognises(sample)) return codec;
  }
  throw InputError(sample.path, sample.lines.empty() ? 1 : sample.lines[0].number(), describeUnknown(sample));
}

struct FileContent {
  /// Its `cameras` may have edges.
  Model model;
  bool guessed_focal_lengths = false;
  std::optional<QuaternionSpelling> quaternions;
};

FileContent readFile(const std::filesystem::path& path, Wanted wanted, const LoadJob& job,
                     const Model* reference) {
  const Codec* named = job.options.format.empty() ? nullptr : &namedCodec(path, job.options.format);
  TextInput input(fileToRead(path, wanted, named), job);
  const Codec& codec = named ? *named : recognise(input.sample());
  const std::string title(codec.format.title);
  if (wanted == Wanted::Graph && !codec.format.can.reads_graph) {
    throw InputError(input.path(), "this holds cameras but no edges (" + title +
                                       "): open a camera graph, and give this as its reference or rotations");
  }
  if (wanted == Wanted::Rotations && !codec.format.can.reads_rotations) {
    throw InputError(input.path(), "this holds edges but no rotations of cameras (" + title + ")");
  }
  if (!job.options.merge.empty() && !codec.merges)
    throw InputError(input.path(), "only pose graphs can be merged, and this is not one (" + title + ")");
  std::optional<QuaternionSpelling> quaternions = codec.quaternions;
  if (const std::optional<QuaternionOrder>& order = job.options.quaternion_order) {
    if (!quaternions)
      throw InputError(input.path(), "this format has no order of quaternions to choose (" + title + ")");
    quaternions->order = *order;
  }

  Warnings warnings;
  SceneBuilder builder(input.path(), job.options.limits, warnings);
  Model model{.path = path, .format = std::string(codec.format.name)};
  bool guessed_focal_lengths = false;
  input.blame([&] {
    codec.read(
        {job, input, builder, warnings, wanted != Wanted::Rotations, reference, guessed_focal_lengths});
    model.cameras = builder.finish(wanted != Wanted::Graph);
  });
  for (const std::filesystem::path& opened : job.opened_files) {
    using enum InputFile::Role;
    const bool is_merged = std::ranges::count(job.options.merge, opened) > 0;
    model.cameras.input_files.push_back(inputFileAt(opened,
                                                    is_merged                ? Merged
                                                    : opened == input.path() ? Graph
                                                                             : Beside,
                                                    model.format));
  }
  model.has_observations = builder.has_observations;
  model.keys = builder.keys();
  model.warnings = warnings.sentences();
  return {std::move(model), guessed_focal_lengths, quaternions};
}

/// The cause, and what the reader had to say on the way there.
InputError lackError(const Model& file, std::string cause) {
  for (const std::string& warning : file.warnings) cause.append(" ").append(warning);
  return {file.path, std::move(cause)};
}

LoadedScene load(const std::filesystem::path& path, Wanted wanted, const LoadJob& job) {
  const LoadOptions& options = job.options;
  const auto load_model = [&](const std::filesystem::path& model) -> std::optional<Model> {
    if (model.empty()) return std::nullopt;
    return loadModel(model, {.limits = options.limits}, job.progress, job.stop);
  };
  const std::optional<Model> reference = load_model(options.reference);
  const std::optional<Model> rotations = load_model(options.rotations);
  auto [file, guessed_focal_lengths, quaternions] =
      readFile(path, wanted, job, reference ? &*reference : nullptr);
  if (file.cameras.graph.cameraCount() == 0) {
    throw lackError(file,
                    wanted == Wanted::Graph ? "the file holds no edges." : "the file holds no cameras.");
  }
  const bool measured = file.cameras.has_measurements;
  if (!measured && !job.accepts_bare_pairs) {
    throw InputError(
        path,
        "this holds pairs but no rotations. rotascope-cli info describes such a graph, and synth "
        "--graph puts synthetic measurements on it");
  }

  job.report("Checking the graph");
  LoadedScene loaded{std::move(file.cameras), std::move(file.format), std::move(file.warnings)};
  loaded.guessed_focal_lengths = guessed_focal_lengths;
  if (const auto hint = quaternions && !loaded.scene.planar
                            ? checkQuaternionOrder(loaded.scene.graph, *quaternions)
                            : std::nullopt) {
    loaded.better_quaternion_order = hint->better;
    loaded.warnings.push_back(hint->message);
  }
  if (options.transposed) transposeEdges(loaded.scene);
  warnOfComponents(loaded.scene.graph, loaded.warnings);
  const auto attach = [&](const Model& model, ModelRole role) {
    for (std::string& warning : attachModel(loaded.scene, model, role)) {
      loaded.warnings.push_back(std::move(warning));
    }
  };
  // The rotations' times may be what the reference is matched by.
  const bool rotations_first = rotations && !rotations->cameras.times_s.empty();
  if (rotations && rotations_first) attach(*rotations, ModelRole::Start);
  if (reference) attach(*reference, ModelRole::Reference);
  if (rotations && !rotations_first) attach(*rotations, ModelRole::Start);
  if (measured && !loaded.better_quaternion_order)
    loaded.convention = checkConvention(loaded.scene, job.stop);
  return loaded;
}

}  // namespace
}  // namespace io

LoadedScene loadScene(const std::filesystem::path& path, const LoadOptions& options,
                      const LoadProgress& progress, const std::stop_token& stop) {
  return io::load(path, io::Wanted::Graph, {options, progress, stop});
}

LoadedScene loadForConversion(const std::filesystem::path& path, const LoadOptions& options,
                              const LoadProgress& progress, const std::stop_token& stop) {
  return io::load(path, io::Wanted::Either, {options, progress, stop});
}

LoadedScene loadPairs(const std::filesystem::path& path, const LoadOptions& options,
                      const LoadProgress& progress, const std::stop_token& stop) {
  return io::load(path, io::Wanted::Graph, {options, progress, stop, true});
}

const Format* formatOfFile(const std::filesystem::path& path) {
  if (std::error_code ignored; !is_regular_file(path, ignored)) return nullptr;
  const LoadOptions options;
  const LoadProgress silent;
  try {
    return findFormat(io::recognise(io::TextInput(path, {options, silent}).sample()).format.name);
  } catch (const InputError&) {
    return nullptr;
  }
}

bool holdsOnlyCameras(const std::filesystem::path& path, const std::stop_token& stop) {
  const LoadOptions refusing_edges{.limits = {.edges = 0}};
  const LoadProgress silent;
  const io::LoadJob job{refusing_edges, silent, stop};
  try {
    const std::filesystem::path file = io::fileToRead(path, io::Wanted::Either, nullptr);
    if (std::error_code ignored; !is_regular_file(file, ignored)) return false;
    const io::Codec& codec = io::recognise(io::TextInput(file, job).sample());
    if (!codec.format.can.reads_graph) return true;
    // An optimiser's result is often a pose graph of vertices alone.
    return codec.merges &&
           !io::readFile(file, io::Wanted::Either, job, nullptr).model.cameras.file_rotations.empty();
  } catch (const InputError&) {
    return false;
  }
}

Model loadModel(const std::filesystem::path& path, const LoadOptions& options, const LoadProgress& progress,
                const std::stop_token& stop) {
  const LoadOptions own{.format = options.format, .limits = options.limits};
  Model model = io::readFile(path, io::Wanted::Rotations, {own, progress, stop}, nullptr).model;
  Scene& read = model.cameras;
  // Positions and points are in the frame of the reference, where there is one.
  PartialRotations& rotations =
      read.reference_rotations.empty() ? read.file_rotations : read.reference_rotations;
  if (rotations.empty()) throw io::lackError(model, "the file holds no rotations of cameras.");
  model.cameras = Scene{.title = std::move(read.title),
                        .graph = CameraGraph({read.graph.ids().begin(), read.graph.ids().end()}, {}),
                        .facing = read.facing,
                        .camera_names = std::move(read.camera_names),
                        .intrinsics = std::move(read.intrinsics),
                        .file_rotations = std::move(rotations),
                        .positions = std::move(read.positions),
                        .points = std::move(read.points),
                        .times_s = std::move(read.times_s),
                        .input_files = std::move(read.input_files)};
  return model;
}

}  // namespace rotascope
