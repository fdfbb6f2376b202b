// No output destroys a file or invents a figure. These go the way that all three programs go.
#include <sys/wait.h>

#include "rotascope/io/formats.h"
#include "rotascope/workflow/output.h"
#include "rotascope/workflow/steps.h"
#include "tests/core/io/files.h"
#include "tests/core/io/known_scene.h"
#include "tests/core/project/sudden_death.h"
#include "tests/support/g2o_oracle.h"

namespace rotascope::test {

class OutputsTest : public QObject {
  Q_OBJECT

  static Input load(const std::filesystem::path& file, const LoadOptions& options = {}) {
    return loadInput(file, Purpose::Solving, options, Weights::Unit);
  }

  static std::string solveInto(const Output& output, const Input& input, const SolveSettings& settings = {}) {
    const Report report = solveInput(input, settings);
    return joined(saveOutput(output, input, &report));
  }

  static std::string linesWith(const std::string& text, std::string_view tag) {
    std::istringstream lines(text);
    std::string found;
    for (std::string line; std::getline(lines, line);) found += line.starts_with(tag) ? line + '\n' : "";
    return found;
  }

  static void verifyRefused(const Output& output, const Input& input, const std::filesystem::path& victim,
                            const char* words) {
    const std::string before = bytesOf(victim);
    VERIFY_CONTAINS(errorOf([&] { checkOutput(output, input); }), words);
    VERIFY_CONTAINS(errorOf([&] { solveInto(output, input); }), words);
    QVERIFY(!before.empty() && bytesOf(victim) == before);
  }

  const std::filesystem::path drift_ = inputFile("poses/drift.g2o");
  const std::filesystem::path truth_ = inputFile("poses/drift.truth.g2o");

 private slots:
  void noFormatReplacesAnInputOfAnotherKind() {
    const Folder folder;
    const std::string base = bytesOf(inputFile("files/base.g2o"));
    const Input input = load(folder.write("graph", base), {.reference = folder.write("reference", base),
                                                           .rotations = folder.write("start", base),
                                                           .merge = {folder.write("merged", base)}});
    create_symlink(folder / "reference", folder / "link");
    std::vector<std::string> names{std::string(kProjectFormat), std::string(kReportFormat)};
    for (const Format& format : formats()) {
      if (format.can.writes() && !format.can.writes_folder) names.emplace_back(format.name);
    }
    for (const std::string& name : names) {
      verifyRefused({folder / "reference", name}, input, folder / "reference", "the reference");
      verifyRefused({folder / "link", name}, input, folder / "reference", "the reference");
      verifyRefused({folder / "start", name}, input, folder / "start", "the rotations that were given");
      verifyRefused({folder / "merged", name}, input, folder / "merged", "merged");
      if (name != "g2o") verifyRefused({folder / "graph", name}, input, folder / "graph", "the input");
    }
    solveInto({folder / "graph", "g2o"}, input);
    QVERIFY(bytesOf(folder / "graph") != base);
  }

  void aFileBesideTheInputStays() {
    const Folder folder;
    solveInto({folder / "EGs.txt"}, load(inputFile("files/base.g2o")));
    const std::filesystem::path list = folder.write("list.txt", "a.jpg\nb.jpg\n");
    verifyRefused({list, "pairs"}, load(folder / "EGs.txt"), list, "read with the input");
  }

  void aModelWithObservationsStays() {
    const Folder folder;
    const std::filesystem::path graph = folder.write("pairs", knownGlomapPairs());
    const std::filesystem::path images = folder.write("m/images.txt", "1 1 0 0 0 0 0 0 1 a.jpg\n10 20 -1\n");
    for (const char* format : {"colmap", "colmap-bin"})
      verifyRefused({folder / "m", format}, load(graph), images, "with its observations");
    verifyRefused({images, "tum"}, load(graph), images, "another kind");
    // Our own model may be written again, until it is an input.
    for (int time = 0; time < 2; ++time) solveInto({folder / "own/"}, load(graph));
    verifyRefused({folder / "own/"}, load(graph, {.reference = folder / "own"}), folder / "own/images.txt",
                  "the reference");
  }

  void aReportReplacesNoFileOfPoses() {
    const Folder folder;
    const Input input = load(inputFile("clean.g2o"));
    for (const char* name : {"files/ref-transforms.json", "files/open3d-posegraph.json"}) {
      const std::filesystem::path file = folder.write("poses.json", bytesOf(inputFile(name)));
      verifyRefused({file}, input, file, "another kind");
    }
    VERIFY_CONTAINS(errorOf([&] { solveInto({folder / "transforms.json"}, input); }), "NeRF");
  }

