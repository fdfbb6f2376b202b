#pragma once

#include <QString>
#include <vector>

#include "ui/document/document.h"
#include "ui/style/colours.h"

namespace rotascope::ui {

/// A short answer and the reason for it.
struct Answer {
  Tone tone = Tone::Neutral;
  QString word;
  QString reason;
};

struct Figure {
  QString name;
  QString value;
  /// What the symbol means.
  QString explanation;
  /// For a test: "holds" or "fails".
  QString outcome;
  Tone tone = Tone::Neutral;
};

/// What a document's result means, in plain text. Only the result's Certificate makes it say "proven",
/// and no tone is Good unless the data pass their check.
struct VerdictText {
  /// Is the result optimal?
  Answer headline;
  /// Does the theorem's bound hold?
  Answer theorem;
  std::vector<Figure> theorem_figures;
  /// Does the certificate hold?
  Answer certificate;
  std::vector<Figure> certificate_figures;
  /// What the verdict does not say; empty if nothing needs adding.
  QString caveat;
  std::vector<Figure> other_figures;
  /// Can the data be trusted?
  Answer data;
};

VerdictText verdictTextOf(const Document& document);

}  // namespace rotascope::ui
