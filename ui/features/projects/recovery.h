#pragma once

#include <QLockFile>
#include <QString>
#include <functional>
#include <memory>
#include <mutex>

#include "rotascope/project/project.h"
#include "ui/document/jobs.h"

namespace rotascope::ui {

/// A file with one window's unsaved work. A lock beside it tells other windows that its owner lives, so a
/// file whose lock can be taken was left by a crash.
class RecoveryFile {
 public:
  /// A new one. Nothing is created before the first keep().
  RecoveryFile(const QString& folder, JobPool& jobs, const Job::Failure& failed);

  /// The newest file in the folder that has no living owner, now locked; null if there is none.
  static std::unique_ptr<RecoveryFile> findOrphan(const QString& folder, JobPool& jobs,
                                                  const Job::Failure& failed);

  const QString& path() const { return path_; }

  /// Writes what `project` returns, on a thread.
  void keep(const std::function<Project()>& project);
  /// Also stops a write that is under way. Destruction alone leaves the file.
  void remove();

 private:
  RecoveryFile(JobPool& jobs, const Job::Failure& failed, QString path);

  QString path_;
  QLockFile lock_;
  /// Held while a write appears or the file goes, so that a late write cannot bring a removed file back.
  std::shared_ptr<std::mutex> appearing_ = std::make_shared<std::mutex>();
  Job job_;
};

}  // namespace rotascope::ui
