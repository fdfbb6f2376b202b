#include "rotascope/io/detail/byte_input.h"

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <new>
#include <system_error>
#include <utility>

#include "rotascope/io/detail/fault.h"

namespace rotascope::io {
namespace {

/// Throws a Fault if `packed` bytes that gave `unpacked` ones are beyond the limits.
void checkUnpackedSize(std::uint64_t packed, std::uint64_t unpacked, const LoadLimits& limits) {
  requireUnpackable("the file", unpacked, limits);
  if (unpacked > limits.unpacked_bytes_at_any_ratio && unpacked / limits.unpack_ratio > packed) {
    throw Fault("unpacks to more than the limit of " + std::to_string(limits.unpack_ratio) +
                " times its size");
  }
}

}  // namespace

ByteInput::ByteInput(std::filesystem::path path, const LoadJob& job)
    : path_(std::move(path)), job_(job), file_(path_, std::ios::binary) {
  if (!file_) throw InputError(path_, "cannot be opened: " + std::generic_category().message(errno));
  job.opened_files.push_back(path_);
  std::error_code has_no_size;
  const std::uint64_t size = std::filesystem::file_size(path_, has_no_size);
  if (!has_no_size && size > 0) file_bytes_ = size;

  constexpr std::string_view kGzipSignature = "\x1f\x8b\x08";
  std::string start(kGzipSignature.size(), '\0');
  start.resize(readFile(start));
  peeked_ = start;
  if (start != kGzipSignature) return;
  auto inflater = std::make_unique<z_stream>();
  if (inflateInit2(inflater.get(), 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  inflater_ = std::move(inflater);
}

ByteInput::~ByteInput() {
  if (inflater_) inflateEnd(inflater_.get());
}

std::size_t ByteInput::read(std::span<char> bytes) {
  std::optional<double> fraction;
  if (file_bytes_) fraction = std::min(1.0, static_cast<double>(bytes_read_) / *file_bytes_);
  job_.report("Reading", fraction);
  return inflater_ ? unpack(bytes) : readFile(bytes);
}

std::size_t ByteInput::readFile(std::span<char> bytes) {
  const std::size_t copied = peeked_.copy(bytes.data(), bytes.size());
  peeked_.erase(0, copied);
  file_.read(bytes.data() + copied, static_cast<std::streamsize>(bytes.size() - copied));
  if (file_.bad()) throw InputError(path_, "cannot be read: " + std::generic_category().message(errno));
  bytes_read_ += file_.gcount();
  return copied + file_.gcount();
}

std::size_t ByteInput::unpack(std::span<char> bytes) {
  z_stream& stream = *inflater_;
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = bytes.size();
  while (stream.avail_out > 0) {
    if (stream.avail_in == 0) {
      throwIfStopped(job_.stop);
      packed_.resize(std::size_t{1} << 16);
      stream.next_in = reinterpret_cast<Bytef*>(packed_.data());
      stream.avail_in = readFile(packed_);
      if (stream.avail_in == 0 && !inside_member_) break;
    }
    // Members may follow one another, and archives pad them with zeros.
    if (!inside_member_ && *stream.next_in == 0) {
      ++stream.next_in;
      --stream.avail_in;
      continue;
    }
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_BUF_ERROR) throw InputError(path_, "the gzip data is cut off");
    if (status != Z_OK && status != Z_STREAM_END) throw InputError(path_, "the gzip data is damaged");
    inside_member_ = status == Z_OK;
    if (!inside_member_) inflateReset(&stream);
  }
  const std::size_t filled = bytes.size() - stream.avail_out;
  bytes_unpacked_ += filled;
  try {
    checkUnpackedSize(bytes_read_, bytes_unpacked_, job_.options.limits);
  } catch (const Fault& fault) {
    throw InputError(path_, fault.what());
  }
  return filled;
}

}  // namespace rotascope::io
