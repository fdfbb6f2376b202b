#include "rotascope/experiments/phase_diagram.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "rotascope/duality/analysis.h"
#include "rotascope/scene/wording.h"
#include "rotascope/solvers/solve.h"

namespace rotascope::experiments {
namespace {

struct RegionInfo {
  const char* key;
  const char* title;
  char character;
  Rgb colour;
};

/// In the order of the legend.
constexpr std::array kRegions{Region::AlphaMax, Region::AlphaSharp, Region::Certificate, Region::Gap,
                              Region::Undecided};

RegionInfo infoOf(Region region) {
  switch (region) {
    case Region::AlphaMax:
      return {"alpha_max", "α_max holds", '#', kBlue};
    case Region::AlphaSharp:
      return {"alpha_sharp", "α_sharp holds", '+', kSky};
    case Region::Certificate:
      return {"certificate", "certificate holds", '.', kYellow};
    case Region::Gap:
      return {"duality_gap", "duality gap", 'G', kVermilion};
    case Region::Undecided:
      return {"undecided", "undecided", '?', kGrey};
  }
  return {};
}

double noiseOfRowRad(const PhaseGrid& grid, std::size_t row) {
  const double share = static_cast<double>(row) / static_cast<double>(grid.noise_levels - 1);
  return std::min(grid.least_noise_rad * std::pow(grid.most_noise_rad / grid.least_noise_rad, share),
                  grid.most_noise_rad);
}

std::size_t linksOfColumn(const PhaseGrid& grid, std::size_t column) {
  return 1 + column * (grid.cameras / 2 - 1) / (grid.columns() - 1);
}

void checkGrid(const PhaseGrid& grid) {
  if (grid.cameras < PhaseGrid::kFewestCameras || grid.cameras > PhaseGrid::kMostCameras) {
    throw std::invalid_argument("the phase diagram takes from " + std::to_string(PhaseGrid::kFewestCameras) +
                                " to " + countText(PhaseGrid::kMostCameras, "camera"));
  }
  const auto [fewest, most] = std::minmax(grid.noise_levels, grid.link_levels);
  if (fewest < 2 || most > PhaseGrid::kMostLevels) {
    throw std::invalid_argument("each axis takes from 2 to " + countText(PhaseGrid::kMostLevels, "level"));
  }
  if (!(grid.least_noise_rad > 0 && grid.least_noise_rad < grid.most_noise_rad &&
        grid.most_noise_rad <= toRadians(360))) {
    throw std::invalid_argument("the least noise must be above 0° and below the most, which is at most 360°");
  }
}

PhaseCell solveCell(const SynthOptions& instance, const std::stop_token& stop) {
  const CameraGraph graph = synthesize(instance, stop).graph;
  const Solution solution = solve(graph, {.check_data = false}, {}, stop);
  const Certificate& certificate = solution.certificate;
  const ComponentAnalysis whole = analyse(graph, solution.world_from_camera, certificate, stop).components[0];
  Region region = certificate.status == Status::DualityGap ? Region::Gap : Region::Undecided;
  if (certificate.status == Status::Certified) {
    region = whole.withinAlphaMax()     ? Region::AlphaMax
             : whole.withinAlphaSharp() ? Region::AlphaSharp
                                        : Region::Certificate;
  }
  return {region,
          certificate,
          whole.connectivity.fiedler,
          whole.max_residual_rad,
          whole.alpha_max_rad,
          whole.alpha_sharp_rad};
}

const PhaseCell* cellAt(const PhaseDiagram& diagram, std::size_t cell) {
  if (cell >= diagram.cells.size()) return nullptr;
  const std::optional<PhaseCell>& outcome = diagram.cells[cell];
  return outcome ? &*outcome : nullptr;
}

std::string describeCell(const PhaseGrid& grid, std::size_t cell, const PhaseCell& outcome) {
  return "Noise " + degreesText(noiseOfRowRad(grid, cell / grid.columns())) + ", " +
         countText(linksOfColumn(grid, cell % grid.columns()), "neighbour") +
         " on each side: " + infoOf(outcome.region).title + ".\nLargest residual " +
         degreesText(outcome.max_residual_rad) + ", α_max " + degreesText(outcome.alpha_max_rad) +
         ", α_sharp " + degreesText(outcome.alpha_sharp_rad) + ".";
}

}  // namespace

std::size_t PhaseGrid::columns() const {
  return std::min(link_levels, cameras / 2);
}

SynthOptions PhaseGrid::instance(std::size_t cell) const {
  return {.kind = "orbit",
          .cameras = cameras,
          .noise_rad = noiseOfRowRad(*this, cell / columns()),
          .links = linksOfColumn(*this, cell % columns()),
          .seed = seed};
}

PhaseDiagram runPhaseDiagram(const PhaseGrid& grid, const Progress<PhaseDiagram>& progress,
                             const std::stop_token& stop) {
  checkGrid(grid);
  return runTasks(
      grid.cellCount(), [&](std::size_t cell) { return solveCell(grid.instance(cell), stop); },
      [&](const Outcomes<PhaseCell>& cells) {
        return PhaseDiagram{grid, cells};
      },
      progress, stop);
}

Table toTable(const PhaseDiagram& diagram) {
  const PhaseGrid& grid = diagram.grid;
  Table table{{{"cameras", "n"},
               {"seed", "Seed"},
               {"links", "Neighbours"},
               {"noise_deg", "Noise"},
               {"region", "Region"},
               {"fiedler", "λ₂"},
               {"max_residual_deg", "Largest residual"},
               {"alpha_max_deg", "α_max"},
               {"alpha_sharp_deg", "α_sharp"},
               {"cost", "Cost"},
               {"lower_bound", "Lower bound"}}};
  for (std::size_t k = 0; k < grid.cellCount(); ++k) {
    const PhaseCell* cell = cellAt(diagram, k);
    if (cell == nullptr) continue;
    table.rows.push_back({countCell(grid.cameras),
                          {std::to_string(grid.seed)},
                          countCell(linksOfColumn(grid, k % grid.columns())),
                          angleCell(noiseOfRowRad(grid, k / grid.columns())),
                          {infoOf(cell->region).key},
                          numberCell(cell->fiedler, 4),
                          angleCell(cell->max_residual_rad),
                          angleCell(cell->alpha_max_rad),
                          angleCell(cell->alpha_sharp_rad),
                          numberCell(cell->certificate.cost, 7),
                          numberCell(cell->certificate.lower_bound, 7)});
  }
  return table;
}

VectorFigure toFigure(const PhaseDiagram& diagram, const Canvas& canvas) {
  const PhaseGrid& grid = diagram.grid;
  Scale x{"Neighbours on each side (cycle to complete)", 0, static_cast<double>(grid.columns())};
  for (std::size_t column = 0; column < grid.columns(); ++column) {
    x.ticks.push_back({static_cast<double>(column) + 0.5, std::to_string(linksOfColumn(grid, column))});
  }
  Scale y{"Noise σ", 0, static_cast<double>(grid.noise_levels)};
  for (std::size_t row = 0; row < grid.noise_levels; ++row) {
    const double noise_deg = toDegrees(noiseOfRowRad(grid, row));
    y.ticks.push_back({static_cast<double>(row) + 0.5, numberText(noise_deg, noise_deg < 99 ? 2 : 3) + "°"});
  }
  const bool undecided = std::ranges::any_of(
      diagram.cells, [](const auto& cell) { return cell && cell->region == Region::Undecided; });
  std::vector<LegendEntry> legend;
  for (const Region region : kRegions) {
    const RegionInfo info = infoOf(region);
    if (region != Region::Undecided || undecided) legend.push_back({info.title, info.colour});
  }
  Plot plot(canvas, std::move(x), std::move(y), legend);
  plot.figure.grid.clear();
  for (std::size_t k = 0; k < grid.cellCount(); ++k) {
    const std::size_t row = k / grid.columns();
    const auto left = static_cast<double>(k % grid.columns());
    const auto bottom = static_cast<double>(row);
    VectorFigure::Box box{plot.at(left + 0.02, bottom + 0.97), plot.at(left + 0.98, bottom + 0.03),
                          canvas.grid};
    if (const PhaseCell* cell = cellAt(diagram, k)) {
      box = {box.top_left, box.bottom_right, infoOf(cell->region).colour, k, describeCell(grid, k, *cell)};
    }
    plot.figure.boxes.push_back(std::move(box));
  }
  return std::move(plot.figure);
}

std::string toCharacters(const PhaseDiagram& diagram) {
  const PhaseGrid& grid = diagram.grid;
  const auto padded = [](const std::string& text, std::size_t width) {
    return std::string(width - std::min(width, columnsOf(text)), ' ') + text;
  };
  std::string text = "Orbits of " + countText(grid.cameras, "camera") + " (synthetic), seed " +
                     std::to_string(grid.seed) + "\n\n" + padded("noise", 8) + "\n";
  for (std::size_t row = grid.noise_levels; row-- > 0;) {
    text += padded(degreesText(noiseOfRowRad(grid, row)), 8);
    for (std::size_t column = 0; column < grid.columns(); ++column) {
      const PhaseCell* cell = cellAt(diagram, row * grid.columns() + column);
      text += padded({cell == nullptr ? ' ' : infoOf(cell->region).character}, 4);
    }
    text += '\n';
  }
  text += padded("", 8);
  for (std::size_t k = 0; k < grid.columns(); ++k) text += padded(std::to_string(linksOfColumn(grid, k)), 4);
  text += "\n           neighbours on each side, from a cycle to a complete graph\n\n";
  for (const Region region : kRegions) {
    const RegionInfo info = infoOf(region);
    const auto count = std::ranges::count_if(
        diagram.cells, [&](const auto& cell) { return cell && cell->region == region; });
    text += std::string{info.character} + " " + info.title + ": " + countText(count, "cell") + "\n";
  }
  return text;
}

}  // namespace rotascope::experiments
