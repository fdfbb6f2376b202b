#include "tests/support/harness.h"

#include <iostream>
#include <map>
#include <string>

namespace rotascope::test {
namespace {

constexpr int kSkippedStatus = 77;
bool data_was_missed = false;

std::map<std::string, TestFactory>& registry() {
  static std::map<std::string, TestFactory> tests;
  return tests;
}

}  // namespace

bool registerTest(std::string_view source_file, TestFactory factory) {
  return registry().emplace(std::filesystem::path(source_file).stem().string(), factory).second;
}

int runNamedTest(int argc, char** argv) {
  const auto found = argc > 1 ? registry().find(argv[1]) : registry().end();
  if (found == registry().end()) {
    std::cerr << "usage: " << argv[0] << " TEST [Qt Test arguments]\n";
    for (const auto& [name, factory] : registry()) std::cerr << "  " << name << '\n';
    return 2;
  }
  if (QTest::qExec(found->second().get(), argc - 1, argv + 1) != 0) return 1;
  if (!data_was_missed) return 0;
  return qEnvironmentVariableIsSet("ROTASCOPE_REQUIRE_DATA") ? 1 : kSkippedStatus;
}

std::filesystem::path inputFile(std::string_view name) {
  return std::filesystem::path(ROTASCOPE_SOURCE_DIR) / "tests/inputs" / name;
}

std::filesystem::path dataFile(std::string_view name) {
  const QString folder = qEnvironmentVariable("ROTASCOPE_DATA", ROTASCOPE_SOURCE_DIR "/../shared/data");
  return (std::filesystem::path(folder.toStdString()) / name).lexically_normal();
}

bool dataAvailable() {
  const bool available = std::filesystem::is_directory(dataFile("sfm"));
  data_was_missed |= !available;
  return available;
}

QByteArray describeDifference(const char* expression, double actual, double expected, double tolerance) {
  return QString::asprintf("%s is %.12g, expected %.12g within %.3g", expression, actual, expected, tolerance)
      .toUtf8();
}

}  // namespace rotascope::test