  void everyOutputCanReplaceItsOwnKind() {
    const Folder folder;
    const Input input = load(inputFile("colmap/room.db"));
    for (const Format& format : formats()) {
      for (int time = 0; format.can.writes() && time < 2; ++time)
        QCOMPARE(errorOf([&] {
                   solveInto({folder / format.name, std::string(format.name)}, input);
                 }),
                 "no error");
    }
  }

  void aReferenceChangesNoPose() {
    const Folder folder;
    const Input compared = load(drift_, {.reference = truth_});
    saveOutput({folder / "p.rotascope"}, compared, nullptr);
    for (const Format& format : formats()) {
      // These have a column for the error against it.
      if (!format.can.writes_rotations || format.name == "vtk" || format.name == "csv-cameras") continue;
      const auto written = [&](const Input& input, bool solves) {
        const Output output{folder / format.name, std::string(format.name)};
        solves ? solveInto(output, input) : joined(saveOutput(output, input, nullptr));
        return bytesOf(format.can.writes_folder
                           ? output.path / (format.name == "colmap" ? "images.txt" : "images.bin")
                           : output.path);
      };
      for (const bool solves : {true, false}) {
        const std::string alone = written(load(drift_), solves);
        QVERIFY2(written(compared, solves) == alone && written(load(folder / "p.rotascope"), solves) == alone,
                 format.name.data());
      }
    }
    solveInto({folder / "a.csv"}, compared);
    solveInto({folder / "b.csv"}, load(drift_));
    QVERIFY(loadModel(folder / "a.csv").cameras.positions == loadModel(folder / "b.csv").cameras.positions);

    const Input edges =
        load(folder.write("edges", linesWith(bytesOf(drift_), "EDGE")), {.reference = truth_});
    VERIFY_CONTAINS(errorOf([&] { saveOutput({folder / "x.tum"}, edges, nullptr); }), "needs rotations");
  }

  void aModelSaysWhatItTakesFromTheReference() {
    const Folder folder;
    const Input input = load(inputFile("colmap/room.db"), {.reference = inputFile("colmap/partial-model")});
    const std::string warnings = solveInto({folder / "m/"}, input);
    VERIFY_CONTAINS(warnings, "camera positions are taken from the reference");
    VERIFY_CONTAINS(warnings, "Fitted a position for 2 cameras");
  }

  void writtenPositionsFitTheWrittenRotations() {
    // The optimum is 30.76. The odometry's positions under the solved headings give 669,018.
    constexpr double kMostChi2 = 300;
    const Folder folder;
    solveInto({folder / "solved.g2o"}, load(drift_));
    QVERIFY2(G2oFile(folder / "solved.g2o").chi2 < kMostChi2,
             QByteArray::number(G2oFile(folder / "solved.g2o").chi2));

    // Rotations that come without positions, from a file and from a project.
    solveInto({folder / "rots.txt"}, load(drift_));
    solveInto({folder / "p.rotascope"}, load(drift_));
    for (const Input& input :
         {load(drift_, {.rotations = folder / "rots.txt"}), load(folder / "p.rotascope")}) {
      saveOutput({folder / "converted.g2o"}, input, nullptr);
      VERIFY_NEAR(G2oFile(folder / "converted.g2o").chi2, G2oFile(folder / "solved.g2o").chi2, 1e-6);
    }

    // A fixed vertex stays, and takes the others along.
    solveInto({folder / "fixed.g2o"}, load(folder.write("in", bytesOf(drift_) + "FIX 50\n")));
    const G2oFile fixed(folder / "fixed.g2o");
    QVERIFY(fixed.vertices.at(50).matrix() == G2oFile(drift_).vertices.at(50).matrix());
    VERIFY_NEAR(fixed.chi2, G2oFile(folder / "solved.g2o").chi2, 1e-6);
  }

  void aCleanedCopyCanKeepEveryVertex() {
    const Folder folder;
    const std::filesystem::path file = inputFile("false-loop-robust-misses.g2o");
    solveInto({folder / "clean.g2o", "", true}, withEdit(load(file), DisableCameras{{0}}), {.robust = true});
    const std::string copy = bytesOf(folder / "clean.g2o");
    QVERIFY(linesWith(copy, "VERTEX") == linesWith(bytesOf(file), "VERTEX"));
    QVERIFY(linesWith(copy, "EDGE_SE3:QUAT 133 266 ").empty() &&
            linesWith(copy, "EDGE_SE2 133 266 ").empty());
    QVERIFY(!linesWith(copy, "EDGE").empty());
  }

