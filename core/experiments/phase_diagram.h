#pragma once

#include "rotascope/duality/certificate.h"
#include "rotascope/experiments/table.h"
#include "rotascope/experiments/tasks.h"
#include "rotascope/experiments/vector_figure.h"
#include "rotascope/synth/generators.h"

namespace rotascope::experiments {

/// A grid of synthetic orbits: from a cycle in the first column to a complete graph in the last, and from the
/// least noise in the first row to the most in the last, in equal ratios. Cells are numbered row by row.
struct PhaseGrid {
  static constexpr std::size_t kFewestCameras = 4;
  static constexpr std::size_t kMostCameras = 400;
  static constexpr std::size_t kMostLevels = 200;

  std::size_t cameras = 40;
  std::size_t noise_levels = 28;
  /// Cut to half the cameras, where the orbit is complete.
  std::size_t link_levels = 20;
  double least_noise_rad = toRadians(0.5);
  double most_noise_rad = toRadians(180);
  /// Every cell has this seed, so a column is one noise sample, scaled.
  std::uint64_t seed = 1;

  std::size_t columns() const;
  std::size_t cellCount() const { return noise_levels * columns(); }
  /// The cell's scene. The default solver gives the cell's result on it.
  SynthOptions instance(std::size_t cell) const;
};

/// The first of these that is true of an instance.
enum class Region { AlphaMax, AlphaSharp, Certificate, Gap, Undecided };

struct PhaseCell {
  Region region = Region::Undecided;
  Certificate certificate;
  double fiedler = 0;
  double max_residual_rad = 0;
  double alpha_max_rad = 0;
  double alpha_sharp_rad = 0;
};

struct PhaseDiagram {
  PhaseGrid grid;
  /// A cell that is not listed is not done.
  Outcomes<PhaseCell> cells;
};

/// A stop returns the cells that are done. Throws std::invalid_argument on a grid out of range.
PhaseDiagram runPhaseDiagram(const PhaseGrid& grid, const Progress<PhaseDiagram>& progress = {},
                             const std::stop_token& stop = {});

Table toTable(const PhaseDiagram& diagram);
/// Each box's item is its cell.
VectorFigure toFigure(const PhaseDiagram& diagram, const Canvas& canvas);
/// One character for each cell, with a key.
std::string toCharacters(const PhaseDiagram& diagram);

}  // namespace rotascope::experiments
