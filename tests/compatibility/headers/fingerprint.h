#pragma once

#include <rotascope/synth/generators.h>

#include "declarations.h"
#include "triangle.h"

namespace release_1_0 {

using namespace rotascope;

/// A sum that changes with any edge, rotation or position, and with their order.
inline double fingerprintOf(const Scene& scene) {
  double sum = 0;
  int terms = 0;
  const auto add = [&](std::initializer_list<double> values) {
    for (const double value : values) sum += std::sin(++terms) * value;
  };
  for (const Edge& edge : scene.graph.edges()) {
    add({1.0 * edge.i, 1.0 * edge.j, edge.i_from_j.w, edge.i_from_j.x, edge.i_from_j.y, edge.i_from_j.z});
  }
  for (const Vector3& v : scene.translations) add({v.x, v.y, v.z});
  for (const std::optional<Vector3>& v : scene.positions) {
    if (v) add({v->x, v->y, v->z});
  }
  for (const PartialRotations& rotations : {scene.reference_rotations, scene.file_rotations}) {
    for (const std::optional<Rotation>& r : rotations) {
      if (r) add({r->w, r->x, r->y, r->z});
    }
  }
  return sum + scene.file_weights.size();
}

/// A seed names the same scene in every release.
inline void checkSameScenes(const char* kind, double by_default, double with_options,
                            Caller caller = Caller()) {
  check(near(fingerprintOf(synthesize({kind})), by_default), "the defaults gave this scene", caller);
  check(near(fingerprintOf(synthesize({kind, 23, 0.1, 3, 0.2, 7, 1})), with_options),
        "these options gave this scene", caller);
}

}  // namespace release_1_0
