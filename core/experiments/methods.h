#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>

#include "rotascope/solvers/solve.h"

namespace rotascope::experiments {

/// What the paper's tables compare. CSDP stands in for its SeDuMi.
enum class Method { Lm, Bcd, Auto, Csdp };

inline constexpr std::array kMethods{Method::Lm, Method::Bcd, Method::Auto, Method::Csdp};

/// "lm", "bcd", "auto" or "csdp".
std::string_view nameOf(Method method);

/// One run of one method.
struct Attempt {
  /// Of the rotations that it found.
  double cost = 0;
  /// Processor time, which other work on the machine does not lengthen. Ours includes the certificate, and
  /// CSDP's the reading and writing of its files.
  double cpu_seconds = 0;
  /// Empty for CSDP.
  std::optional<Certificate> certificate;
  /// Why the method did not finish, in a few words; empty if it did.
  std::string failure;
};

/// CSDP takes only the time limit from the options. The time is that of the calling thread, so call this
/// from a task of parallelFor(), where a solver uses no other. Throws Cancelled.
Attempt attempt(Method method, const CameraGraph& graph, SolveOptions options, const std::stop_token& stop);

/// The program `csdp` on the PATH, if it is there.
std::optional<std::filesystem::path> findCsdp();

/// Solves the relaxation by CSDP, on one thread and in a temporary folder, and rounds its Y to rotations.
/// Throws Cancelled.
Attempt attemptCsdp(const CameraGraph& graph, std::optional<double> time_limit_seconds,
                    const std::stop_token& stop);

}  // namespace rotascope::experiments
