#pragma once

#include <array>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/detail/poses.h"

namespace rotascope::io {

enum class Dialect { G2o, Toro };

/// Where the six values of an EDGE_SE2 go in an Information.
constexpr std::array<std::size_t, 6> kPlanarInformation{informationIndex(0, 0), informationIndex(0, 1),
                                                        informationIndex(0, 5), informationIndex(1, 1),
                                                        informationIndex(1, 5), informationIndex(5, 5)};

bool isPoseGraph(const Sample& sample, Dialect dialect);

/// Reads the records of both dialects.
void readPoseGraph(const Reading& reading);

}  // namespace rotascope::io
