#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "rotascope/duality/certificate.h"
#include "rotascope/scene/scene.h"

namespace rotascope {

// Pieces of the sentences that reports, findings and edits are written in. The same in every locale.

/// Rounded to significant digits, as printf's %g.
std::string numberText(double value, int digits = 4);

/// As in "8.86°" or "0.000887°": two decimals from 1°, three significant digits below.
std::string degreesText(double angle_rad);

/// As in "0.125 m". Files do not name their unit, but nearly all use metres.
std::string lengthText(double length_m);

/// As in "20,297".
std::string groupedText(std::size_t count);

/// As in "1 edge" or "20,297 edges".
std::string countText(std::size_t count, std::string_view noun);

/// What follows "proven by".
std::string_view proofText(Proof proof, bool of_poses = false);

/// The columns that UTF-8 text takes in a fixed-width font.
std::size_t columnsOf(std::string_view text);

/// As in "15–34", or "a.jpg – b.jpg".
std::string pairText(const Scene& scene, CameraIndex i, CameraIndex j);
std::string edgeText(const Scene& scene, EdgeIndex edge);

/// As in "a, b and c", or "a, b and 7 more" where `total` exceeds the items given.
std::string listText(std::span<const std::string> items, std::size_t total);

/// The first few cameras or edges, as listText() joins them.
std::string camerasText(const Scene& scene, std::span<const CameraIndex> cameras, std::size_t most = 8);
std::string edgesText(const Scene& scene, std::span<const EdgeIndex> edges, std::size_t most = 4);

}  // namespace rotascope
