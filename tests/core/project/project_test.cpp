#include "rotascope/project/project.h"

#include <sys/wait.h>
#include <unistd.h>

#include <QFile>
#include <QTemporaryDir>
#include <algorithm>
#include <functional>
#include <set>

#include "rotascope/project/detail/content.h"
#include "rotascope/synth/examples.h"
#include "tests/core/io/files.h"
#include "tests/core/project/sudden_death.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class ProjectTest : public QObject {
  Q_OBJECT

  QTemporaryDir folder_;

  std::filesystem::path path() const { return folder_.filePath("work.rotascope").toStdString(); }

  static Project solved(Project project) {
    const EditedScene edited = applyEdits(project.base, project.edits, project.settings.weights);
    project.solution = solve(edited.graph(), solveOptions(edited.scene(), project.settings));
    return project;
  }

  static Project example(std::string_view name) {
    return solved({.base = synthesize(exampleNamed(name).scene), .settings = exampleNamed(name).settings});
  }

  /// Uses every field and every kind of edit. version1.rotascope was saved from this.
  static Project full() {
    Scene scene = synthesize({.kind = "complete", .cameras = 6, .noise_rad = 0.02, .wound_turns = 1});
    const std::span<const Edge> edges = scene.graph.edges();
    scene.graph = CameraGraph({7, 8, 9, 10, 11, 0xFFFF'FFFF'FFFF'FFFF}, {edges.begin(), edges.end()});
    scene.facing = Facing::PlusX;
    scene.planar = true;
    scene.camera_names = {"=1+1", "<b>x", "größe.jpg", "", std::string("a\0b", 3), "\xFF"};
    scene.intrinsics.resize(6);
    scene.intrinsics[2] = Intrinsics{"PINHOLE", 640, 480, {500, 501, 320, 240}};
    scene.file_rotations[1].reset();
    scene.positions[3].reset();
    scene.translations_have_scale = false;
    scene.file_weights.assign(15, 2.5);
    scene.information_indices.assign(15, 1);
    scene.information_table = {Information{1}, Information{2, 3}};
    scene.points = {{{1, 2, 3}, {4, 5, 6}}};
    return solved({.base = scene,
                   .edits = {DisableEdges{{0}}, DisableCameras{{4}}, KeepComponent{1}, KeepCore{2},
                             SetWeight{{1}, 0.25}, CorruptEdges{{2}, 2.0, 9}, AddEdges{{{0, 1}}, 0.01, 4, 3}},
                   .settings = {"auto", Start::Tree, 42, Weights::File, true, 0.1, 60, false},
                   .view = R"({"labels":true})"});
  }

  static Solution solutionOf(const Project& project) { return project.solution.value_or(Solution()); }

  LoadedProject reopened(const Project& project) const {
    saveProject(path(), project);
    return loadProject(path());
  }

  QString refusal(std::string_view bytes) const {
    QFile file(path());
    if (!file.open(QIODevice::WriteOnly)) return {};
    file.write(bytes.data(), bytes.size());
    file.close();
    try {
      loadProject(path());
    } catch (const InputError& error) {
      return error.what();
    }
    return {};
  }

  static void compareWithFull(const Project& found) {
    const Project expected = full();
    const Scene& scene = found.base;
    QCOMPARE(scene.title, expected.base.title);
    QVERIFY(std::ranges::equal(scene.graph.ids(), expected.base.graph.ids()));
    QVERIFY(scene.facing == Facing::PlusX && scene.planar && !scene.translations_have_scale);
    QCOMPARE(scene.camera_names, expected.base.camera_names);
    QVERIFY(scene.intrinsics == expected.base.intrinsics);
    QVERIFY(scene.file_rotations.at(0) && !scene.file_rotations.at(1) && !scene.positions.at(3));
    QCOMPARE(scene.file_weights, expected.base.file_weights);
    QCOMPARE(scene.information_indices, expected.base.information_indices);
    QCOMPARE(scene.information_table, expected.base.information_table);
    QVERIFY(scene.points.at(0).position.z == 3 && scene.points.at(0).rgb[2] == 6);
    QVERIFY(found.edits == expected.edits);
    QVERIFY(found.settings == expected.settings);
    QCOMPARE(found.view, expected.view);
    const Solution solution = solutionOf(found);
    QCOMPARE(solution.certificate.status, Status::Certified);
    QCOMPARE(solution.robust.value_or(RobustResult()).rejected_edges, std::vector<EdgeIndex>{1});
  }

 private slots:
  /// A seed that is turned away leads the fuzzer to nothing behind the fault.
  void theFuzzerHasAValidSeedOfEachVersion() {
    std::set<std::uint32_t> versions;
    for (const auto& seed : std::filesystem::directory_iterator(inputFile("../fuzz/seeds/project"))) {
      const std::string bytes = bytesOf(seed.path());
      QVERIFY(detail::readContent(bytes.substr(1), bytes.at(0)).graph.edgeCount() > 0);
      versions.insert(bytes[0]);
    }
    QCOMPARE(versions.size(), std::size_t{kProjectVersion});
  }

  void aRoundTripIsExact() {
    const Project saved = full();
    const auto [found, warnings] = reopened(saved);
    QVERIFY(warnings.empty());
    compareWithFull(found);
    const auto measured = &Edge::i_from_j;
    QVERIFY(std::ranges::equal(found.base.graph.edges(), saved.base.graph.edges(), {}, measured, measured));
    QVERIFY(found.base.reference_rotations == saved.base.reference_rotations);
    QVERIFY(found.base.positions == saved.base.positions &&
            found.base.translations == saved.base.translations);
    QCOMPARE(solutionOf(found).world_from_camera, solutionOf(saved).world_from_camera);
    VERIFY_NEAR(solutionOf(found).certificate.cost, solutionOf(saved).certificate.cost, 1e-12);
    QCOMPARE(encodeProject(found), encodeProject(saved));
    QVERIFY(!reopened({.base = saved.base}).project.solution);
  }

  void beingKilledDuringASaveLeavesTheOldFileWhole() {
    const Project old = example("triangle");
    const Project larger = full();
    saveProject(path(), old);
    const pid_t child = fork();
    if (child == 0) {
      dieAfterWritingBytes(1000);
      saveProject(path(), larger);
      _exit(0);
    }
    int status = 0;
    QCOMPARE(waitpid(child, &status, 0), child);
    QVERIFY(WIFSIGNALED(status));
    QCOMPARE(encodeProject(loadProject(path()).project), encodeProject(old));
  }

  void opensAVersion1File() { compareWithFull(loadProject(inputFile("version1.rotascope")).project); }

  void version2KeepsTrustInversionsAndTheCheckOfTheData() {
    const Project saved = solved({.base = synthesize({"complete", 12, 0.01, {}, 0.1}),
                                  .edits = {TrustEdges{{3, 4}}, TrustEdges{{4}, false}, InvertEdges{{5}}},
                                  .settings = {.robust = true}});
    const Project found = reopened(saved).project;
    QVERIFY(found.edits == saved.edits && found.settings.robust_scale_from_data);
    QCOMPARE(applyEdits(found.base, found.edits).scene().trusted_edges, std::vector<EdgeIndex>{3});
    QCOMPARE(solutionOf(found).consistency.value().status, ConsistencyStatus::Cleaned);
    QCOMPARE(solutionOf(found).consistency.value().misses_rad,
             solutionOf(saved).consistency.value().misses_rad);
    QCOMPARE(solutionOf(found).robust.value().scale_rad, solutionOf(saved).robust.value().scale_rad);

    Project forged = saved;
    forged.solution.value().consistency.value().suspect_edges.push_back({66});
    QVERIFY(refusal(encodeProject(forged)).contains("the check of the data does not fit the graph"));
  }

  void aForgedVerdictIsCorrected() {
    Project project = example("wound");
    Solution forged = solutionOf(project);
    for (const Status claim : {Status::Certified, Status::DualityGap}) {
      forged.certificate.status = claim;
      project.solution = forged;
      const LoadedProject loaded = reopened(project);
      QVERIFY(solutionOf(loaded.project).certificate.status != claim);
      QCOMPARE(loaded.warnings.size(), std::size_t{1});
    }
  }

  void aDualityGapIsFoundAgain() {
    const Project saved = example("duality-gap");
    const Certificate found = solutionOf(reopened(saved).project).certificate;
    QCOMPARE(found.status, Status::DualityGap);
    VERIFY_NEAR(found.lower_bound, solutionOf(saved).certificate.lower_bound, 1e-3);
  }

  void refusesNewerDamagedAndForeignFiles() {
    const std::string bytes = encodeProject(full());
    std::string newer = bytes;
    newer[12] = kProjectVersion + 1;
    QVERIFY(refusal(newer).contains(
        "work.rotascope: the project was saved by a newer Rotascope, in file version 4"));
    QVERIFY(refusal("").contains("not a Rotascope project"));
    QVERIFY(refusal("EDGE_SE2 0 1 0 0 0\n").contains("not a Rotascope project"));
    QVERIFY(refusal(bytes + 'x').contains("damaged"));
    for (std::size_t at = 13; at < bytes.size(); at += at < 40 ? 1 : 61) {
      std::string flipped = bytes;
      flipped[at] ^= 0x40;
      QVERIFY(!refusal(flipped).isEmpty());
      QVERIFY(refusal(bytes.substr(0, at)).contains("damaged"));
    }
    QVERIFY_THROWS_EXCEPTION(InputError, loadProject(path() / "missing"));
    QVERIFY_THROWS_EXCEPTION(InputError, loadProject(path().parent_path()));
  }

  void refusesPartsThatDoNotFit() {
    const std::vector<std::function<void(Project&)>> faults{
        [](Project& project) { project.base.camera_names.pop_back(); },
        [](Project& project) { project.base.translations.pop_back(); },
        [](Project& project) { project.base.information_indices[0] = 2; },
        [](Project& project) { project.base.points[0].position.x = std::nan(""); },
        [](Project& project) {
          project.base.reference_rotations[0] = Rotation{2, 0, 0, 0};
        },
        [](Project& project) { project.edits.emplace_back(DisableEdges{{99}}); },
        [](Project& project) { project.edits.clear(); },
        [](Project& project) { project.settings.solver = "magic"; }};
    for (const auto& fault : faults) {
      Project project = full();
      fault(project);
      QVERIFY(refusal(encodeProject(project)).contains("damaged"));
    }
  }

  /// Behind the checksum, where a huge count would be believed if any were.
  void aHugeCountAnywhereAllocatesNothing() {
    std::string content;
    detail::appendContent(full(), content);
    int refused = 0;
    for (std::size_t at = 0; at < content.size(); ++at) {
      std::string changed = content;
      changed[at] = '\x7F';
      try {
        detail::readContent(changed);
      } catch (const std::invalid_argument&) {
        ++refused;
      }
    }
    QVERIFY(refused > 500);
  }
};

ROTASCOPE_TEST(ProjectTest);

}  // namespace rotascope::test

#include "project_test.moc"
