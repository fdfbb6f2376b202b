#include <rotascope/io/convention.h>
#include <rotascope/io/errors.h>
#include <rotascope/io/export.h>
#include <rotascope/io/formats.h>
#include <rotascope/io/load.h>
#include <rotascope/io/model.h>

#include <cstdlib>

#include "declarations.h"
#include "triangle.h"

namespace release_1_0 {
namespace {

using namespace rotascope;
using Path = std::filesystem::path;
using Strings = std::vector<std::string>;

void checkErrors() {
  static_assert(std::is_convertible_v<InputError*, std::runtime_error*>);
  static_assert(std::is_convertible_v<OutputError*, std::runtime_error*>);
  method<const Path&() const>(&InputError::file);
  method<std::optional<std::size_t>() const>(&InputError::line);
  method<const std::string&() const>(&InputError::cause);
  check(InputError("a.g2o", 7, "cause").what() == std::string("a.g2o:7: cause"));
  check(InputError("a.g2o", "cause").what() == std::string("a.g2o: cause"));
  check(OutputError("a.g2o", "cause").what() == std::string("a.g2o: cause"));
}

void checkFormats() {
  using Can = FormatAbilities;
  aggregate(member<bool>(&Can::reads_graph, false), member<bool>(&Can::reads_rotations, false),
            member<bool>(&Can::writes_graph, false), member<bool>(&Can::writes_rotations, false),
            member<bool>(&Can::writes_folder, false));
  method<bool() const>(&Can::writes);
  aggregate(member<std::string_view>(&Format::name), member<std::string_view>(&Format::title),
            member<std::vector<std::string_view>>(&Format::extensions), member<Can>(&Format::can));
  function<std::span<const Format>()>(formats);
  function<const Format*(std::string_view)>(findFormat);
  function<const Format*(const Path&, bool)>(formatForOutput);
  check(formatForOutput("a.csv") == findFormat("csv-cameras") &&
        formatForOutput("a.csv", false) == findFormat("csv"));

  checkFormatsCan(&Can::reads_graph, {"g2o", "toro", "1dsfm", "glomap", "rcd", "csv", "matlab", "colmap-db"});
  checkFormatsCan(&Can::reads_rotations,
                  {"g2o", "toro", "rcd", "matlab", "colmap", "bundler", "tum", "glomap-rotations",
                   "1dsfm-rotations", "rcd-rotations", "csv-cameras"});
  checkFormatsCan(&Can::writes_graph, {"g2o", "1dsfm", "glomap", "csv", "sdpa", "vtk"});
  checkFormatsCan(&Can::writes_rotations,
                  {"g2o", "colmap", "tum", "glomap-rotations", "1dsfm-rotations", "csv-cameras", "vtk"});
  checkFormatsCan(&Can::writes_folder, {"colmap"});
}

void checkLoading() {
  using Evidence = ConventionHint::Evidence;
  static_assert(countFromZero(Evidence::Triangles, Evidence::Reference, Evidence::FileRotations));
  aggregate(member<Evidence>(&ConventionHint::evidence, Evidence::Triangles),
            member<double>(&ConventionHint::error_rad, 0),
            member<double>(&ConventionHint::transposed_error_rad, 0));
  method<std::string() const>(&ConventionHint::message);
  function<std::optional<ConventionHint>(const Scene&, const std::stop_token&)>(checkConvention);
  function<void(Scene&)>(transposeEdges);

  aggregate(member<std::size_t>(&LoadLimits::line_bytes, 64 << 20),
            member<std::size_t>(&LoadLimits::cameras, 50'000'000),
            member<std::size_t>(&LoadLimits::edges, 100'000'000),
            member<std::size_t>(&LoadLimits::points, 100'000'000),
            member<std::uint64_t>(&LoadLimits::unpacked_bytes, 16ULL << 30),
            member<std::uint64_t>(&LoadLimits::unpacked_bytes_at_any_ratio, 128 << 20),
            member<std::uint64_t>(&LoadLimits::unpack_ratio, 200));
  static_assert(LoadOptions::kFewestSharedPoints == 8);
  aggregate(member<std::string>(&LoadOptions::format), member<bool>(&LoadOptions::transposed, false),
            member<std::size_t>(&LoadOptions::min_shared_points, 30), member<Path>(&LoadOptions::reference),
            member<Path>(&LoadOptions::rotations), member<LoadLimits>(&LoadOptions::limits));
  static_assert(std::is_same_v<LoadProgress, std::function<void(std::string_view, std::optional<double>)>>);
  aggregate(member<Scene>(&LoadedScene::scene), member<std::string>(&LoadedScene::format),
            member<Strings>(&LoadedScene::warnings),
            member<std::optional<ConventionHint>>(&LoadedScene::convention),
            member<bool>(&LoadedScene::guessed_focal_lengths, false));
  using Loader = LoadedScene(const Path&, const LoadOptions&, const LoadProgress&, const std::stop_token&);
  function<Loader>(loadScene);
  function<Loader>(loadForConversion);

  static_assert(countFromZero(CameraKeys::Ids, CameraKeys::Names, CameraKeys::Order));
  static_assert(countFromZero(ModelRole::Reference, ModelRole::Start, ModelRole::Solution));
  aggregate(member<Path>(&Model::path), member<std::string>(&Model::format), member<Scene>(&Model::cameras),
            member<CameraKeys>(&Model::keys, CameraKeys::Ids), member<Strings>(&Model::warnings));
  function<Model(const Path&, const LoadOptions&, const LoadProgress&, const std::stop_token&)>(loadModel);
  function<Strings(Scene&, const Model&, ModelRole)>(attachModel);
  function<Rotations(const Scene&, const Path&)>(completeFileRotations);
}

void checkRoundTrip(const Path& folder) {
  const Path file = folder / "triangle.g2o";
  checkExport(file);
  exportScene(file, {.graph = triangle()}, triangle(), triangleOptimum());
  LoadedScene loaded = loadScene(file);
  check(loaded.format == "g2o" && loaded.scene.graph.edgeCount() == 3 && !checkConvention(loaded.scene));
  check(near(angleBetweenRad(completeFileRotations(loaded.scene, file).at(1), turnAboutZ(120)), 0));
  check(loadForConversion(file).scene.graph.cameraCount() == 3);
  attachModel(loaded.scene, loadModel(file), ModelRole::Reference);
  check(loaded.scene.reference_rotations.size() == 3);
  checkThrows<InputError>([&] { loadScene(folder / "missing.g2o", {}, {}, {}); });
  checkThrows<OutputError>([&] { checkExport(file, {"no such format"}); });
}

}  // namespace

void checkFormatsCan(bool FormatAbilities::*ability, std::initializer_list<const char*> names,
                     Caller caller) {
  for (const char* name : names) {
    const Format* format = findFormat(name);
    check(format != nullptr && format->can.*ability, "each of these formats could do this", caller);
  }
}

void checkInputAndOutput() {
  checkErrors();
  checkFormats();
  checkLoading();

  aggregate(member<std::string>(&ExportOptions::format));
  function<Strings(const Path&, const Scene&, const CameraGraph&, std::span<const Rotation>,
                   const ExportOptions&, const std::stop_token&)>(exportScene);
  function<void(const Path&, const ExportOptions&)>(checkExport);
  std::string folder = std::filesystem::temp_directory_path() / "rotascope-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("no temporary folder can be made");
  checkRoundTrip(folder);
  std::filesystem::remove_all(folder);
}

}  // namespace release_1_0
