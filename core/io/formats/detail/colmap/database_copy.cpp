#include <system_error>

#include "rotascope/io/formats/detail/colmap/database.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

/// SQLite would replay an old database's log into the new one.
void refuseOldLog(const std::filesystem::path& path) {
  std::error_code ignored;
  for (const char* ending : {"-wal", "-journal"}) {
    const std::filesystem::path log = weakly_canonical(path, ignored).string() + ending;
    if (is_regular_file(log, ignored) && file_size(log, ignored) > 0) {
      throw OutputError(path, "the database of this name is open, or was not closed, since " +
                                  excerpt(log.filename().string()) + " lies beside it: choose another name");
    }
  }
}

std::int64_t pairIdOfEdge(const CameraGraph& graph, const Edge& edge) {
  return pairIdOf(graph.ids()[edge.i], graph.ids()[edge.j]);
}

/// The ids must still mean the same images, and no pair may go into the copy unjudged.
void checkUnchanged(const ReadOnlyDatabase& database, const ColmapLayout& as_read) {
  const ColmapLayout now = readColmapLayout(database);
  if (now.images != as_read.images) throw Fault("its images have changed since it was read: open it again");
  if (as_read.checksum && now.checksum != as_read.checksum)
    throw Fault("its keypoints or matches have changed since it was read: open it again");
}

}  // namespace

void writeCleanedDatabase(const Writing& writing) {
  const SourceFile* source = writing.scene.source.get();
  if (!source || source->colmap.database.empty())
    throw OutputError(writing.path, "a cleaned database is a copy, so the input must be a COLMAP database");
  const std::filesystem::path original = source->colmap.database;
  std::error_code ignored;
  if (!is_regular_file(original, ignored))
    throw OutputError(writing.path, "the database to copy is no longer at " + asUtf8(original.string()));
  refuseOldLog(writing.path);

  const std::vector<Edge> removed = writing.removedPairs();
  std::string ids;
  for (const Edge& edge : removed)
    ids.append(ids.empty() ? "" : ",").append(std::to_string(pairIdOfEdge(writing.unedited.graph, edge)));
  AtomicFile copy(writing.path);
  try {
    const ReadOnlyDatabase database(original, writing.stop);
    checkUnchanged(database, source->colmap);
    std::string sql;
    for (const char* table : {"two_view_geometries", "matches"}) {
      if (database.hasTable(table))
        sql.append("DELETE FROM ").append(table).append(" WHERE pair_id IN (").append(ids).append(");");
    }
    database.copyTo(copy.draft(), sql);
  } catch (const Fault& fault) {
    throw OutputError(writing.path, asUtf8(original.filename().string()) + ": " + fault.what());
  }
  copy.commit();
  writing.warnings.add(removed.empty() ? "No pair is rejected or disabled, so the copy has them all."
                                       : "Left " + countText(removed.size(), "rejected or disabled pair") +
                                             " out of the copy.");
}

}  // namespace rotascope::io
