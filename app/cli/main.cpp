#include <array>
#include <iostream>
#include <map>
#include <new>

#include "app/cli/command.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/memory.h"
#include "rotascope/support/names.h"
#include "rotascope/support/version.h"

namespace rotascope::cli {
namespace {

struct Command {
  const char* name;
  const char* summary;
  Action (*declare)(CLI::App&);
};

constexpr std::array kCommands{
    Command{"solve", "Find the best rotations, try to prove them optimal, and explain", declareSolve},
    Command{"certify", "Judge given rotations without moving them", declareCertify},
    Command{"info", "Describe a graph without solving it", declareInfo},
    Command{"synth", "Generate a synthetic scene", declareSynth},
    Command{"convert", "Write a file in another format", declareConvert},
    Command{"reproduce", "Run the paper's experiments, a phase diagram or random restarts", declareReproduce},
};

Exit run(int argc, char** argv, Console& console) {
  CLI::App app("Certifiable rotation averaging.", "rotascope-cli");
  app.set_version_flag("--version", std::string("rotascope-cli ").append(version()));
  app.footer(
      "Exit status: 0 done (for solve and certify: certified), 1 not certified, 2 bad usage or input.\n"
      "rotascope-cli COMMAND --help lists a command's options.");
  app.require_subcommand(0, 1);
  std::map<const CLI::App*, Action> actions;
  for (const Command& command : kCommands) {
    CLI::App* subcommand = app.add_subcommand(command.name, command.summary)->footer("");
    actions[subcommand] = command.declare(*subcommand);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty() && argc > 1 && argv[1][0] != '-') {
      throw std::invalid_argument("there is no command \"" + std::string(argv[1]) + "\"; the commands are " +
                                  namesText(kCommands) + ", as in: rotascope-cli solve FILE");
    }
    return app.exit(error) == 0 ? Exit::Done : Exit::BadInput;
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return Exit::BadInput;
  }
  return actions.at(app.get_subcommands().front())(console);
}

}  // namespace
}  // namespace rotascope::cli

int main(int argc, char** argv) {
  using rotascope::cli::Exit;
  rotascope::limitToFreeMemory();
  rotascope::tuneAllocatorForBatchWork();
  rotascope::cli::Console console;
  Exit status = Exit::BadInput;
  try {
    status = rotascope::cli::run(argc, argv, console);
  } catch (const rotascope::Cancelled&) {
    console.error("interrupted before there was a result");
    status = Exit::NotCertified;
  } catch (const std::bad_alloc&) {
    console.error("out of memory");
  } catch (const std::exception& error) {
    console.error(error.what());
  }
  return static_cast<int>(status);
}
