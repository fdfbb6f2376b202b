#include "rotascope/support/version.h"

namespace rotascope {

std::string_view version() {
  return ROTASCOPE_VERSION;
}

}  // namespace rotascope
