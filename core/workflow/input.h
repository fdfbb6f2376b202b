// A graph as the command line and the Python module hold it.
#pragma once

#include <memory>

#include "rotascope/io/load.h"
#include "rotascope/project/project.h"
#include "rotascope/report/report.h"

namespace rotascope {

struct Input {
  Scene scene;
  /// The scene's graph under `weights`, and under those that a project's edits have set.
  CameraGraph graph;
  Weights weights = Weights::Unit;
  Source source;
  /// Null, or the scene from which `edits` lead to this one. See ExportOptions::unedited.
  std::shared_ptr<const Scene> unedited;
  std::vector<Edit> edits;
  /// See LoadedScene. The caller words them, since it knows what its options are called.
  std::optional<ConventionHint> convention;
  std::optional<QuaternionOrder> better_quaternion_order;
};

/// Throws as weightedGraph() does.
Input inputFrom(LoadedScene loaded, Weights weights, std::string file, double load_seconds);

/// The edited scene, with the saved rotations as its file's own. Throws as applyEdits() does.
Input inputFrom(Project project, Weights weights, Source source);

/// loadScene(), loadPairs() or loadForConversion().
using Loader = LoadedScene (*)(const std::filesystem::path&, const LoadOptions&, const LoadProgress&,
                               const std::stop_token&);

/// Reads a graph or a project. Throws InputError and Cancelled.
Input loadInput(const std::string& file, Loader loader, const LoadOptions& options, Weights weights,
                const LoadProgress& progress = {}, const std::stop_token& stop = {});

/// `edit` names the input's own cameras and edges, and neither adds an edge nor sets a weight. Throws as
/// applyEdits() does.
Input withEdit(const Input& input, const Edit& edit);

/// Without the components for which the file has no rotation at all, and with a warning if there are such.
Input solvedPart(Input input);

/// `report` is one on this input, or null.
Project projectOf(const Input& input, const Report* report);

}  // namespace rotascope
