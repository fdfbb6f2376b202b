#pragma once

namespace rotascope::ui {

// The program's allocator refuses a job the memory that is not free, or that the user's `ulimit` would not
// leave beside room to draw. So a job that is too large fails with a message. Nothing else is ever refused,
// and the process sets no limit on itself: Qt and OpenGL do not survive a refusal, and a graphics driver maps
// far more than it uses.

/// Throws std::runtime_error if the user's own limit leaves no room to draw.
void prepareForMemoryLimits();

}  // namespace rotascope::ui
