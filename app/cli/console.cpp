#include "app/cli/console.h"

#include <pthread.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <stdexcept>

#include "rotascope/report/text.h"

namespace rotascope::cli {
namespace {

constexpr std::string_view kClearLine = "\r\x1b[K";

sigset_t interruptSignal() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  return signals;
}

}  // namespace

Console::Console() : shows_progress_(isatty(STDERR_FILENO) != 0) {
  // A thread takes the signal, since a handler could not safely request a stop.
  const sigset_t signals = interruptSignal();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  watcher_ = std::jthread([this](const std::stop_token& done) { watch(done); });
}

void Console::watch(const std::stop_token& done) {
  const sigset_t signals = interruptSignal();
  const std::stop_callback wake(done, [self = pthread_self()] { pthread_kill(self, SIGINT); });
  constexpr timespec kTick{.tv_sec = 0, .tv_nsec = 100'000'000};
  // Some senders, such as timeout(1), signal both the process and its group.
  constexpr double kEchoSeconds = 0.2;
  Stopwatch since_interrupt;
  while (true) {
    const bool signalled = sigtimedwait(&signals, nullptr, &kTick) == SIGINT;
    if (done.stop_requested()) break;
    if (signalled && interrupt_.request_stop()) {
      since_interrupt = {};
    } else if (signalled && since_interrupt.seconds() > kEchoSeconds) {
      std::signal(SIGINT, SIG_DFL);
      pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
      std::raise(SIGINT);
    }
    drawProgress();
  }
  const std::scoped_lock lock(mutex_);
  endProgress();
}

void Console::progress(std::string_view text) {
  if (!shows_progress_) return;
  const std::scoped_lock lock(mutex_);
  if (progress_.empty()) since_progress_began_ = {};
  progress_ = printable(text);
}

void Console::drawProgress() {
  const std::scoped_lock lock(mutex_);
  const double seconds = since_progress_began_.seconds();
  if (progress_.empty() || seconds < 0.3) return;
  std::string line = std::to_string(static_cast<long>(seconds)) + " s  " +
                     (interrupt_.stop_requested() ? "Stopping (Ctrl-C again quits)" : progress_);
  // A line that wraps could not be cleared.
  winsize size{};
  std::size_t room = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col - 1 : 79;
  if (line.size() > room) {
    while (room > 0 && (line[room] & 0xC0) == 0x80) --room;
    line.resize(room);
  }
  std::cerr << std::string(kClearLine) + line;
  progress_drawn_ = true;
}

void Console::endProgress() {
  if (progress_drawn_) std::cerr << kClearLine;
  progress_drawn_ = false;
  progress_.clear();
}

JsonStyle Console::jsonStyle() {
  return isatty(STDOUT_FILENO) != 0 ? JsonStyle::Indented : JsonStyle::OneLine;
}

void Console::result(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  endProgress();
  if (!((results_go_to_errors_ ? std::cerr : std::cout) << text << std::flush))
    throw std::runtime_error("standard output cannot be written");
}

void Console::warn(std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) error("warning: " + warning);
}

void Console::error(std::string_view message) {
  const std::scoped_lock lock(mutex_);
  endProgress();
  std::cerr << printable(message) + '\n';
}

}  // namespace rotascope::cli
