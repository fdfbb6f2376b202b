#include "app/window/arguments.h"

#include <unistd.h>

#include <QCommandLineParser>
#include <QCoreApplication>
#include <QFileInfo>
#include <QRegularExpression>
#include <stdexcept>

#include "rotascope/support/names.h"
#include "rotascope/support/version.h"
#include "ui/shell/file_opener.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

void require(bool condition, const QString& complaint) {
  if (!condition) throw std::invalid_argument(complaint.toStdString());
}

}  // namespace

SolveSettings Arguments::applyTo(SolveSettings settings) const {
  if (!solver.empty()) settings.solver = solver;
  settings.robust = settings.robust || robust;
  return settings;
}

Arguments parseArguments(int argc, char** argv) {
  const QCoreApplication application(argc, argv);
  QCoreApplication::setApplicationName("rotascope");
  QCoreApplication::setApplicationVersion(toQString(version()));
  QCommandLineParser parser;
  parser.setApplicationDescription("Certifiable rotation averaging, in a window. See also rotascope-cli.");
  parser.addPositionalArgument("FILE",
                               "A camera graph, a project or a lesson; - reads a project from standard "
                               "input. Without a file, an example opens.",
                               "[FILE]");
  parser.addOptions(
      {{{"h", "help"}, "Show this help."},
       {"version", "Show the version."},
       {"example", "Open a synthetic example: " + toQString(namesText(examples())) + ".", "NAME"},
       {"solver", "Solve with one of: " + toQString(namesText(solvers())) + ".", "S"},
       {"robust", "Reject outliers."},
       {"screenshot", "Solve, save the whole window and exit. Saved settings are neither read nor changed.",
        "OUT.png"},
       {"size", "The window's size, such as 1280x720.", "WxH"},
       {"panel", "Also show a panel, such as inspector, edges or solver. May be repeated.", "ID"},
       {"images", "The folder of the cameras' photographs.", "DIR"},
       {"select", "Select a camera or an edge by ids or names, such as 15 or 15-34.", "WHAT"},
       {"dark", "Switch to the dark theme."}});
  const bool parsed = parser.parse(QCoreApplication::arguments());
  require(parsed, parser.errorText());
  if (parser.isSet("help")) parser.showHelp();
  if (parser.isSet("version")) parser.showVersion();

  const QStringList files = parser.positionalArguments();
  require(files.size() + (parser.isSet("example") ? 1 : 0) <= 1, "give one file or one example");
  require(!files.contains(QString()) && !parser.values("screenshot").contains(QString()),
          "a file name is empty");
  require(!files.contains(kStandardInput) || isatty(STDIN_FILENO) == 0,
          "standard input is a terminal; - expects a project there, as in: rotascope - < work.rotascope");
  Arguments arguments{.file = files.value(0),
                      .screenshot = parser.value("screenshot"),
                      .panels = parser.values("panel"),
                      .dark = parser.isSet("dark"),
                      .images = parser.value("images"),
                      .select = parser.value("select")};
  require(!parser.isSet("images") || QFileInfo(arguments.images).isDir(),
          "--images: \"" + arguments.images + "\" is not a folder");
  require(!parser.isSet("select") || !arguments.select.isEmpty(),
          "--select takes a camera or an edge, such as 15 or 15-34");
  if (files.isEmpty()) {
    arguments.example =
        parser.isSet("example") ? &exampleNamed(parser.value("example").toStdString()) : examples().data();
  }
  if (parser.isSet("solver")) arguments.solver = solverNamed(parser.value("solver").toStdString()).name;
  arguments.robust = parser.isSet("robust");
  if (parser.isSet("size")) {
    const auto match = QRegularExpression(R"(^([1-9]\d{2,3})x([1-9]\d{2,3})$)").match(parser.value("size"));
    require(match.hasMatch(), "--size takes a width and a height from 100 to 9999, such as 1280x720");
    arguments.size = QSize(match.captured(1).toInt(), match.captured(2).toInt());
  }
  return arguments;
}

}  // namespace rotascope::ui
