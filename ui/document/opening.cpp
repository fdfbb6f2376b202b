#include "ui/document/opening.h"

#include <QFileInfo>

#include "rotascope/io/model.h"
#include "rotascope/io/pairs.h"
#include "rotascope/support/stopwatch.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// A file with cameras and no edges is only shown.
LoadedScene loadGraphOrModel(const std::filesystem::path& path, const LoadOptions& options,
                             const LoadProgress& progress, const std::stop_token& stop) {
  try {
    return loadPairs(path, options, progress, stop);
  } catch (const InputError&) {
    if (!holdsOnlyCameras(path, stop)) throw;
  }
  return loadForConversion(path, options, progress, stop);
}

}  // namespace

bool openGraphFile(Document& document, const QString& path, const LoadOptions& options,
                   const SolveSettings& settings, std::function<void()> then) {
  const auto switch_convention = [&document, path, options] {
    LoadOptions switched = options;
    switched.transposed = !options.transposed;
    openGraphFile(document, path, switched, document.settings());
  };
  const auto reorder = [&document, path, options](QuaternionOrder order) {
    LoadOptions switched = options;
    switched.quaternion_order = order;
    openGraphFile(document, path, switched, document.settings());
  };
  const auto load = [path, options, settings, switch_convention, reorder](const JobContext& context) {
    const auto progress = [&context](std::string_view stage, std::optional<double> fraction) {
      context.report(toQString(stage), fraction);
    };
    const Stopwatch watch;
    LoadedScene loaded = loadGraphOrModel(toPath(path), options, progress, context.stop());
    Contents contents{std::move(loaded.scene), {QFileInfo(path).absoluteFilePath(), options}, settings};
    contents.origin.source = {path.toStdString(), loaded.format, watch.seconds(), loaded.warnings};
    contents.origin.guessed_focal_lengths = loaded.guessed_focal_lengths;
    for (const std::string& warning : loaded.warnings)
      contents.notices.push_back({Tone::Caution, toQString(warning)});
    if (const std::optional<QuaternionOrder>& order = loaded.better_quaternion_order) {
      contents.notices.push_back({Tone::Caution, "As read, the edges and the verdict mean little.",
                                  order == QuaternionOrder::Wxyz ? "Read w First" : "Read w Last",
                                  std::bind_front(reorder, *order)});
    }
    if (loaded.convention) {
      contents.notices.push_back(
          {Tone::Caution, toQString(loaded.convention->message()), kTransposeLabel, switch_convention});
    }
    return contents;
  };
  return document.open("Reading " + QFileInfo(path).fileName() + "…", load, std::move(then));
}

bool openSynthetic(Document& document, const SynthOptions& options, const SolveSettings& settings,
                   std::function<void()> then) {
  const auto load = [options, settings](const JobContext& context) {
    return Contents{synthesize(options, context.stop()), {.synth = options}, settings};
  };
  return document.open("Generating the scene…", load, std::move(then));
}

bool openExample(DocumentModels& models, const Example& example, const SolveSettings& settings) {
  // Under other settings the example may show something else.
  const QString text = settings == example.settings ? toQString(example.description) : QString();
  return openSynthetic(models.document, example.scene, settings, [&models, text] {
    models.view.fromJson({});
    emit models.notices.remarked(withSubscripts(text));
  });
}

}  // namespace rotascope::ui
