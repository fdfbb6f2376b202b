#include "ui/document/opening.h"

#include <QFileInfo>

#include "ui/style/text.h"

namespace rotascope::ui {

bool openGraphFile(Document& document, const QString& path, const LoadOptions& options,
                   const std::optional<SolveSettings>& settings, std::function<void()> then) {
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
    Contents contents{
        loadInput(toPath(path), Purpose::Showing, options, Weights::Unit, progress, context.stop()),
        {QFileInfo(path).absoluteFilePath(), options}};
    const Scene& scene = contents.input.scene();
    contents.settings = settings.value_or(withPoses({}, scene, isPoseGraph(scene)));
    const ReadingHints& hints = contents.input.hints;
    for (const std::string& warning : contents.input.source.warnings)
      contents.notices.push_back({Tone::Caution, toQString(warning)});
    if (const std::optional<QuaternionOrder>& order = hints.better_quaternion_order) {
      contents.notices.push_back({Tone::Caution, "As read, the edges and the verdict mean little.",
                                  order == QuaternionOrder::Wxyz ? "Read w First" : "Read w Last",
                                  std::bind_front(reorder, *order)});
    }
    if (hints.convention) {
      contents.notices.push_back(
          {Tone::Caution, toQString(hints.convention->message()), kTransposeLabel, switch_convention});
    }
    return contents;
  };
  return document.open("Reading " + QFileInfo(path).fileName() + "…", load, std::move(then));
}

bool openSynthetic(Document& document, const SynthOptions& options, const SolveSettings& settings,
                   std::function<void()> then) {
  const auto load = [options, settings](const JobContext& context) {
    return Contents{inputFrom(synthesize(options, context.stop())), {.synth = options}, settings};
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
