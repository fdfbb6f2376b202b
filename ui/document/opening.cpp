#include "ui/document/opening.h"

#include <QFileInfo>

#include "rotascope/support/stopwatch.h"
#include "ui/style/text.h"

namespace rotascope::ui {

bool openGraphFile(Document& document, const QString& path, const LoadOptions& options,
                   const SolveSettings& settings, std::function<void()> then) {
  const auto switch_convention = [&document, path, options] {
    LoadOptions switched = options;
    switched.transposed = !options.transposed;
    openGraphFile(document, path, switched, document.settings());
  };
  const auto load = [path, options, settings, switch_convention](const JobContext& context) {
    const auto progress = [&context](std::string_view stage, std::optional<double> fraction) {
      context.report(toQString(stage), fraction);
    };
    const Stopwatch watch;
    LoadedScene loaded = loadScene(toPath(path), options, progress, context.stop());
    Contents contents{std::move(loaded.scene), {QFileInfo(path).absoluteFilePath(), options}, settings};
    contents.origin.source = {path.toStdString(), loaded.format, watch.seconds(), loaded.warnings};
    contents.origin.guessed_focal_lengths = loaded.guessed_focal_lengths;
    for (const std::string& warning : loaded.warnings)
      contents.notices.push_back({Tone::Caution, toQString(warning)});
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
