// From a file to a scene that can be solved. The command line, Python and the window all go this way.
#pragma once

#include "rotascope/io/model.h"
#include "rotascope/project/project.h"
#include "rotascope/report/report.h"

namespace rotascope {

/// What a loader suspects of its own reading: see LoadedScene. Each program words them, since it knows what
/// its options are called.
struct ReadingHints {
  std::optional<ConventionHint> convention;
  std::optional<QuaternionOrder> better_quaternion_order;
  bool guessed_focal_lengths = false;
};

/// A scene and its edits, with where they came from.
struct Input : EditedScene {
  Source source;
  ReadingHints hints;
  /// Whether the user has named the weights. Otherwise whole poses take the file's.
  bool has_named_weights = false;
};

/// What a file must hold.
enum class Purpose {
  /// Measured rotations.
  Solving,
  /// At least pairs.
  Describing,
  /// Pairs, or else cameras alone.
  Showing,
  /// Measured rotations or cameras. Cameras without an edge are kept.
  Converting,
};

/// For a scene that no file holds. Throws as applyEdits() does.
Input inputFrom(Scene scene, std::vector<Edit> edits = {});

/// Throws as weightedGraph() does.
Input inputFrom(LoadedScene loaded, Weights weights, std::string file, double load_seconds);

/// The saved rotations become the file's own. Throws as applyEdits() does.
Input inputFrom(Project project, Weights weights, Source source);

/// Reads a graph or a project. Throws InputError and Cancelled.
Input loadInput(const std::string& file, Purpose purpose, const LoadOptions& options, Weights weights,
                const LoadProgress& progress = {}, const std::stop_token& stop = {});

/// The same source with another base, other edits or other weights. Throws as applyEdits() does.
Input revised(const Input& input, std::shared_ptr<const Scene> base, std::vector<Edit> edits,
              Weights weights);

/// `edit` names the input's own cameras and edges. Throws as applyEdits() does.
Input withEdit(const Input& input, const Edit& edit);

/// With the model attached to its base, and the warnings of that added. For a solution, also solvedPart().
/// Throws InputError.
Input withModel(const Input& input, const Model& model, ModelRole role);

/// Without the components for which the file has no rotation at all, and with a warning if there are such.
Input solvedPart(Input input);

/// `report` is one on this input, or null.
Project projectOf(const Input& input, const Report* report);

}  // namespace rotascope
