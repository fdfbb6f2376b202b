#include <sys/resource.h>
#include <unistd.h>

#include <QUndoStack>
#include <fstream>

#include "rotascope/duality/residuals.h"
#include "tests/ui/window_fixture.h"
#include "ui/document/opening.h"

namespace rotascope::test {
namespace {

/// Models without views. They check at every signal that what the document holds belongs together.
struct BareModels {
  ui::JobPool jobs;
  ui::DocumentModels models{jobs};
  ui::Document& document = models.document;
  bool consistent = true;

  BareModels() {
    using ui::Document;
    document.setSpeed(ui::Speed::Full);
    for (const auto signal : {&Document::problemChanged, &Document::frameChanged, &Document::resultChanged,
                              &Document::timelineChanged}) {
      QObject::connect(&document, signal, [this] {
        const CameraGraph& graph = document.problem()->graph();
        consistent =
            consistent && document.frame()->residuals_rad.size() == graph.edgeCount() &&
            document.frame()->world_from_camera.size() == graph.cameraCount() &&
            (!document.result() || document.result()->analysis->residuals_rad.size() == graph.edgeCount());
      });
    }
  }

  void finish() {
    waitFor([this] { return jobs.idle(); });
  }

  void open(const std::filesystem::path& file) {
    ui::openGraphFile(document, pathText(file));
    finish();
  }

  double cost() const { return document.result()->solution.certificate.cost; }
};

/// While it lives, the process gets only so many bytes more.
class MemoryShortage {
 public:
  explicit MemoryShortage(rlim_t room_bytes) {
    getrlimit(RLIMIT_DATA, &before_);
    // The sixth figure is the pages of data.
    std::ifstream figures("/proc/self/statm");
    rlim_t pages = 0;
    for (int k = 0; k < 6; ++k) figures >> pages;
    const rlimit limit{pages * sysconf(_SC_PAGESIZE) + room_bytes, before_.rlim_max};
    setrlimit(RLIMIT_DATA, &limit);
  }
  MemoryShortage(const MemoryShortage&) = delete;
  MemoryShortage& operator=(const MemoryShortage&) = delete;
  ~MemoryShortage() { setrlimit(RLIMIT_DATA, &before_); }

 private:
  rlimit before_{};
};

class DocumentTest : public QObject {
  Q_OBJECT

 private slots:
  void editsSolveWarmAndCanBeUndone() {
    BareModels bare;
    bare.open(inputFile("clean.g2o"));
    VERIFY_NEAR(bare.cost(), 0.1225408033, 1e-7);
    const Rotations before = bare.document.result()->solution.world_from_camera;
    bare.models.selection.set({.edges = {0, 5}});

    bare.document.applyEdit(DisableEdges{{0}});
    bare.document.applyEdit(DisableEdges{{1}});
    bare.finish();
    const CameraGraph edited = bare.document.problem()->graph();
    QCOMPARE(edited.edgeCount(), 9U);
    QCOMPARE(bare.document.undoStack().count(), 2);
    VERIFY_NEAR(bare.document.timeline().run().steps.front().objective, chordalCost(edited, before), 1e-12);
    VERIFY_NEAR(bare.cost(), solve(edited).certificate.cost, 1e-7);
    QCOMPARE(bare.models.selection.items().edges, std::vector<EdgeIndex>{3});
    QCOMPARE(bare.models.selection.baseItems().edges, std::vector<EdgeIndex>{5});

    bare.document.undoStack().undo();
    bare.document.undoStack().undo();
    bare.finish();
    VERIFY_NEAR(bare.cost(), 0.1225408033, 1e-7);
    bare.document.undoStack().redo();
    bare.finish();
    QCOMPARE(bare.document.problem()->graph().edgeCount(), 10U);
    QVERIFY(bare.consistent);
  }

  void anImpossibleEditChangesNothing() {
    BareModels bare;
    bare.open(inputFile("clean.g2o"));
    const auto result = bare.document.result();
    bare.document.applyEdit(KeepCore{50});
    bare.finish();
    QCOMPARE(bare.document.result(), result);
    QCOMPARE(bare.document.undoStack().count(), 0);
    QCOMPARE(bare.models.notices.all().back().tone, ui::Tone::Bad);
  }

  void runningOutOfMemoryLeavesTheDocument() {
    SKIP_UNDER_SANITIZERS();
    BareModels bare;
    ui::openSynthetic(bare.document, {.kind = "cycle", .cameras = 3000});
    bare.finish();
    const auto problem = bare.document.problem();
    const auto result = bare.document.result();
    const auto complained = [&](const QString& work) {
      const std::vector<ui::Notice> notices = bare.models.notices.all();
      bare.models.notices.clear();
      return notices.size() == 1 && notices[0].text.startsWith(work + " needs more memory") &&
             !bare.document.stoppable();
    };
    {
      const MemoryShortage shortage(200 << 20);
      // 24 million edges take over 1 GB, and Algorithm 1's Y takes 650 MB.
      ui::openSynthetic(bare.document, {.kind = "complete", .cameras = 7000});
      bare.finish();
      QVERIFY(complained("Generating the scene"));
      QCOMPARE(bare.document.result(), result);
      bare.document.set(&SolveSettings::solver, "bcd");
      bare.finish();
      QVERIFY(complained("Solving"));
      QCOMPARE(bare.document.problem(), problem);
      bare.document.set(&SolveSettings::solver, "auto");
      bare.finish();
    }
    VERIFY_NEAR(bare.cost(), result->solution.certificate.cost, 1e-9);
    QVERIFY(bare.consistent);
  }

