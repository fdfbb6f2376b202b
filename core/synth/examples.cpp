#include "rotascope/synth/examples.h"

#include <stdexcept>
#include <vector>

#include "rotascope/support/names.h"

namespace rotascope {

std::span<const Example> examples() {
  static const std::vector<Example> kExamples{
      {"orbit",
       "Orbit",
       "Cameras around an object. Every residual is within α_max, so Theorem 4.1 proves the optimum.",
       {.kind = "orbit", .cameras = 36, .noise_rad = toRadians(1.5), .links = 6},
       {.start = Start::Random}},
      {"triangle",
       "Triangle",
       "The smallest loop. Theorem 4.1 allows residuals of 60°.",
       {.kind = "cycle", .cameras = 3, .noise_rad = toRadians(20)}},
      {"cycle",
       "Cycle",
       "The paper's experiment, solved by its Algorithm 1. The error is spread evenly around the loop.",
       {.kind = "cycle", .cameras = 20, .noise_rad = 0.2},
       {.solver = "bcd"}},
      {"complete",
       "Complete graph",
       "Every pair is measured, and α_max is above 42.9°.",
       {.kind = "complete", .cameras = 12, .noise_rad = toRadians(10)}},
      {"clusters",
       "Two clusters and a bridge",
       "One edge holds the halves together. α_max collapses, and nothing can check the bridge.",
       {.kind = "clusters"}},
      {"pumpkin",
       "Pumpkin stand-in",
       "A few weakly tied cameras make Theorem 4.1 fail, yet the certificate holds.",
       {.kind = "pumpkin"}},
      {"wound",
       "Wound local minimum",
       "The measurements are exact, yet Levenberg–Marquardt stays in an orbit that is wound once too often.",
       {.kind = "orbit", .cameras = 48, .noise_rad = 0.0, .links = 2, .wound_turns = 1},
       {.solver = "lm", .start = Start::Given}},
      {"duality-gap",
       "Duality gap",
       "So much noise that the relaxation's optimum lies below the cost of any rotations found.",
       {.kind = "complete", .cameras = 12, .noise_rad = toRadians(150)}},
      {"outliers",
       "Outliers",
       "One edge in seven is random. The optimum is certified, and far from the truth.",
       {.kind = "orbit", .cameras = 40, .noise_rad = toRadians(1), .links = 10, .outlier_share = 0.14}},
      {"false-loops",
       "False loop closures (synthetic)",
       "A robot's path, with a tenth of its loop closures false. Least squares bends the map to fit them.",
       {.kind = "trajectory", .outlier_share = 0.1}},
      {"facade",
       "Repeated façade (synthetic)",
       "One edge in ten takes a side of the building for another. These false edges agree with each other.",
       {.kind = "facade", .outlier_share = 0.1}},
  };
  return kExamples;
}

const Example& exampleNamed(std::string_view name) {
  for (const Example& example : examples()) {
    if (example.name == name) return example;
  }
  throw std::invalid_argument("there is no example \"" + std::string(name) + "\"; the examples are " +
                              namesText(examples()));
}

}  // namespace rotascope
