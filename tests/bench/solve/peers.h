#pragma once

#include <filesystem>

#include "rotascope/graph/camera_graph.h"

namespace rotascope::bench {

struct PeerResult {
  double seconds = 0;
  double cost = 0;
};

/// Ceres on the chordal residuals, from `start`. A local method: it proves nothing.
PeerResult solveWithCeres(const CameraGraph& graph, const Rotations& start);

/// CHOLMOD's ordering and one supernodal factorisation of Λ − R̃ + ηI, at an optimum found elsewhere.
double cholmodCertificateSeconds(const CameraGraph& graph, const Rotations& optimum);

/// CSDP on the relaxation of a graph file, with its working files in `folder`.
PeerResult solveWithCsdp(const std::filesystem::path& file, const std::filesystem::path& folder);

}  // namespace rotascope::bench
