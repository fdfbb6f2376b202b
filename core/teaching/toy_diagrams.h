#pragma once

#include "rotascope/teaching/diagram.h"
#include "rotascope/teaching/lesson.h"

namespace rotascope::teaching {

/// The cost as a wire above the circle, with the Lagrangian and its floor where the view asks for them.
Diagram circleDiagram(const SceneSpec& spec, const ViewSpec& view_spec);
/// Where that picture shows the option that follows the control. Empty if it has no one place.
std::optional<Vector3> circleHandle(const SceneSpec& spec);

/// The four corners, with the elliptope and a plane of equal cost where the view asks for them.
Diagram signsDiagram(const SceneSpec& spec, const ViewSpec& view_spec);
std::optional<Vector3> signsHandle(const SceneSpec& spec);
/// Seen along the planes of equal cost, which are then lines.
Diagram profileDiagram(const SceneSpec& spec);
/// The unit vectors behind the Y on show.
Diagram vectorsDiagram(const SceneSpec& spec);

}  // namespace rotascope::teaching
