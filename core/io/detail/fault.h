#pragma once

#include <stdexcept>
#include <string>

namespace rotascope::io {

/// The cause of an InputError, thrown by code that does not know which file and line it is looking at.
/// TextInput::blame() adds them.
class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// For files without lines: a Fault from `work` gets "PLACE: " in front, where `place()` gives the words.
template <typename Place, typename Work>
void atPlace(const Place& place, const Work& work) {
  try {
    work();
  } catch (const Fault& fault) {
    throw Fault(place() + ": " + fault.what());
  }
}

}  // namespace rotascope::io
