#include "rotascope/experiments/cycle_table.h"

#include <algorithm>
#include <bit>
#include <map>
#include <stdexcept>

#include "rotascope/geometry/random.h"
#include "rotascope/scene/wording.h"
#include "rotascope/synth/generators.h"

namespace rotascope::experiments {
namespace {

struct PaperResult {
  double mean_error = 0;
  double seconds = 0;
  /// The paper's text says that Algorithm 1 and SeDuMi always found the optimum.
  double optimal_share = 1;
};

struct PaperCycle {
  std::size_t cameras;
  double noise_rad;
  PaperResult lm;
  PaperResult algorithm_1;
  PaperResult sedumi;
};

/// Table 1 of Eriksson, Olsson, Kahl and Chin, "Rotation Averaging and Strong Duality", CVPR 2018.
constexpr std::array kPaperCycles{
    PaperCycle{20, 0.2, {1.49, 0.012, 0.48}, {9.34e-10, 0.028}, {4.30e-9, 0.501}},
    PaperCycle{20, 0.5, {0.56, 0.008, 0.73}, {3.94e-8, 0.023}, {3.72e-9, 0.553}},
    PaperCycle{50, 0.2, {0.55, 0.026, 0.50}, {1.3e-9, 0.17}, {6.85e-9, 5.91}},
    PaperCycle{50, 0.5, {0.17, 0.017, 0.58}, {1.83e-7, 0.33}, {2.00e-9, 6.32}},
    PaperCycle{100, 0.2, {0.15, 0.042, 0.55}, {1.46e-7, 8.89}, {5.31e-9, 47.0}},
    PaperCycle{100, 0.5, {0.15, 0.039, 0.45}, {6.64e-8, 7.97}, {7.41e-10, 49.51}},
    PaperCycle{200, 0.2, {0.099, 0.082, 0.40}, {4.02e-8, 17.01}, {4.15e-10, 419.04}},
    PaperCycle{200, 0.5, {0.031, 0.071, 0.33}, {6.79e-8, 29.4}, {6.91e-10, 391.23}},
};

/// Empty for a method that the paper does not have.
std::string paperNameOf(Method method) {
  switch (method) {
    case Method::Lm:
      return "LM";
    case Method::Bcd:
      return "Alg. 1";
    case Method::Auto:
      return "";
    case Method::Csdp:
      return "SeDuMi";
  }
  return {};
}

Rgb curveColourOf(Method method) {
  switch (method) {
    case Method::Lm:
      return kOrange;
    case Method::Bcd:
      return kBlue;
    case Method::Auto:
      return kGreen;
    case Method::Csdp:
      return kGrey;
  }
  return kGrey;
}

std::optional<PaperResult> paperResult(const CycleRow& row) {
  for (const PaperCycle& cycle : kPaperCycles) {
    if (cycle.cameras != row.cameras || cycle.noise_rad != row.noise_rad) continue;
    if (row.method == Method::Lm) return cycle.lm;
    if (row.method == Method::Bcd) return cycle.algorithm_1;
    if (row.method == Method::Csdp) return cycle.sedumi;
  }
  return {};
}

/// In the order of kMethods, without CSDP where it takes no part.
using CycleRun = std::vector<Attempt>;

/// Tasks are numbered by size, then noise, then run.
CycleRow settingOfTask(const CycleOptions& options, std::size_t task) {
  const std::size_t setting = task / options.runs;
  const std::size_t noises = options.noises_rad.size();
  return {options.cameras[setting / noises], options.noises_rad[setting % noises]};
}

CycleRun runCycle(const CycleOptions& options, std::size_t task, bool csdp_installed,
                  const std::stop_token& stop) {
  const CycleRow setting = settingOfTask(options, task);
  const std::size_t run = task % options.runs;
  // A run's seeds do not depend on what else is run, so a short table is a part of the long one.
  Random seeds(options.seed);
  for (const std::uint64_t part : {setting.cameras, std::bit_cast<std::uint64_t>(setting.noise_rad), run}) {
    seeds = Random(seeds.bits() ^ part);
  }
  const Scene scene = synthesize(
      {.kind = "cycle", .cameras = setting.cameras, .noise_rad = setting.noise_rad, .seed = seeds.bits()},
      stop);
  const std::uint64_t start_seed = seeds.bits();
  CycleRun attempts;
  for (const Method method : kMethods) {
    if (method == Method::Csdp && (!csdp_installed || run >= options.csdp_runs)) break;
    // Algorithm 1 needs no rotations to start from.
    const Start start = method == Method::Bcd ? Start::Default : Start::Random;
    attempts.push_back(attempt(method, scene.graph, {.start = start, .seed = start_seed}, stop));
  }
  return attempts;
}

/// Adds the run to the sums of its methods' rows, and returns the number of attempts that failed.
std::size_t addRun(const CycleRun& attempts, std::span<CycleRow> sums) {
  double lowest_cost = INFINITY;
  double optimal_cost = 0;
  for (const Attempt& one : attempts) {
    if (one.failure.empty()) lowest_cost = std::min(lowest_cost, one.cost);
    if (one.certificate && one.certificate->status == Status::Certified) {
      optimal_cost = std::max(optimal_cost, one.certificate->lower_bound + one.certificate->tolerance);
    }
  }
  std::size_t failures = 0;
  for (std::size_t k = 0; k < attempts.size(); ++k) {
    if (!attempts[k].failure.empty()) {
      ++failures;
      continue;
    }
    ++sums[k].runs;
    sums[k].mean_error += attempts[k].cost - lowest_cost;
    sums[k].optimal_share += attempts[k].cost <= optimal_cost ? 1 : 0;
    sums[k].mean_cpu_seconds += attempts[k].cpu_seconds;
  }
  return failures;
}

CycleTable averageRuns(const CycleOptions& options, const Outcomes<CycleRun>& outcomes, bool csdp_installed) {
  CycleTable table{.csdp_installed = csdp_installed};
  for (std::size_t first = 0; first < outcomes.size(); first += options.runs) {
    std::array<CycleRow, kMethods.size()> sums;
    sums.fill(settingOfTask(options, first));
    for (const std::optional<CycleRun>& run : std::span(outcomes).subspan(first, options.runs)) {
      if (run) table.failures += addRun(*run, sums);
    }
    for (std::size_t k = 0; k < kMethods.size(); ++k) {
      CycleRow row = sums[k];
      if (row.runs == 0) continue;
      row.method = kMethods[k];
      for (double* sum : {&row.mean_error, &row.optimal_share, &row.mean_cpu_seconds}) {
        *sum /= static_cast<double>(row.runs);
      }
      table.rows.push_back(row);
    }
  }
  return table;
}

void checkCycleOptions(const CycleOptions& options) {
  if (options.runs < 1 || options.runs > CycleOptions::kMostRuns) {
    throw std::invalid_argument("Table 1 takes from 1 to " + countText(CycleOptions::kMostRuns, "run"));
  }
  for (const std::size_t cameras : options.cameras) {
    if (cameras >= 3 && cameras <= CycleOptions::kMostCameras) continue;
    throw std::invalid_argument("Table 1 takes cycles of 3 to " +
                                countText(CycleOptions::kMostCameras, "camera"));
  }
}

/// For each size, the times under each noise.
using TimeCurve = std::map<std::size_t, std::vector<double>>;

void drawTimeCurve(Plot& plot, const TimeCurve& curve, Rgb colour, bool quoted) {
  std::optional<VectorFigure::Point> last;
  for (const auto& [cameras, times] : curve) {
    double mean = 0;
    for (const double seconds : times) mean += seconds / static_cast<double>(times.size());
    const VectorFigure::Point point = plot.at(static_cast<double>(cameras), mean);
    if (last) plot.figure.strokes.push_back({*last, point, colour, quoted ? 1.2 : 2.2, quoted});
    const double half = quoted ? 1.5 : 3;
    plot.figure.boxes.push_back({{point.x - half, point.y - half},
                                 {point.x + half, point.y + half},
                                 colour,
                                 {},
                                 (quoted ? "The paper's: " : "Measured: ") + numberText(mean, 3) + " s"});
    last = point;
  }
}

}  // namespace

CycleTable runCycleTable(const CycleOptions& options, const Progress<CycleTable>& progress,
                         const std::stop_token& stop) {
  checkCycleOptions(options);
  const bool csdp = findCsdp().has_value();
  return runTasks(
      options.cameras.size() * options.noises_rad.size() * options.runs,
      [&](std::size_t task) { return runCycle(options, task, csdp, stop); },
      [&](const Outcomes<CycleRun>& outcomes) { return averageRuns(options, outcomes, csdp); }, progress,
      stop);
}

Table toTable(const CycleTable& results) {
  Table table{{{"cameras", "n"},
               {"noise_rad", "σ (rad)"},
               {"method", "Method"},
               {"runs", "Runs"},
               {"mean_error", "Mean error"},
               {"optimal_share", "Optimal"},
               {"cpu_seconds", "Time (s)"},
               {"paper_method", "Paper's method"},
               {"paper_mean_error", "Paper's error"},
               {"paper_optimal_share", "Paper's optimal"},
               {"paper_seconds", "Paper's time (s)"}}};
  for (const CycleRow& row : results.rows) {
    std::vector<Table::Cell> cells{countCell(row.cameras),
                                   numberCell(row.noise_rad, 4),
                                   {std::string(nameOf(row.method))},
                                   countCell(row.runs),
                                   numberCell(row.mean_error, 2),
                                   shareCell(row.optimal_share),
                                   numberCell(row.mean_cpu_seconds, 3)};
    const std::size_t measured = cells.size();
    if (const std::optional<PaperResult> paper = paperResult(row)) {
      cells.insert(cells.end(), {{paperNameOf(row.method)},
                                 numberCell(paper->mean_error, 3),
                                 shareCell(paper->optimal_share),
                                 numberCell(paper->seconds, 5)});
    }
    for (Table::Cell& cell : std::span(cells).subspan(measured)) cell.quoted = true;
    cells.resize(table.columns.size());
    table.rows.push_back(std::move(cells));
  }
  table.notes = {
      "Synthetic cycles. lm and auto start from random rotations, and bcd from Y = I.",
      "Error: the cost above the lowest that any method found.",
      "Optimal: within the certificate's tolerance of a proven lower bound. Time: one core's processor time.",
      "The paper's figures are quoted from its Table 1: other runs, on another machine, with SeDuMi for "
      "CSDP."};
  if (!results.csdp_installed)
    table.notes.emplace_back("CSDP is left out: the program csdp is not installed.");
  if (results.failures > 0) {
    table.notes.push_back("Left out of the means: " + countText(results.failures, "attempt") +
                          " with no result.");
  }
  return table;
}

VectorFigure toFigure(const CycleTable& results, const Canvas& canvas) {
  Scale x{"Cameras (dashed: the paper's times)", 18, 55, true};
  Scale y{"Mean time (s)", 1e-3, 1, true};
  std::map<Method, TimeCurve> measured;
  std::map<Method, TimeCurve> quoted;
  const auto add = [&y](std::vector<double>& times, double seconds) {
    times.push_back(std::max(seconds, 1e-6));
    y.low = std::min(y.low, times.back() / 1.5);
    y.high = std::max(y.high, times.back() * 1.5);
  };
  for (const CycleRow& row : results.rows) {
    const auto cameras = static_cast<double>(row.cameras);
    add(measured[row.method][row.cameras], row.mean_cpu_seconds);
    if (const auto paper = paperResult(row)) add(quoted[row.method][row.cameras], paper->seconds);
    x.low = std::min(x.low, cameras / 1.1);
    x.high = std::max(x.high, cameras * 1.1);
    x.ticks.push_back({cameras, std::to_string(row.cameras)});
  }
  std::ranges::sort(x.ticks, {}, &Scale::Tick::value);
  std::vector<LegendEntry> legend;
  for (const Method method : kMethods) {
    const std::string name(nameOf(method));
    if (measured[method].empty()) continue;
    legend.push_back({quoted[method].empty() ? name : name + " (paper: " + paperNameOf(method) + ")",
                      curveColourOf(method)});
  }
  Plot plot(canvas, std::move(x), std::move(y), legend);
  for (const Method method : kMethods) {
    drawTimeCurve(plot, quoted[method], curveColourOf(method), true);
    drawTimeCurve(plot, measured[method], curveColourOf(method), false);
  }
  return std::move(plot.figure);
}

}  // namespace rotascope::experiments
