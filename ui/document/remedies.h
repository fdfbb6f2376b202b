#pragma once

#include "ui/document/document_models.h"

namespace rotascope::ui {

/// The remedy must be of a finding about the document's present problem.
void applyRemedy(const Remedy& remedy, DocumentModels& models);

}  // namespace rotascope::ui
