#include "rotascope/experiments/file_table.h"

#include <algorithm>
#include <stdexcept>

#include "rotascope/io/text.h"
#include "rotascope/scene/wording.h"

namespace rotascope::experiments {
namespace {

struct PaperScene {
  const char* name;
  std::size_t cameras;
  double algorithm_1_seconds;
  double sedumi_seconds;
  double max_residual_deg;
  double alpha_max_deg;
};

/// Table 2 of the paper, whose text says that strong duality holds on all five.
constexpr std::array kPaperScenes{
    PaperScene{"Gustavus", 57, 3.25, 8.28, 6.33, 8.89},
    PaperScene{"Sphinx", 70, 3.87, 14.40, 6.14, 12.13},
    PaperScene{"Alcatraz", 133, 12.73, 117.19, 7.68, 43.15},
    PaperScene{"Pumpkin", 209, 9.23, 688.65, 8.63, 3.59},
    PaperScene{"Buddha", 322, 16.71, 1765.72, 7.29, 14.01},
};

std::string nameOfRow(const FileRow& row) {
  return io::asUtf8((row.file.has_filename() ? row.file : row.file.parent_path()).filename().string());
}

FileFigures figuresOf(const CameraGraph& graph, SolveOptions options, const std::stop_token& stop) {
  options.check_data = false;
  const Solution solution = solve(graph, options, {}, stop);
  throwIfStopped(stop);
  const Analysis analysis = analyse(graph, solution.world_from_camera, solution.certificate, stop);
  const ComponentAnalysis& largest = analysis.components.front();
  const bool holds = solution.certificate.status == Status::Certified &&
                     std::ranges::all_of(analysis.components, &ComponentAnalysis::withinAlphaMax);
  return {graph.cameraCount(),
          graph.edgeCount(),
          solution.certificate,
          analysis.max_residual_rad,
          largest.alpha_max_rad,
          largest.alpha_sharp_rad,
          holds};
}

/// A method that fails once is not tried again.
Attempt meanAttempt(Method method, const CameraGraph& graph, const SolveOptions& options, std::size_t runs,
                    const std::stop_token& stop) {
  Attempt last;
  double seconds = 0;
  for (std::size_t run = 0; run < runs && last.failure.empty(); ++run) {
    last = attempt(method, graph, options, stop);
    seconds += last.cpu_seconds;
  }
  last.cpu_seconds = seconds / static_cast<double>(runs);
  if (last.failure.empty() && last.certificate && last.certificate->status == Status::NotCertified) {
    last.failure = "no proof";
  }
  return last;
}

/// Fills in the table's last row.
void measureFile(FileTable& table, const FileOptions& options, const Progress<FileTable>& progress,
                 const std::stop_token& stop) {
  FileRow& row = table.rows.back();
  const SolveOptions solve_options{.seed = options.seed, .time_limit_seconds = options.time_limit_seconds};
  LoadedScene loaded = loadScene(row.file, options.load, {}, stop);
  if (loaded.convention) loaded.warnings.push_back(loaded.convention->message());
  for (const std::string& warning : loaded.warnings) row.warnings.push_back(nameOfRow(row) + ": " + warning);
  row.input_files = loaded.scene.input_files;
  const CameraGraph& graph = loaded.scene.graph;
  row.figures = figuresOf(graph, solve_options, stop);
  const auto time_method = [&](std::size_t k) {
    return meanAttempt(kFileMethods[k], graph, solve_options, options.runs, stop);
  };
  const auto record = [&](const Outcomes<Attempt>& timings) {
    std::ranges::copy(timings, row.timings.begin());
    return table;
  };
  runTasks(kFileMethods.size() - (options.with_csdp ? 0 : 1), time_method, record, progress, stop);
}

std::vector<Table::Cell> cellsOfFile(const FileRow& row, const FileFigures& figures) {
  std::vector<Table::Cell> cells{
      {nameOfRow(row)}, {"measured"}, countCell(figures.cameras), countCell(figures.edges)};
  for (const std::optional<Attempt>& timing : row.timings) {
    cells.push_back(!timing                   ? Table::Cell()
                    : timing->failure.empty() ? numberCell(timing->cpu_seconds, 3)
                                              : Table::Cell{timing->failure});
  }
  const Status status = figures.certificate.status;
  cells.insert(cells.end(), {angleCell(figures.max_residual_rad),
                             angleCell(figures.alpha_max_rad),
                             angleCell(figures.alpha_sharp_rad),
                             holdsCell(figures.theorem_holds),
                             {status == Status::Certified    ? "holds"
                              : status == Status::DualityGap ? "duality gap"
                                                             : "no proof"}});
  return cells;
}

std::vector<Table::Cell> cellsOfPaperScene(const PaperScene& scene) {
  const auto degrees = [](double value) { return Table::Cell{degreesText(toRadians(value)), value}; };
  return {{scene.name},
          {"the paper's"},
          countCell(scene.cameras),
          {},
          {},
          numberCell(scene.algorithm_1_seconds, 6),
          numberCell(scene.sedumi_seconds, 6),
          degrees(scene.max_residual_deg),
          degrees(scene.alpha_max_deg),
          {},
          holdsCell(scene.max_residual_deg <= scene.alpha_max_deg),
          holdsCell(true)};
}

}  // namespace

FileTable runFileTable(const FileOptions& options, const Progress<FileTable>& progress,
                       const std::stop_token& stop) {
  if (options.runs < 1 || options.runs > FileOptions::kMostRuns) {
    throw std::invalid_argument("Table 2 takes from 1 to " + countText(FileOptions::kMostRuns, "run"));
  }
  FileTable table;
  const auto report = [&](const FileTable& so_far, double share_of_file) {
    const auto done = static_cast<double>(so_far.rows.size() - 1) + share_of_file;
    if (progress) progress(so_far, done / static_cast<double>(options.files.size()));
  };
  for (const std::filesystem::path& file : options.files) {
    if (stop.stop_requested()) break;
    table.rows.push_back({file});
    try {
      measureFile(table, options, report, stop);
    } catch (const InputError& error) {
      table.rows.back().error = error.what();
    } catch (const Cancelled&) {
      table.rows.pop_back();
      break;
    }
    report(table, 1);
  }
  return table;
}

Table toTable(const FileTable& results) {
  Table table{{{"scene", "Scene"},
               {"source", "Source"},
               {"cameras", "n"},
               {"edges", "Edges"},
               {"auto_seconds", "auto (s)"},
               {"bcd_seconds", "bcd (s)"},
               {"sdp_seconds", "SDP (s)"},
               {"max_residual_deg", "Largest residual"},
               {"alpha_max_deg", "α_max"},
               {"alpha_sharp_deg", "α_sharp"},
               {"theorem", "Theorem 4.1"},
               {"certificate", "Certificate"}}};
  table.notes = {
      "Unit weights. Times are one core's processor time. SDP is CSDP in measured rows.",
      "The paper's rows are quoted from its Table 2: other graphs, on another machine, with SeDuMi."};
  for (const FileRow& row : results.rows) {
    if (row.figures) {
      table.rows.push_back(cellsOfFile(row, *row.figures));
    } else {
      table.rows.push_back({{nameOfRow(row)}, {"not read"}});
      table.rows.back().resize(table.columns.size());
    }
  }
  for (const PaperScene& scene : kPaperScenes) {
    for (Table::Cell& cell : table.rows.emplace_back(cellsOfPaperScene(scene))) cell.quoted = true;
  }
  return table;
}

VectorFigure toFigure(const FileTable& results, const Canvas& canvas) {
  constexpr double kLeastDeg = 1e-6;
  const std::array legend{LegendEntry{"largest residual", kOrange}, LegendEntry{"α_max", kBlue},
                          LegendEntry{"α_sharp", kSky}};
  Scale x{"Angle (°)", 0.5, 200, true};
  Scale y;
  std::vector<std::array<double, 3>> angles_deg;
  // The first file goes on top.
  for (auto row = results.rows.rbegin(); row != results.rows.rend(); ++row) {
    const std::optional<FileFigures>& figures = row->figures;
    if (!figures) continue;
    y.ticks.push_back({static_cast<double>(angles_deg.size()) + 0.5, nameOfRow(*row)});
    angles_deg.push_back({figures->max_residual_rad, figures->alpha_max_rad, figures->alpha_sharp_rad});
    for (double& angle : angles_deg.back()) angle = std::max(toDegrees(angle), kLeastDeg);
    x.low = std::min(x.low, std::ranges::min(angles_deg.back()) / 2);
  }
  y.high = std::max(static_cast<double>(angles_deg.size()), 1.0);
  Plot plot(canvas, x, y, legend);
  for (std::size_t file = 0; file < angles_deg.size(); ++file) {
    for (std::size_t k = 0; k < legend.size(); ++k) {
      const double top = static_cast<double>(file) + 0.86 - 0.24 * static_cast<double>(k);
      const double angle_deg = angles_deg[file][k];
      plot.figure.boxes.push_back({plot.at(x.low, top),
                                   plot.at(angle_deg, top - 0.23),
                                   legend[k].colour,
                                   {},
                                   legend[k].text + " " + degreesText(toRadians(angle_deg))});
    }
  }
  return std::move(plot.figure);
}

}  // namespace rotascope::experiments
