#include "rotascope/teaching/recipe.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "rotascope/scene/wording.h"
#include "rotascope/solvers/solve.h"
#include "rotascope/synth/generators.h"

namespace rotascope::teaching {
namespace {

struct SceneOption {
  enum Trait { Whole = 1, SyntheticOnly = 2, AfterSolve = 4 };

  std::string_view name;
  /// Null for the options that take text.
  Recipe::Amount Recipe::*field = nullptr;
  double least = 0;
  double most = 0;
  int traits = 0;
};

constexpr int kWhole = SceneOption::Whole;
constexpr int kSynthetic = SceneOption::SyntheticOnly;
constexpr int kAfterSolve = SceneOption::AfterSolve;

constexpr std::array kSceneOptions{
    SceneOption{"title"},
    SceneOption{"file"},
    SceneOption{"solver"},
    SceneOption{"cameras", &Recipe::cameras, 2, 1000, kWhole | kSynthetic},
    SceneOption{"links", &Recipe::links, 1, 1000, kWhole | kSynthetic},
    SceneOption{"noise", &Recipe::noise, 0, 360, kSynthetic},
    SceneOption{"outliers", &Recipe::outliers, 0, 100, kSynthetic},
    SceneOption{"seed", &Recipe::seed, 0, 1e9, kWhole},
    SceneOption{"level", &Recipe::level, 0, 1, kWhole | kSynthetic},
    SceneOption{"bulge", &Recipe::bulge, 0, 50, kSynthetic},
    SceneOption{"twist", &Recipe::twist, -3600, 3600},
    SceneOption{"drop", &Recipe::drop, 0, 1000, kWhole},
    SceneOption{"random", &Recipe::random, 0, 1e9, kWhole},
    SceneOption{"loops", &Recipe::loops, -100, 100},
    SceneOption{"spread", &Recipe::spread, 0, 100},
    SceneOption{"nudge", &Recipe::nudge, 0, 180},
    SceneOption{"robust", &Recipe::robust, 0, 1, kWhole},
    SceneOption{"iteration", &Recipe::iteration, 0, 1e9, kWhole | kAfterSolve},
    SceneOption{"blocks", &Recipe::blocks, 0, 100'000, kWhole},
    SceneOption{"turn", &Recipe::turn, -360, 360, kAfterSolve},
    SceneOption{"turn_all", &Recipe::turn_all, -360, 360, kAfterSolve},
    SceneOption{"escape", &Recipe::escape, -180, 180, kAfterSolve},
};

void setAmount(Recipe& recipe, const SceneOption& option, double value) {
  const std::string name(option.name);
  if (value < option.least || value > option.most) {
    throw std::invalid_argument(name + " must be from " + numberText(option.least) + " to " +
                                numberText(option.most, 10) + ", not " + numberText(value));
  }
  if ((option.traits & kWhole) != 0 && value != std::round(value)) {
    throw std::invalid_argument(name + " must be a whole number, not " + numberText(value));
  }
  recipe.*option.field = value;
}

void setSceneOption(Recipe& recipe, const Word& word, const std::filesystem::path& folder) {
  const SceneOption& option = kSceneOptions[indexOfName(kSceneOptions, word.name, "scene option")];
  if (word.name == "title") {
    recipe.title = word.text();
  } else if (word.name == "file") {
    recipe.file = folder / word.text();
  } else if (word.name == "solver") {
    std::vector<Named> names{{"none"}};
    for (const SolverInfo& solver : solvers()) names.push_back({solver.name});
    recipe.solver = names[indexOfName(names, word.text(), "solver")].name;
  } else if ((option.traits & kSynthetic) != 0 && recipe.kind.empty()) {
    throw std::invalid_argument(std::string(word.name) +
                                " needs a synthetic scene: begin with its kind, such as orbit");
  } else if (word.value == "x") {
    recipe.driven.push_back(option.field);
  } else {
    setAmount(recipe, option, word.number(option.least, option.most));
  }
}

}  // namespace

Recipe Recipe::at(double x) const {
  Recipe recipe = *this;
  for (const SceneOption& option : kSceneOptions) {
    if (drives(option.field)) setAmount(recipe, option, x);
  }
  return recipe;
}

bool Recipe::drives(Amount Recipe::*field) const {
  return std::ranges::find(driven, field) != driven.end();
}

bool Recipe::solvesAnew() const {
  return std::ranges::any_of(kSceneOptions, [this](const SceneOption& option) {
    return drives(option.field) && (option.traits & kAfterSolve) == 0;
  });
}

Recipe parseRecipe(std::span<const Word> words, const std::filesystem::path& folder) {
  Recipe recipe;
  if (!words.empty() && !words[0].value) {
    recipe.kind = generators()[indexOfName(generators(), words[0].name, "scene kind")].name;
    words = words.subspan(1);
  }
  for (const Word& word : words) setSceneOption(recipe, word, folder);
  if (recipe.kind.empty() == recipe.file.empty()) {
    throw std::invalid_argument("a scene needs either a kind, such as orbit, or file=PATH");
  }
  return recipe;
}

}  // namespace rotascope::teaching