  void aGuardCanKeepTheScene() {
    BareModels bare;
    bare.open(inputFile("clean.g2o"));
    bare.document.addGuard([] { return false; });
    bare.open(inputFile("two-components.g2o"));
    QCOMPARE(bare.document.problem()->graph().cameraCount(), 6U);
  }

  void judgingMovesNothing() {
    BareModels bare;
    bare.open(inputFile("wound-cycle.g2o"));
    const ui::Problem& problem = *bare.document.problem();
    const Rotations wound = completeRotations(problem.graph(), problem.scene().file_rotations);
    bare.document.judge(wound);
    QVERIFY(!bare.document.result());
    bare.finish();
    QVERIFY(bare.document.frame()->world_from_camera == wound);
    QCOMPARE(bare.document.result()->solution.certificate.status, Status::NotCertified);
    VERIFY_NEAR(bare.cost(), 0.07895657545, 1e-9);
    VERIFY_NEAR(bare.document.spectrum()->eigenvalues.front(), -3.947829e-5, 1e-9);
  }

  void theGaugeStaysStill() {
    // Algorithm 1 rounds each iterate in a gauge of its own.
    BareModels bare;
    bare.document.setSpeed(ui::Speed::Fast);
    ui::openSynthetic(bare.document, {.kind = "orbit", .cameras = 16, .noise_rad = toRadians(1)},
                      {.solver = "bcd"});
    bare.finish();
    const Rotations& last = bare.document.result()->solution.world_from_camera;
    int compared = 0;
    for (const ui::Step& step : bare.document.timeline().run().steps) {
      if (!step.rotations || step.objective > 1.5 * bare.cost()) continue;
      for (std::size_t k = 0; k < last.size(); ++k)
        QVERIFY(angleBetweenRad((*step.rotations)[k], last[k]) < toRadians(2));
      ++compared;
    }
    QVERIFY(compared >= 2);
  }

  void aLongRunStaysInBoundedMemory() {
    const auto rotations = std::make_shared<const Rotations>(50'000);
    ui::Timeline timeline;
    for (int k = 0; k <= 30'000; ++k)
      timeline.append({.index = k, .rotations = k % 10 == 0 ? rotations : nullptr});
    const std::vector<ui::Step>& steps = timeline.run().steps;
    QVERIFY(steps.size() <= ui::Timeline::kMaxSteps && steps.size() >= ui::Timeline::kMaxSteps / 4);
    QVERIFY((rotations.use_count() - 1) * 50'000 * sizeof(Rotation) <= ui::Timeline::kMaxRotationBytes);
    QCOMPARE(timeline.stepNear(0)->index, 0);
    QCOMPARE(timeline.stepNear(1e9)->index, 30'000);
    for (int k = 0; k <= 30'000; k += 100) QVERIFY(std::abs(timeline.stepNear(k)->index - k) < 800);
    const long holders = rotations.use_count();
    for (int k = 0; k < 9; ++k) timeline.keepRun();
    QCOMPARE(timeline.keptRuns().size(), ui::Timeline::kMaxKeptRuns);
    QCOMPARE(rotations.use_count(), holders);
  }

  void viewStateSurvivesJsonAndNonsense() {
    BareModels bare;
    ui::ViewState& view = bare.models.view;
    const ui::ViewOptions options{Placement::Graph,
                                  ui::EdgeScale::Chosen,
                                  toRadians(2),
                                  ui::CameraColouring::Fiedler,
                                  toRadians(1),
                                  true,
                                  true,
                                  true,
                                  false,
                                  true,
                                  true,
                                  2};
    const ui::Viewpoint viewpoint{{1, 2, 3}, Rotation::fromAxisAngle({0.1, 0.2, 0.3}), 5};
    view.setOptions(options);
    view.setViewpoint(viewpoint);
    const QJsonObject saved = view.toJson();
    view.fromJson({{"placement", 7},
                   {"edge_scale", "none"},
                   {"labels", "yes"},
                   {"viewpoint", QJsonObject{{"distance", -1}}}});
    QVERIFY(view.options() == ui::ViewOptions());
    QVERIFY(!view.viewpoint());
    view.fromJson(saved);
    QVERIFY(view.options() == options);
    QVERIFY(view.viewpoint() == viewpoint);
  }
};

ROTASCOPE_TEST(DocumentTest);

}  // namespace
}  // namespace rotascope::test

#include "document_test.moc"
