// bench_robust DATA [TABLE]. ROTASCOPE_BENCH_SEED sets the first seed, for figures that nothing was tuned on.

#include <cstdio>
#include <cstdlib>
#include <string>

#include "tests/bench/robust/tables.h"
#include "tests/bench/support/measure.h"

int main(int argc, char** argv) {
  using namespace rotascope::bench;
  struct NamedTable {
    std::string_view name;
    void (*print)(const std::filesystem::path&, std::uint64_t);
    bool needs_data = true;
  };
  const std::string_view chosen = argc > 2 ? argv[2] : "";
  return runBenchmark(argc > 1 ? argv[1] : "", [&](const std::filesystem::path& data) {
    const char* seed = std::getenv("ROTASCOPE_BENCH_SEED");
    for (const NamedTable& table : {NamedTable{"one", printOneFalseLoop},
                                    {"many", printManyFalseLoops},
                                    {"real", printRealScenes},
                                    {"public", printCleanPublicGraphs},
                                    {"outliers", printSyntheticOutliers, false},
                                    {"clean", printSyntheticClean, false},
                                    {"scale", printAtScale, false}}) {
      if ((!chosen.empty() && chosen != table.name) ||
          (table.needs_data && !std::filesystem::is_directory(data)))
        continue;
      table.print(data, seed != nullptr ? std::stoull(seed) : 1);
      std::puts("");
    }
  });
}
