// What an observer sees of a solver after each step.
// See docs/theory.md, "The solvers".
#pragma once

#include <functional>
#include <vector>

#include "rotascope/duality/spectrum.h"

namespace rotascope {

enum class Phase {
  /// The starting point, before any step.
  Start,
  /// Steps on rotations.
  Descent,
  /// Steps on the relaxation: the staircase above rank 3, or Algorithm 1's sweeps over Y.
  Relaxation,
  /// Steps on rotations that were rounded from the relaxation.
  Polish,
  /// One round of robust reweighting. The cost is that of the round's own weights.
  Reweighting,
};

/// A solver's state after a step, valid during the observer's call only. Components are solved one after
/// the other, largest first. The costly figures are computed on request.
class Iterate {
 public:
  virtual ~Iterate() = default;

  /// Counts steps through the whole solve, from 0.
  virtual int index() const = 0;
  virtual Phase phase() const = 0;
  /// The component being solved, as numbered by splitComponents().
  virtual int component() const = 0;
  /// 3 on rotations, more on the staircase, 3n for Algorithm 1's full matrix.
  virtual int rank() const = 0;
  /// What the solver is lowering, summed over components. In Phase::Relaxation this is the relaxation's
  /// objective, which can fall below the cost of any rotations.
  virtual double objective() const = 0;

  /// For every camera of the graph; rounded to SO(3) in Phase::Relaxation, in an arbitrary gauge.
  virtual Rotations rotations() const = 0;
  /// Of the component being solved, at its present rank. The lower bound also counts the components that
  /// are done. The critical vector is left empty. Costs several factorisations. Throws Cancelled, which the
  /// observer may let pass.
  virtual Spectrum spectrum(int count) const = 0;
  /// The largest eigenvalues of the component's Y, descending. At rank 3 they are n, n, n, 0, …
  virtual std::vector<double> gramEigenvalues(int count) const = 0;
};

/// Called on the solver's thread after each step. Blocking pauses the solver; the time spent here counts
/// neither toward the time limit nor toward Solution::seconds.
using Observer = std::function<void(const Iterate&)>;

}  // namespace rotascope
