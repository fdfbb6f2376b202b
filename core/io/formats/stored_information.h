#pragma once

#include "rotascope/scene/scene.h"

namespace rotascope {

/// For a project of file version 1 or 2, which holds the information as it was read. The edges' kept records
/// tell its axes, or else the ending of the file's name.
void convertInformationAsRead(Scene& scene);

}  // namespace rotascope
