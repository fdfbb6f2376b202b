#pragma once

#include <QObject>
#include <QTest>
#include <cmath>
#include <filesystem>
#include <memory>
#include <string_view>

namespace rotascope::test {

using TestFactory = std::unique_ptr<QObject> (*)();

/// Makes a test class runnable under the stem of its source file's name.
bool registerTest(std::string_view source_file, TestFactory factory);

/// Runs the test named by the first argument, passing the rest to Qt Test. Returns the exit status.
int runNamedTest(int argc, char** argv);

/// A file in tests/inputs.
std::filesystem::path inputFile(std::string_view name);

/// A file of the public data sets: in ROTASCOPE_DATA, or else in ../shared/data.
std::filesystem::path dataFile(std::string_view name);

/// Whether the public data sets are there. If not, the run ends as skipped, or as failed under
/// ROTASCOPE_REQUIRE_DATA.
bool dataAvailable();

QByteArray describeDifference(const char* expression, double actual, double expected, double tolerance);

}  // namespace rotascope::test

#define ROTASCOPE_TEST(Class)                                        \
  const bool k##Class##Registered = ::rotascope::test::registerTest( \
      __FILE__, []() -> std::unique_ptr<QObject> { return std::make_unique<Class>(); })

#define SKIP_WITHOUT_DATA() \
  if (!::rotascope::test::dataAvailable()) QSKIP("the public data sets are absent")

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SKIP_UNDER_SANITIZERS() QSKIP("sanitizers end the program when memory runs out")
#else
#define SKIP_UNDER_SANITIZERS()
#endif

/// Fails on NaN too.
#define VERIFY_NEAR(actual, expected, tolerance)                                                          \
  do {                                                                                                    \
    const double near_actual = (actual);                                                                  \
    const double near_expected = (expected);                                                              \
    const double near_tolerance = (tolerance);                                                            \
    QVERIFY2(std::abs(near_actual - near_expected) <= near_tolerance,                                     \
             ::rotascope::test::describeDifference(#actual, near_actual, near_expected, near_tolerance)); \
  } while (false)
