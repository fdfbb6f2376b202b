#pragma once

#include <optional>
#include <stop_token>
#include <string_view>

#include "rotascope/io/detail/fault.h"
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

  /// Every file that has been opened so far, in order.
  mutable std::vector<std::filesystem::path> opened_files;

  /// Throws Cancelled.
  void report(std::string_view stage, std::optional<double> fraction = std::nullopt) const {
    throwIfStopped(stop);
    if (progress) progress(stage, fraction);
  }
};

/// Throws a Fault if compressed data would unpack beyond the limit. `subject` names them.
inline void requireUnpackable(const std::string& subject, double bytes, const LoadLimits& limits) {
  if (bytes > limits.unpacked_bytes)
    throw Fault(subject + " unpacks to more than the limit of " + std::to_string(limits.unpacked_bytes) +
                " bytes");
}

}  // namespace rotascope::io
