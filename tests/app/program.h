#pragma once

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <QFile>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <QScopeGuard>
#include <csignal>

#include "tests/support/harness.h"

namespace rotascope::test {

/// How a run of the real rotascope-cli ended.
struct Outcome {
  /// −1 after a crash or a hang.
  int status = -1;
  QString out;
  QString err;

  QJsonValue operator[](const char* key) const { return json().value(key); }
  QJsonObject json() const { return QJsonDocument::fromJson(out.toUtf8()).object(); }
  /// NaN where there is none, which fails every comparison.
  double number(const char* key) const { return (*this)[key].toDouble(std::nan("")); }
  /// The output without its line breaks and indents.
  QString prose() const { return out.simplified(); }
};

inline Outcome finish(QProcess& process) {
  const bool ended = process.waitForFinished(300'000) && process.exitStatus() == QProcess::NormalExit;
  return {ended ? process.exitCode() : -1, process.readAllStandardOutput(), process.readAllStandardError()};
}

inline Outcome cli(const QStringList& arguments) {
  QProcess process;
  process.start(ROTASCOPE_CLI, arguments);
  return finish(process);
}

/// Runs with a terminal for its errors, and presses Ctrl-C once that shows the progress.
inline Outcome cliInterruptedAt(const QByteArray& progress, const QStringList& arguments) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
  const auto closer = qScopeGuard([&] { close(terminal); });
  if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0) return {};
  QProcess process;
  process.setStandardErrorFile(ptsname(terminal));
  process.start(ROTASCOPE_CLI, arguments);
  if (!process.waitForStarted()) return {};
  for (QByteArray shown; !shown.contains(progress);) {
    pollfd waiting{terminal, POLLIN, 0};
    char byte = 0;
    if (poll(&waiting, 1, 120'000) != 1 || read(terminal, &byte, 1) != 1) return {};
    shown += byte;
  }
  kill(static_cast<pid_t>(process.processId()), SIGINT);
  return finish(process);
}

inline QString input(std::string_view name) {
  return QString::fromStdString(inputFile(name).string());
}

inline QByteArray contentOf(const QString& path) {
  QFile file(path);
  return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

inline bool writeFile(const QString& path, const QByteArray& content) {
  QFile file(path);
  return file.open(QIODevice::WriteOnly) && file.write(content) == content.size();
}

}  // namespace rotascope::test
