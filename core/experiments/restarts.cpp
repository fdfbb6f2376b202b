#include "rotascope/experiments/restarts.h"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "rotascope/duality/residuals.h"
#include "rotascope/scene/wording.h"

namespace rotascope::experiments {
namespace {

Minimum restart(const CameraGraph& graph, std::uint64_t seed, const std::stop_token& stop) {
  SolveOptions options = solveOptions({.graph = graph}, restartSettings(seed));
  options.check_data = false;
  const Solution solution = solve(graph, options, {}, stop);
  return {solution.certificate, seed, std::ranges::max(residualAnglesRad(graph, solution.world_from_camera))};
}

Restarts groupByCost(const Outcomes<Minimum>& outcomes, const Certificate& best) {
  std::vector<Minimum> ends;
  for (const std::optional<Minimum>& outcome : outcomes) {
    if (outcome) ends.push_back(*outcome);
  }
  std::ranges::stable_sort(ends, {}, [](const Minimum& end) { return end.certificate.cost; });
  Restarts restarts{ends.size(), {}, best};
  for (const Minimum& end : ends) {
    Minimum* last = restarts.minima.empty() ? nullptr : &restarts.minima.back();
    if (last != nullptr && end.certificate.cost - last->certificate.cost <= last->certificate.tolerance) {
      ++last->runs;
    } else {
      restarts.minima.push_back(end);
    }
  }
  return restarts;
}

bool isCertified(const Minimum& minimum) {
  return minimum.certificate.status == Status::Certified;
}

const char* verdictOn(const Minimum& minimum) {
  if (isCertified(minimum)) return "certified";
  return minimum.certificate.doubt == Doubt::NotStationary ? "not converged" : "not certified";
}

std::string restartsSummary(const Restarts& restarts) {
  std::size_t certified = 0;
  for (const Minimum& minimum : restarts.minima) certified += isCertified(minimum) ? minimum.runs : 0;
  const Certificate& best = restarts.best;
  const std::string cost = numberText(best.cost, 7);
  return countText(restarts.runs, "run") + " of lm ended at " +
         countText(restarts.minima.size(), "different cost") + ", and " + std::to_string(certified) +
         " at a certified optimum. The default solver " +
         (best.status == Status::Certified
              ? "certifies " + cost + "."
              : "finds " + cost + " and proves no more than " + numberText(best.lower_bound, 7) + ".");
}

}  // namespace

SolveSettings restartSettings(std::uint64_t seed) {
  return {.solver = "lm", .start = Start::Random, .seed = seed};
}

Restarts runRestarts(const CameraGraph& graph, const RestartOptions& options,
                     const Progress<Restarts>& progress, const std::stop_token& stop) {
  if (options.runs < 1 || options.runs > RestartOptions::kMostRuns) {
    throw std::invalid_argument("random restarts take from 1 to " +
                                countText(RestartOptions::kMostRuns, "run"));
  }
  if (graph.edgeCount() == 0) throw std::invalid_argument("the graph has no edges");
  const Certificate best = solve(graph, {.check_data = false}, {}, stop).certificate;
  return runTasks(
      options.runs, [&](std::size_t run) { return restart(graph, options.seed + run, stop); },
      [&](const Outcomes<Minimum>& outcomes) { return groupByCost(outcomes, best); }, progress, stop);
}

Table toTable(const Restarts& restarts) {
  Table table{{{"cost", "Cost"},
               {"runs", "Runs"},
               {"verdict", "Verdict"},
               {"max_residual_deg", "Largest residual"},
               {"seed", "Seed"}}};
  for (const Minimum& minimum : restarts.minima) {
    table.rows.push_back({numberCell(minimum.certificate.cost, 7),
                          countCell(minimum.runs),
                          {verdictOn(minimum)},
                          angleCell(minimum.max_residual_rad),
                          {std::to_string(minimum.seed)}});
  }
  if (restarts.runs > 0) table.notes.push_back(restartsSummary(restarts));
  return table;
}

VectorFigure toFigure(const Restarts& restarts, const Canvas& canvas) {
  constexpr std::size_t kBins = 24;
  const std::vector<Minimum>& minima = restarts.minima;
  const double lowest = minima.empty() ? 0 : minima.front().certificate.cost;
  const double spread = minima.size() < 2 ? std::max(lowest, 1.0) : minima.back().certificate.cost - lowest;
  const double bin_width = spread / (kBins - 1);
  const auto bin_of = [&](const Minimum& minimum) {
    return static_cast<std::size_t>(std::lround((minimum.certificate.cost - lowest) / bin_width));
  };
  std::array<double, kBins> heights{};
  for (const Minimum& minimum : minima) heights[bin_of(minimum)] += static_cast<double>(minimum.runs);
  const std::array legend{LegendEntry{"certified", kBlue}, LegendEntry{"not certified", kOrange}};
  Plot plot(canvas, {"Cost at which lm stopped", lowest - 0.8 * bin_width, lowest + spread + 0.8 * bin_width},
            {"Runs", 0, 1.05 * std::max(std::ranges::max(heights), 8.0)}, legend);
  heights = {};
  for (std::size_t k = 0; k < minima.size(); ++k) {
    const Minimum& minimum = minima[k];
    const double middle = lowest + static_cast<double>(bin_of(minimum)) * bin_width;
    double& height = heights[bin_of(minimum)];
    const double below = std::exchange(height, height + static_cast<double>(minimum.runs));
    // Minima that share a bar take turns in two shades.
    const Rgb fill = isCertified(minimum) ? kBlue : k % 2 == 1 || below == 0 ? kOrange : 0xc98500;
    plot.figure.boxes.push_back({plot.at(middle - 0.45 * bin_width, height),
                                 plot.at(middle + 0.45 * bin_width, below), fill, k,
                                 "Cost " + numberText(minimum.certificate.cost, 7) + ", " +
                                     verdictOn(minimum) + ": " + countText(minimum.runs, "run")});
  }
  return std::move(plot.figure);
}

}  // namespace rotascope::experiments
