#pragma once

#include <optional>
#include <stop_token>
#include <string_view>

#include "rotascope/io/load.h"
#include "rotascope/support/cancellation.h"

namespace rotascope::io {

/// What the caller of a loader passed in.
struct LoadJob {
  const LoadOptions& options;
  const LoadProgress& progress;
  std::stop_token stop;
  /// Whether a file need not hold measurements. See loadPairs().
  bool accepts_bare_pairs = false;

  /// Throws Cancelled.
  void report(std::string_view stage, std::optional<double> fraction = std::nullopt) const {
    throwIfStopped(stop);
    if (progress) progress(stage, fraction);
  }
};

}  // namespace rotascope::io
