// A program written against releases 1.0 and 1.1. Each file states the declarations of one folder of 1.0's
// public headers, or what 1.1 added, and then calls them with their default arguments left out.
#include <rotascope/support/cancellation.h>
#include <rotascope/support/factor_limits.h>
#include <rotascope/support/version.h>

#include "declarations.h"

namespace release_1_0 {
namespace {

void checkSupport() {
  using namespace rotascope;
  static_assert(std::is_convertible_v<Cancelled*, std::exception*>);
  function<void(const std::stop_token&)>(throwIfStopped);
  std::stop_source source;
  throwIfStopped(source.get_token());
  source.request_stop();
  checkThrows<Cancelled>([&] { throwIfStopped(source.get_token()); });

  aggregate(member<double>(&FactorLimits::max_bytes, 3e9), member<double>(&FactorLimits::max_flops, 2e12));

  function<std::string_view()>(version);
  check(version().find('.') < version().rfind('.'));
}

}  // namespace
}  // namespace release_1_0

int main() {
  using namespace release_1_0;
  try {
    for (const auto folder : {checkSupport, checkGeometry, checkGraph, checkDuality, checkSolvers, checkScene,
                              checkInputAndOutput, checkSynthesis, release_1_1::checkAdditions}) {
      folder();
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "in its release nothing threw this: %s\n", error.what());
    return 1;
  }
  return failures == 0 ? 0 : 1;
}
