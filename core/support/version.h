#pragma once

#include <string_view>

namespace rotascope {

/// The release, as MAJOR.MINOR.PATCH.
std::string_view version();

}  // namespace rotascope
