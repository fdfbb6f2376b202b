#include "ui/document/selection.h"

#include <algorithm>
#include <iterator>

#include "rotascope/scene/wording.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

using Indices = std::vector<std::uint32_t>;

void tidy(Indices& indices, std::size_t count) {
  if (!std::ranges::is_sorted(indices)) std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  indices.erase(std::ranges::lower_bound(indices, count), indices.end());
}

Indices mapped(const Indices& indices, const Indices& map) {
  Indices result;
  for (const std::uint32_t index : indices) {
    if (index < map.size() && map[index] != EditedScene::kRemoved) result.push_back(map[index]);
  }
  return result;
}

Indices toggled(const Indices& selected, Indices changes) {
  tidy(changes, EditedScene::kRemoved);
  Indices result;
  std::ranges::set_symmetric_difference(selected, changes, std::back_inserter(result));
  return result;
}

}  // namespace

Selection::Selection(const Document& document) : problem_(document.problem()) {
  connect(&document, &Document::problemChanged, this, [this, &document] { follow(document.problem()); });
}

Items Selection::baseItems() const {
  if (!problem_) return {};
  return {mapped(items_.cameras, problem_->base_cameras), mapped(items_.edges, problem_->base_edges)};
}

QString Selection::text() const {
  const Scene& scene = problem_->scene();
  QStringList parts;
  if (items_.cameras.size() == 1) parts << "camera " + toQString(scene.cameraLabel(items_.cameras.front()));
  if (items_.cameras.size() > 1) parts << formatCount(items_.cameras.size(), "camera");
  if (items_.edges.size() == 1) parts << "edge " + toQString(edgeText(scene, items_.edges.front()));
  if (items_.edges.size() > 1) parts << formatCount(items_.edges.size(), "edge");
  return "Selected: " + parts.join(" and ").simplified();
}

void Selection::set(Items items) {
  tidy(items.cameras, problem_ ? problem_->graph().cameraCount() : 0);
  tidy(items.edges, problem_ ? problem_->graph().edgeCount() : 0);
  if (items == items_) return;
  items_ = std::move(items);
  emit changed();
}

void Selection::toggle(Items items) {
  set({toggled(items_.cameras, std::move(items.cameras)), toggled(items_.edges, std::move(items.edges))});
}

void Selection::follow(const std::shared_ptr<const Problem>& problem) {
  const Items base = problem_ && problem_->base == problem->base ? baseItems() : Items();
  problem_ = problem;
  set({mapped(base.cameras, problem->cameras_from_base), mapped(base.edges, problem->edges_from_base)});
}

}  // namespace rotascope::ui
