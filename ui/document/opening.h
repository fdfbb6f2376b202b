#pragma once

#include <functional>

#include "rotascope/synth/examples.h"
#include "ui/document/document_models.h"

namespace rotascope::ui {

// The usual ways to fill a document. Each returns false if a guard objects, and calls `then` once the scene
// has opened and its solve has begun: see Document::open().

/// On the button of a notice that doubts the edge convention.
constexpr const char* kTransposeLabel = "Transpose the Edges";

/// The loader's warnings become notices, and a doubt about the edge convention one with a button to switch.
/// Without settings, a pose graph is solved for whole poses.
bool openGraphFile(Document& document, const QString& path, const LoadOptions& options = {},
                   const std::optional<SolveSettings>& settings = {}, std::function<void()> then = {});

bool openSynthetic(Document& document, const SynthOptions& options, const SolveSettings& settings = {},
                   std::function<void()> then = {});

/// Also resets the view, and says in the status bar what the example shows.
bool openExample(DocumentModels& models, const Example& example, const SolveSettings& settings);

}  // namespace rotascope::ui
