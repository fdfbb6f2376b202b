#include <QCoreApplication>

#include "tests/support/harness.h"

int main(int argc, char** argv) {
  const QCoreApplication application(argc, argv);
  return rotascope::test::runNamedTest(argc, argv);
}
