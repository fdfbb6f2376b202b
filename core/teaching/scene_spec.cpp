#include "rotascope/teaching/scene_spec.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "rotascope/scene/wording.h"
#include "rotascope/solvers/solve.h"
#include "rotascope/synth/generators.h"

namespace rotascope::teaching {
namespace {

struct SceneOption {
  enum Trait { Whole = 1, SyntheticOnly = 2, AfterSolve = 4, ForCircle = 8, ForSigns = 16, ToysOnly = 32 };

  std::string_view name;
  /// Null for the options that take text.
  SceneSpec::Amount SceneSpec::*field = nullptr;
  double least = 0;
  double most = 0;
  int traits = 0;
};

constexpr int kWhole = SceneOption::Whole;
constexpr int kSynthetic = SceneOption::SyntheticOnly;
constexpr int kAfterSolve = SceneOption::AfterSolve;
constexpr int kCircle = SceneOption::ForCircle;
constexpr int kSigns = SceneOption::ForSigns;
constexpr int kToysOnly = SceneOption::ToysOnly;

constexpr std::array<NamedValue<SceneFamily>, 2> kToyKinds{
    {{"circle", SceneFamily::Circle}, {"signs", SceneFamily::Signs}}};

constexpr std::array kSceneOptions{
    SceneOption{.name = "title", .traits = kCircle | kSigns},
    SceneOption{"file"},
    SceneOption{"solver"},
    SceneOption{"cameras", &SceneSpec::cameras, 2, 1000, kWhole | kSynthetic},
    SceneOption{"links", &SceneSpec::links, 1, 1000, kWhole | kSynthetic},
    SceneOption{"noise", &SceneSpec::noise, 0, 360, kSynthetic},
    SceneOption{"outliers", &SceneSpec::outliers, 0, 100, kSynthetic},
    SceneOption{"seed", &SceneSpec::seed, 0, 1e9, kWhole},
    SceneOption{"level", &SceneSpec::level, 0, 1, kWhole | kSynthetic},
    SceneOption{"bulge", &SceneSpec::bulge, 0, 50, kSynthetic},
    SceneOption{"closures", &SceneSpec::closures, 0, 1000, kWhole | kSynthetic},
    SceneOption{"twist", &SceneSpec::twist, -3600, 3600},
    SceneOption{"drop", &SceneSpec::drop, 0, 1000, kWhole},
    SceneOption{"random", &SceneSpec::random, 0, 1e9, kWhole},
    SceneOption{"loops", &SceneSpec::loops, -100, 100},
    SceneOption{"spread", &SceneSpec::spread, 0, 100},
    SceneOption{"nudge", &SceneSpec::nudge, 0, 180},
    SceneOption{"robust", &SceneSpec::robust, 0, 1, kWhole},
    SceneOption{"iteration", &SceneSpec::iteration, 0, 1e9, kWhole | kAfterSolve},
    SceneOption{"blocks", &SceneSpec::blocks, 0, 100'000, kWhole},
    SceneOption{"turn", &SceneSpec::turn, -360, 360, kAfterSolve},
    SceneOption{"turn_all", &SceneSpec::turn_all, -360, 360, kAfterSolve},
    SceneOption{"escape", &SceneSpec::escape, -180, 180, kAfterSolve},
    SceneOption{"multiplier", &SceneSpec::multiplier, -1000, 1000, kAfterSolve | kCircle},
    SceneOption{"fitted", &SceneSpec::fitted, 0, 1000, kWhole | kAfterSolve},
    SceneOption{"shift", &SceneSpec::shift, -1000, 1000, kAfterSolve | kCircle | kSigns},
    SceneOption{"point", &SceneSpec::point, -360, 360, kToysOnly | kCircle},
    SceneOption{"tilt", &SceneSpec::tilt, 0, 2, kToysOnly | kCircle},
    SceneOption{"measured", &SceneSpec::measured, -10, 10, kToysOnly | kSigns},
    SceneOption{"corner", &SceneSpec::corner, 0, 3, kWhole | kToysOnly | kSigns},
    SceneOption{"opening", &SceneSpec::opening, 0, 180, kToysOnly | kSigns},
};

bool suits(const SceneOption& option, SceneFamily family) {
  if (family == SceneFamily::Graph) return (option.traits & kToysOnly) == 0;
  return (option.traits & (family == SceneFamily::Circle ? kCircle : kSigns)) != 0;
}

void setAmount(SceneSpec& spec, const SceneOption& option, double value) {
  const std::string name(option.name);
  if (value < option.least || value > option.most) {
    throw std::invalid_argument(name + " must be from " + numberText(option.least) + " to " +
                                numberText(option.most, 10) + ", not " + numberText(value));
  }
  if ((option.traits & kWhole) != 0 && value != std::round(value)) {
    throw std::invalid_argument(name + " must be a whole number, not " + numberText(value));
  }
  spec.*option.field = value;
}

void setSceneOption(SceneSpec& spec, const Token& token, const std::filesystem::path& folder) {
  const SceneOption& option = kSceneOptions[indexOfName(kSceneOptions, token.name, "scene option")];
  if (!suits(option, spec.family))
    throw std::invalid_argument(std::string(token.name) + " is not an option of this kind of scene");
  if (token.name == "title") {
    spec.title = token.text();
  } else if (token.name == "file") {
    spec.file = folder / token.text();
  } else if (token.name == "solver") {
    std::vector<Named> names{{"none"}};
    for (const SolverInfo& solver : solvers()) names.push_back({solver.name});
    spec.solver = names[indexOfName(names, token.text(), "solver")].name;
  } else if ((option.traits & kSynthetic) != 0 && spec.kind.empty()) {
    throw std::invalid_argument(std::string(token.name) +
                                " needs a synthetic scene: begin with its kind, such as orbit");
  } else if (token.value == "x") {
    spec.driven.push_back(option.field);
  } else {
    setAmount(spec, option, token.number(option.least, option.most));
  }
}

}  // namespace

SceneSpec SceneSpec::at(double x) const {
  SceneSpec spec = *this;
  for (const SceneOption& option : kSceneOptions) {
    if (drives(option.field)) setAmount(spec, option, x);
  }
  return spec;
}

bool SceneSpec::drives(Amount SceneSpec::*field) const {
  return std::ranges::find(driven, field) != driven.end();
}

bool SceneSpec::solvesAnew() const {
  return std::ranges::any_of(kSceneOptions, [this](const SceneOption& option) {
    return drives(option.field) && (option.traits & kAfterSolve) == 0;
  });
}

SceneSpec parseSceneSpec(std::span<const Token> tokens, const std::filesystem::path& folder) {
  SceneSpec spec;
  if (!tokens.empty() && !tokens[0].value) {
    std::vector<NamedValue<SceneFamily>> kinds;
    for (const GeneratorInfo& generator : generators()) kinds.push_back({generator.name, SceneFamily::Graph});
    kinds.insert(kinds.end(), kToyKinds.begin(), kToyKinds.end());
    const auto& [name, family] = kinds[indexOfName(kinds, tokens[0].name, "scene kind")];
    spec.kind = name;
    spec.family = family;
    tokens = tokens.subspan(1);
  }
  for (const Token& token : tokens) setSceneOption(spec, token, folder);
  if (spec.kind.empty() == spec.file.empty()) {
    throw std::invalid_argument("a scene needs either a kind, such as orbit, or file=PATH");
  }
  return spec;
}

}  // namespace rotascope::teaching
