#include "tests/ui/features/driving.h"
#include "ui/scene_view/drawing.h"

namespace rotascope::test {

/// Whole poses, through the real window.
class PosesTest : public QObject {
  Q_OBJECT

  static std::shared_ptr<const ui::Drawing> drawingOf(WindowFixture& app) {
    return ui::draw(ui::Snapshot::of(app.document(), app.models().view, app.window().palette()), {}, {},
                    nullptr, {});
  }

 private slots:
  void aPoseGraphOpensWithPosesAndOneClickGoesToRotations() {
    WindowFixture app;
    app.open(inputFile("poses/drift.g2o"));
    QCOMPARE(app.headline(), "Proven optimal");
    VERIFY_NEAR(certificateOf(app).cost, 48.82675998, 1e-7);
    QVERIFY(app.document().spectrum()->critical_eigenvalue > 0);
    QVERIFY(app.document().timeline().run().steps.front().lower_bound.value() < 48.83);
    const Positions& solved = app.document().result()->solution.poses.value().positions;
    const auto drawing = drawingOf(app);
    const ui::PlacedScene& placed = *drawing->placed;
    VERIFY_NEAR(norm(placed.positions[0] - placed.positions[60]) / placed.scale, norm(solved[0] - solved[60]),
                1e-9);
    QCOMPARE(drawing->caption.front(), "Whole poses");

    app.trigger("whole_poses");
    app.settle();
    QVERIFY(!app.document().result()->solution.poses && app.document().settings().weights == Weights::Unit);
    QVERIFY(certificateOf(app).cost < 0.003 && app.headline() == "Proven optimal");
  }

  void aProjectKeepsRefinedPoses() {
    WindowFixture app;
    app.open(inputFile("poses/drift.g2o"));
    app.document().set(&SolveSettings::refine, true);
    app.settle();
    const Positions solved = app.document().result()->solution.poses.value().positions;
    answerFileDialog(app.temporary("p.rotascope"));
    app.trigger("save_project");
    app.settle();
    app.openExample("orbit");
    QVERIFY(!app.document().settings().poses);
    app.open(app.temporary("p.rotascope").toStdString());
    QVERIFY(app.document().settings().poses && app.document().frame()->positions == solved);
    VERIFY_NEAR(app.document().result()->solution.poses.value().chi2, 30.76, 0.005);
    QVERIFY(app.document().frame()->positionUncertainty(60) > 0);
  }

  void eachRobotHasItsColour() {
    WindowFixture app;
    QFile file(app.temporary("two.g2o"));
    QVERIFY(file.open(QIODevice::WriteOnly));
    for (int k = 0; k < 20; ++k) {
      for (const int first : {0, 10'000})
        file.write(QString("EDGE_SE2 %1 %2 2 0 0\n").arg(first + k).arg(first + k + 1).toUtf8());
    }
    file.write("EDGE_SE2 0 10000 0 3 0\nEDGE_SE2 20 10020 0 3.1 0\n");
    file.close();
    app.open(file.fileName().toStdString());
    const auto drawing = drawingOf(app);
    QCOMPARE(drawing->camera_scale.colour(0), drawing->camera_scale.colour(20));
    QVERIFY(drawing->camera_scale.colour(20) != drawing->camera_scale.colour(21));
  }
};

ROTASCOPE_TEST(PosesTest);

}  // namespace rotascope::test

#include "poses_test.moc"
