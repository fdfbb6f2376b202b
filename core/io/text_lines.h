#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <stop_token>
#include <string_view>

namespace rotascope::io {

/// Passes every line of a text file to `take`, as UTF-8 and without its line end, empty lines and comments
/// too. It accepts the encodings that the loaders do. Throws InputError and Cancelled.
void readTextLines(const std::filesystem::path& file, std::size_t most_line_bytes,
                   const std::function<void(std::string_view)>& take, const std::stop_token& stop);

}  // namespace rotascope::io
