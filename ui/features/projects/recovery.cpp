#include "ui/features/projects/recovery.h"

#include <QDir>
#include <QUuid>

#include "rotascope/io/atomic_file.h"
#include "ui/style/text.h"

namespace rotascope::ui {

RecoveryFile::RecoveryFile(JobPool& jobs, const Job::Failure& failed, QString path)
    : path_(std::move(path)), lock_(path_ + ".lock"), job_(jobs, failed) {
  // A lock lasts as long as its process, however long that is.
  lock_.setStaleLockTime(0);
}

RecoveryFile::RecoveryFile(const QString& folder, JobPool& jobs, const Job::Failure& failed)
    : RecoveryFile(jobs, failed,
                   folder + '/' + QUuid::createUuid().toString(QUuid::Id128) + toQString(kProjectSuffix)) {}

std::unique_ptr<RecoveryFile> RecoveryFile::findOrphan(const QString& folder, JobPool& jobs,
                                                       const Job::Failure& failed) {
  for (const QFileInfo& entry :
       QDir(folder).entryInfoList({'*' + toQString(kProjectSuffix)}, QDir::Files, QDir::Time)) {
    std::unique_ptr<RecoveryFile> file(new RecoveryFile(jobs, failed, entry.filePath()));
    if (file->lock_.tryLock(0)) return file;
  }
  return nullptr;
}

void RecoveryFile::keep(const std::function<Project()>& project) {
  // If either fails, so does the write, which says why.
  if (!lock_.isLocked() && QDir().mkpath(QFileInfo(path_).path())) lock_.tryLock(0);
  const auto work = [project, path = toPath(path_), appearing = appearing_](const JobContext& context) {
    AtomicFile file(path);
    file.write(encodeProject(project()));
    file.sync();
    const std::scoped_lock lock(*appearing);
    if (!context.stop().stop_requested()) file.commit();
    return true;
  };
  job_.follow(work, [](bool /*done*/) {});
}

void RecoveryFile::remove() {
  job_.cancel();
  const std::scoped_lock lock(*appearing_);
  QFile::remove(path_);
}

}  // namespace rotascope::ui
