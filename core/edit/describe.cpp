#include "rotascope/edit/edits.h"
#include "rotascope/scene/wording.h"

namespace rotascope {
namespace {

struct Describer {
  const Scene& base;

  std::string edges(std::span<const EdgeIndex> list) const {
    if (list.size() != 1) return countText(list.size(), "edge");
    return list[0] < base.graph.edgeCount() ? "edge " + edgeText(base, list[0]) : "an added edge";
  }

  std::string operator()(const DisableEdges& edit) const { return "Disable " + edges(edit.edges); }

  std::string operator()(const DisableCameras& edit) const {
    return "Disable " + (edit.cameras.size() == 1 ? "camera " + base.cameraLabel(edit.cameras[0])
                                                  : countText(edit.cameras.size(), "camera"));
  }

  std::string operator()(const KeepComponent& edit) const {
    return "Keep the component of camera " + base.cameraLabel(edit.camera);
  }

  std::string operator()(const KeepCore& edit) const {
    return "Keep the " + std::to_string(edit.k) + "-core";
  }

  std::string operator()(const SetWeight& edit) const {
    return "Give " + edges(edit.edges) + " the weight " + numberText(edit.weight);
  }

  std::string operator()(const CorruptEdges& edit) const {
    return "Corrupt " + edges(edit.edges) + " by " + numberText(toDegrees(edit.angle_rad)) + "°";
  }

  std::string operator()(const TrustEdges& edit) const {
    return (edit.trusted ? "Trust " : "Stop trusting ") + edges(edit.edges);
  }

  std::string operator()(const InvertEdges& edit) const { return "Invert " + edges(edit.edges); }

  std::string operator()(const AddEdges& edit) const {
    return "Add " + (edit.pairs.size() == 1 ? "edge " + pairText(base, edit.pairs[0].i, edit.pairs[0].j)
                                            : countText(edit.pairs.size(), "edge"));
  }
};

}  // namespace

std::string describe(const Edit& edit, const Scene& base) {
  return std::visit(Describer{base}, edit);
}

}  // namespace rotascope