  void aPositionThatNothingMeasuresIsNotMadeUp() {
    const Folder folder;
    const Input input =
        load(folder.write("in", "EDGE_SE2 0 1 2 0 0\nEDGE_SE2 5 6 0 0 1\nEDGE_SE2 6 7 0 0 1\n"));
    solveInto({folder / "out.csv"}, input);
    const PartialPositions known{Vector3{0, 0, 0}, Vector3{2, 0, 0}, {}, {}, {}};
    const PartialPositions in_csv = loadModel(folder / "out.csv").cameras.positions;
    QVERIFY(!in_csv.at(2) && !in_csv.at(3) && !in_csv.at(4));
    for (const char* name : {"out.tum", "out.g2o", "model/"}) {
      VERIFY_CONTAINS(solveInto({folder / name}, input),
                      "Wrote the origin for 3 cameras whose position nothing measures");
      const PartialPositions written = loadModel(folder / name).cameras.positions;
      for (std::size_t k = 0; k < known.size(); ++k)
        VERIFY_NEAR(norm(written.at(k).value() - known[k].value_or(Vector3())), 0, 1e-12);
    }
    solveInto({folder / "out.vtk"}, input);
    VERIFY_CONTAINS(bytesOf(folder / "out.vtk"), "has_position 1 5 vtktypeuint64\n1\n1\n0\n0\n0\n");
    VERIFY_CONTAINS(solveInto({folder / "star/"}, load(inputFile("star.csv"))), "all are at the origin");
  }

  void anEditedProjectKeepsWhatIsAttachedToIt() {
    const Folder folder;
    saveOutput({folder / "a.rotascope"}, withEdit(load(drift_), DisableCameras{{0}}), nullptr);
    solveInto({folder / "b.rotascope"}, load(folder / "a.rotascope", {.reference = truth_}));
    const Input back = load(folder / "b.rotascope");
    QVERIFY(back.edits == std::vector<Edit>{DisableCameras{{0}}});
    QVERIFY(back.base->reference_rotations == loadModel(truth_).cameras.file_rotations);
  }

  void aKilledCopyOfADatabaseLeavesNothing() {
    const Folder folder;
    const Input input = load(inputFile("colmap/room.db"));
    const pid_t child = fork();
    if (child == 0) {
      dieAfterWritingBytes(20'000);
      errorOf([&] { saveOutput({folder / "clean.db"}, input, nullptr); });
      _exit(0);
    }
    int status = 0;
    waitpid(child, &status, 0);
    QVERIFY(WIFSIGNALED(status));
    QCOMPARE(joined(folder.names()), "");
  }

  void informationKeepsItsMeaningInAnotherFormat() {
    const Folder folder;
    // What g2o finds for the original.
    saveOutput({folder / "euler.g2o"}, load(inputFile("files/euler.graph")), nullptr);
    VERIFY_NEAR(G2oFile(folder / "euler.g2o").chi2, 4.71572, 1e-5);

    // A 2D edge among 3D ones misses by 0.02 rad, with an information of 100.
    const Input mixed = load(folder.write(
        "mixed",
        "VERTEX2 0 0 0 0\nVERTEX2 1 2 0 0.02\nVERTEX3 2 4 0 0 0 0 0.02\nEDGE2 0 1 2 0 0 1 0 1 100 0 0\n"
        "EDGE3 0 2 4 0 0 0 0 0.02 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1\n"));
    QCOMPARE(mixed.scene().information_table.at(0).back(), 400.0);

    // An edited edge gets its own axes back.
    const Input expmap = load(inputFile("files/expmap.g2o"));
    saveOutput({folder / "weighted.g2o"}, withEdit(expmap, SetWeight{{0}, 7}), nullptr);
    VERIFY_NEAR(load(folder / "weighted.g2o").scene().file_weights.at(0), 7, 1e-12);
  }

  void anOlderProjectsInformationIsConverted() {
    const Scene now = load(inputFile("files/expmap.g2o")).scene();
    const Scene stored = loadProject(inputFile("expmap-1.1.rotascope")).project.base;
    QVERIFY(stored.information_table.at(stored.information_indices.at(3)) ==
            now.information_table.at(now.information_indices.at(3)));
  }
};

ROTASCOPE_TEST(OutputsTest);

}  // namespace rotascope::test

#include "outputs_test.moc"
