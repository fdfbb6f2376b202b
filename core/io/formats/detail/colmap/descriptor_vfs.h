#pragma once

namespace rotascope::io {

/// The name of an SQLite file system whose database is an open descriptor, named by its number. SQLite's own
/// need a name in a folder, which a killed process would leave behind. It takes no locks, and its journals
/// are temporary files.
const char* descriptorVfs();

}  // namespace rotascope::io
