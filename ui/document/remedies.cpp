#include "ui/document/remedies.h"

namespace rotascope::ui {

void applyRemedy(const Remedy& remedy, DocumentModels& models) {
  // What was selected belongs to the finding, and would go on dimming the mended scene.
  models.selection.clear();
  Document& document = models.document;
  if (const Edit* edit = std::get_if<Edit>(&remedy.action)) {
    return document.applyEdit(inBaseIndices(*edit, *document.problem()));
  }
  SolveSettings settings = document.settings();
  if (std::holds_alternative<SolveGlobally>(remedy.action)) {
    Rotations start = document.result()->solution.world_from_camera;
    settings.solver = "auto";
    document.setSettings(settings);
    return document.solve(std::move(start));
  }
  if (std::holds_alternative<SolveRobustly>(remedy.action)) {
    settings.robust = settings.robust_scale_from_data = true;
  } else {
    settings.weights = Weights::File;
  }
  // The settings may say so already, where given rotations were judged.
  if (settings == document.settings()) return document.solve();
  document.setSettings(settings);
}

}  // namespace rotascope::ui
