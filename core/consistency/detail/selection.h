#pragma once

#include "rotascope/consistency/detail/component_data.h"
#include "rotascope/graph/edge_sets.h"
#include "rotascope/laplacian/resistance.h"

namespace rotascope::detail {

/// One answer to the question which edges are true, with what follows from it.
struct Selection {
  /// These connect all cameras.
  EdgeMask kept;
  Rotations rotations;
  /// The inverse variance that each edge is taken to have, in units of 1/σ².
  std::vector<double> weights;
  /// Whether the odometry is taken to be true, and to have a noise level of its own.
  bool trusts_odometry = false;
  /// The loops that no loop nearby agrees with. Empty where that is not known.
  EdgeMask lone;

  // Set by measureMisses().
  EdgeMask bridges;
  std::vector<Miss> misses;
  MissModel model;
  /// Empty without translations.
  std::vector<Miss> translation_misses;
  MissModel translation_model;
  /// The scene's diameter, and so the longest lever by which an error in rotation moves a camera.
  double reach = 0;
  /// The likelihood ratio that a lone loop needs.
  double least_lone_ratio = 0;

  bool rotationFails(EdgeIndex e) const { return model.rejects(misses[e]); }
  bool translationFails(EdgeIndex e) const;
  bool fails(EdgeIndex e) const {
    return rotationFails(e) || translationFails(e) ||
           (!lone.empty() && lone[e] && likelihoodRatio(e) < least_lone_ratio);
  }
  /// How much likelier the edge's misses are if it is true.
  double likelihoodRatio(EdgeIndex e) const;
};

/// Whether the selection must keep this edge.
inline bool isProtected(const ComponentData& data, const Selection& selection, EdgeIndex e) {
  return data.roles[e] == EdgeRole::Trusted ||
         (data.roles[e] == EdgeRole::Odometry && selection.trusts_odometry);
}

/// Keeps as many further edges as it takes to connect all cameras, those of least miss first.
void reconnect(const ComponentData& data, Selection& selection);

/// For each edge that is not kept, in order, the effective resistance of the kept edges between its cameras.
std::vector<double> resistancesAcrossLeftOut(const CameraGraph& graph, const EdgeMask& kept,
                                             Workspace& kept_workspace);

/// Sets the misses of all edges and fits their models. The workspace holds the kept edges, in order, under
/// any weights, and the rotations are at their optimum. `weight_unit` is the weight there that stands for 1.
void measureMisses(const ComponentData& data, Workspace& kept, std::span<const double> redundancies,
                   double weight_unit, Selection& selection);

/// Solves the kept edges from the present rotations, and measures the misses. Each edge's weight is
/// multiplied by its share. The workspace of the whole component gives the limits and the interrupt.
void refit(const ComponentData& data, const Workspace& whole, std::span<const double> shares,
           Selection& selection);

/// Shares for refit() that follow the t, so that edges far out in its tail do not bend the fit.
std::vector<double> tailShares(const ComponentData& data, const Selection& selection);

/// The same edges, solved and measured under other weights.
Selection refitUnder(const ComponentData& data, const Workspace& whole, std::span<const double> weights,
                     const Selection& selection);

/// How much better than chance the kept edges close their loops, less the cost of choosing the others: a log
/// likelihood. Selections of one component can be compared by it, whatever their σ.
double scoreOf(const ComponentData& data, const Selection& selection);

}  // namespace rotascope::detail
