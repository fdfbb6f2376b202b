#include "rotascope/io/errors.h"

#include <utility>

#include "rotascope/io/text.h"

namespace rotascope {

InputError::InputError(std::filesystem::path file, std::optional<std::size_t> line, std::string cause)
    : std::runtime_error(io::asUtf8(file.string()) + (line ? ":" + std::to_string(*line) : "") + ": " +
                         cause),
      file_(std::move(file)),
      line_(line),
      cause_(std::move(cause)) {}

InputError::InputError(std::filesystem::path file, std::string cause)
    : InputError(std::move(file), std::nullopt, std::move(cause)) {}

OutputError::OutputError(const std::filesystem::path& file, const std::string& cause)
    : std::runtime_error(io::asUtf8(file.string()) + ": " + cause) {}

}  // namespace rotascope
