#pragma once

namespace rotascope::ui {

class JobPool;

/// Limits the program to the memory that is free, and its jobs to somewhat less. So a job that is too large
/// fails with a message, while the window still has room to draw: Qt and OpenGL do not survive a refusal.
/// Throws std::runtime_error if the user's own limit leaves no such room.
void keepWithinFreeMemory(JobPool& jobs);

}  // namespace rotascope::ui
