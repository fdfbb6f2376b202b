#include <QSet>

#include "rotascope/duality/residuals.h"
#include "rotascope/edit/edits.h"
#include "rotascope/io/export.h"
#include "rotascope/io/model.h"
#include "rotascope/project/project.h"
#include "rotascope/scene/alignment.h"
#include "tests/core/io/files.h"

namespace rotascope::test {

/// On the synthetic files of tests/inputs/files, which all spell one graph.
class SlamFilesTest : public QObject {
  Q_OBJECT

  static constexpr double kBaseCost = 0.001671516184;

  static std::filesystem::path file(const std::string& name) { return inputFile("files/" + name); }
  static std::string textOf(const std::string& name) { return bytesOf(file(name)); }

  static double optimumOf(const Scene& scene, Weights weights = Weights::Unit) {
    return solve(weightedGraph(scene, weights)).certificate.cost;
  }

  static double medianErrorDeg(const Scene& scene) {
    const auto error =
        referenceError(scene.graph, solve(scene.graph).world_from_camera, scene.reference_rotations);
    return error ? toDegrees(error->median_rad) : NAN;
  }

  /// The lines that do not begin so.
  static QStringList linesBut(const std::string& text, const char* start) {
    QStringList lines = QString::fromStdString(text).split('\n', Qt::SkipEmptyParts);
    lines.removeIf([&](const QString& line) { return line.startsWith(start); });
    return lines;
  }

  std::string solvedText(const Scene& scene, const ExportOptions& options = {}) const {
    exportScene(folder_ / "out.g2o", scene, scene.graph,
                solve(scene.graph, {.start = Start::Random}).world_from_camera, options);
    return bytesOf(folder_ / "out.g2o");
  }

  Folder folder_;

 private slots:
  void everySpellingGivesTheSameGraph() {
    const Scene base = loadScene(file("base.g2o")).scene;
    for (const char* name :
         {"switchable.g2o", "expmap.g2o", "sim3.g2o", "euler-se3.g2o", "wrapped-lines.g2o",
          "open3d-posegraph.json", "symbols-with-times.pyfg", "zero-rotation-information.g2o"}) {
      const Scene scene = loadScene(file(name)).scene;
      QVERIFY2(scene.graph.edgeCount() == 12, name);
      VERIFY_NEAR(optimumOf(scene), kBaseCost, 1e-10);
      VERIFY_NEAR(rotationDifferenceRad(scene.file_rotations, completeFileRotations(base, "")), 0, 1e-8);
    }
  }

  void informationIsReadInEachFormatsOrder() {
    const auto weight = [](const char* name) { return loadScene(file(name)).scene.file_weights.at(0); };
    // 3 / (2 tr Ω⁻¹) of 400 I. EXPMAP has its rotation block first, and PyFG holds covariances.
    VERIFY_NEAR(weight("wrapped-lines.g2o"), 200, 1e-9);
    VERIFY_NEAR(weight("expmap.g2o"), 50, 1e-9);
    VERIFY_NEAR(weight("symbols-with-times.pyfg"), 200, 1e-9);
    // iSAM holds the square root.
    VERIFY_NEAR(weight("isam-odometry.txt"), 100 * 100, 1e-9);
    VERIFY_NEAR(optimumOf(loadScene(file("isam-odometry.txt")).scene), 0.002272098415, 1e-10);
    const LoadedScene by_rows = loadScene(file("edge2-row-order.graph"));
    VERIFY_CONTAINS(joined(by_rows.warnings), "by rows");
    VERIFY_NEAR(optimumOf(by_rows.scene, Weights::File), 0.08080668609, 1e-8);
  }

  void aSimilaritysTranslationIsItsExponential() {
    // A quarter turn along an arc of length π/2 ends at (1, 1); growth by e stretches a straight way by e
    // − 1.
    const Scene scene =
        loadScene(folder_.write("s",
                                "EDGE_SIM3:EXPMAP 0 1 0 0 1.5707963267948966 1.5707963267948966 0 0 0\n"
                                "EDGE_SIM3:EXPMAP 1 2 0 0 0 0 0 2 1\n"))
            .scene;
    VERIFY_NEAR(norm(scene.translations.at(0) - Vector3{1, 1, 0}), 0, 1e-14);
    VERIFY_NEAR(norm(scene.translations.at(1) - Vector3{0, 0, 2 * (std::numbers::e - 1)}), 0, 1e-14);
  }

  void anEdgeWithoutRotationInformationIsNoMeasurement() {
    const LoadedScene loaded = loadScene(file("zero-rotation-information.g2o"));
    VERIFY_CONTAINS(joined(loaded.warnings), "Left out 3 edges whose rotation information is zero");
    VERIFY_NEAR(optimumOf(loaded.scene, Weights::File), 200 * kBaseCost, 1e-8);
    const LoadedScene all = loadScene(folder_.write("z", "EDGE_SE2 0 1 1 0 1 0 0 0 0 0 0\n"));
    QVERIFY(all.scene.graph.edgeCount() == 1 && joined(all.warnings).starts_with("No edge has any"));
  }

  void anUnreadRecordBetweenCamerasIsLoud() {
    const auto warnings = [&](const char* record) {
      return joined(loadScene(folder_.write("u", textOf("base.g2o") + record)).warnings);
    };
    VERIFY_CONTAINS(warnings("EDGE_SE3_OFFSET 1 5 0 0 1 2 3 0 0 0 1\n"), "THE GRAPH IS INCOMPLETE");
    QVERIFY(warnings("EDGE_SE3_PRIOR 1 0 1 2 3 0 0 0 1\n").starts_with("Skipped 1 record"));
    QVERIFY(warnings("BR 1 99 0.5 2 1 1\n").starts_with("Skipped 1 record"));
  }

  void nineFieldsAreNotAlwaysAPair() {
    VERIFY_CONTAINS(loadError(textOf("ref-rtabmap-with-id.txt")), "cameras but no edges");
    VERIFY_CONTAINS(loadError("0 1 3 2 1 0 0.6 0 0.8\n1 2 2 2 1 0 0 0.6 0.8\n"), "not a camera graph");
    QCOMPARE(loadScene(folder_.write("g", "0 1 0.8 0 0.6 0 1 0 0\n")).format, "glomap");
  }

  void aModelIsToldFromAGraph() {
    const std::string vertices = linesBut(textOf("base.g2o"), "EDGE").join('\n').toStdString();
    for (const auto& model :
         {file("ref-kitti.txt"), inputFile("colmap/partial-model"), folder_.write("v", vertices)})
      QVERIFY2(holdsOnlyCameras(model), model.c_str());
    for (const auto& other :
         {file("base.g2o"), inputFile("colmap/room.db"), file("absent"), folder_.write("n", "no")})
      QVERIFY2(!holdsOnlyCameras(other), other.c_str());
  }

  void idsThatStartOverAreNamed() {
    VERIFY_CONTAINS(joined(loadScene(file("duplicate-ids.g2o")).warnings), "The ids start over at line 29");
    VERIFY_CONTAINS(joined(loadScene(folder_.write("d", textOf("base.g2o") + textOf("base.g2o"))).warnings),
                    "The ids start over at line 21");
  }

  void robotsAreMerged() {
    const LoadedScene loaded = loadScene(file("robot-a.g2o"), {.merge = {file("robot-b.g2o")}});
    QCOMPARE(joined(loaded.warnings), "");
    VERIFY_NEAR(optimumOf(loaded.scene), kBaseCost, 1e-10);
    QVERIFY(loaded.scene.cameraLabel(0) == "a0" && loaded.scene.cameraLabel(7) == "b3");
    // An optimiser needs each vertex before the edges that name it.
    QSet<QString> declared;
    for (const QString& line : linesBut(solvedText(loaded.scene), "#")) {
      const QStringList fields = line.split(' ');
      if (line.startsWith("VERTEX")) declared << fields[1];
      if (line.startsWith("EDGE")) QVERIFY(declared.contains(fields[1]) && declared.contains(fields[2]));
    }
    QCOMPARE(declared.size(), 8);
    const LoadedScene twice = loadScene(file("base.g2o"), {.merge = {file("base.g2o")}});
    QCOMPARE(twice.scene.graph.edgeCount(), 12U);
    VERIFY_CONTAINS(joined(twice.warnings), "repeat the vertices of 8 cameras");
    VERIFY_CONTAINS(errorOf([&] { loadScene(file("base.g2o"), {.merge = {inputFile("bad-nan.g2o")}}); }),
                    "bad-nan.g2o:2:");
    VERIFY_CONTAINS(errorOf([&] { loadScene(inputFile("rig.csv"), {.merge = {file("base.g2o")}}); }),
                    "only pose graphs");
  }

  void conventionsAreNoticed() {
    QVERIFY(!loadScene(file("false-transposed-warning.g2o")).convention);
    QVERIFY(loadScene(file("transposed-triangle.g2o")).convention);
    const LoadedScene as_read = loadScene(file("wxyz-edges.g2o"));
    QVERIFY(as_read.better_quaternion_order == QuaternionOrder::Wxyz);
    VERIFY_CONTAINS(joined(as_read.warnings), "look w-first");
    const LoadedScene switched =
        loadScene(file("wxyz-edges.g2o"), {.quaternion_order = QuaternionOrder::Wxyz});
    QCOMPARE(joined(switched.warnings), "");
    VERIFY_NEAR(optimumOf(switched.scene), kBaseCost, 1e-10);

    exportScene(folder_ / "relpose.txt", switched.scene, switched.scene.graph, {});
    QVERIFY(loadScene(folder_ / "relpose.txt", {.quaternion_order = QuaternionOrder::Xyzw})
                .better_quaternion_order == QuaternionOrder::Wxyz);
  }

  void everyTrajectoryIsAReference() {
    for (const char* name : {"ref-kitti.txt", "ref-euroc.csv", "ref-transforms.json", "ref-whole-seconds.tum",
                             "ref-rtabmap-with-id.txt", "ref-other-body-frame.tum"}) {
      const LoadedScene loaded = loadScene(file("base.g2o"), {.reference = file(name)});
      VERIFY_NEAR(medianErrorDeg(loaded.scene), 0.192, 0.001);
      QCOMPARE(joined(loaded.warnings).find("constant turn of 120.00°") != std::string::npos,
               name == std::string("ref-other-body-frame.tum"));
    }
  }

  void aHeaderOutranksTumsOrder() {
    const std::string tabs = replaced(textOf("ref-euroc.csv"), ",", "\t");
    const std::string blanks =
        "# timestamp x y z qw qx qy qz" + replaced(tabs.substr(tabs.find('\n')), "\t", " ");
    for (const std::string& text : {tabs, blanks})
      VERIFY_NEAR(medianErrorDeg(loadScene(file("base.g2o"), {.reference = folder_.write("w", text)}).scene),
                  0.192, 0.001);
  }

  void anyConstantTurnIsFoundButOnlyAReferenceLosesIt() {
    Model model = loadModel(file("base.g2o"));
    for (std::optional<Rotation>& rotation : model.cameras.file_rotations)
      rotation = rotation.value_or(Rotation()) * Rotation::fromAxisAngle({0.3, -0.2, 0.5});
    Scene scene = loadScene(file("base.g2o")).scene;
    VERIFY_CONTAINS(joined(attachModel(scene, model, ModelRole::Reference)), "constant turn of 35.");
    QVERIFY(medianErrorDeg(scene) < 0.5);
    attachModel(scene, model, ModelRole::Solution);
    QVERIFY(scene.file_rotations == model.cameras.file_rotations);
  }

  void timesMatchWhereBothSidesHaveThem() {
    // Ground truth at five times the graph's rate, 4 ms late and in nanoseconds, right only at the graph's
    // times.
    const Rotations truth = completeFileRotations(loadScene(file("base.g2o")).scene, "");
    std::string rows = "#timestamp [ns],q_RS_w [],q_RS_x [],q_RS_y [],q_RS_z []\n";
    for (std::int64_t step = -3; step < 40; ++step) {
      const Rotation q = step % 5 == 0 ? truth[step / 5] : Rotation();
      rows += std::to_string(1'500'000'100'004'000'000 + step * 100'000'000);
      for (const double part : {q.w, q.x, q.y, q.z}) rows.append(",").append(std::to_string(part));
      rows += '\n';
    }
    const std::string graph = replaced(textOf("symbols-with-times.pyfg"), "QUAT 10", "QUAT 150000010");
    const LoadedScene loaded =
        loadScene(folder_.write("t.pyfg", graph), {.reference = folder_.write("t.csv", rows)});
    VERIFY_CONTAINS(joined(loaded.warnings), "matched by time");
    VERIFY_NEAR(medianErrorDeg(loaded.scene), 0.192, 0.001);
  }

  void g2oOutputChangesOnlyTheVertices() {
    for (const char* name : {"switchable.g2o", "expmap.g2o", "sim3.g2o", "euler-se3.g2o",
                             "fix-and-priors.g2o", "zero-rotation-information.g2o"}) {
      const char* vertex = name == std::string("sim3.g2o") ? "VERTEX_SIM3" : "VERTEX_SE3";
      QCOMPARE(linesBut(solvedText(loadScene(file(name)).scene), vertex), linesBut(textOf(name), vertex));
      const Scene back = loadScene(folder_ / "out.g2o").scene;
      VERIFY_NEAR(chordalCost(back.graph, completeFileRotations(back, "")), kBaseCost, 1e-9);
    }
  }

  void aFixedVertexStaysWhateverTheFrame() {
    const std::string first_line = linesBut(textOf("fix-and-priors.g2o"), "#")[0].toStdString();
    Scene scene = loadScene(file("fix-and-priors.g2o")).scene;
    Model turned = loadModel(file("base.g2o"));
    for (std::optional<Rotation>& rotation : turned.cameras.file_rotations)
      rotation = Rotation::fromAxisAngle({1, 0, 0}) * rotation.value_or(Rotation());
    attachModel(scene, turned, ModelRole::Reference);
    QVERIFY(solvedText(scene).starts_with(first_line + "\n"));
    const Scene back = loadScene(folder_ / "out.g2o").scene;
    VERIFY_NEAR(chordalCost(back.graph, completeFileRotations(back, "")), kBaseCost, 1e-9);
  }

  void recordsFollowEditsThroughAProject() {
    const std::vector<Edit> edits{DisableEdges{{0}}, InvertEdges{{8}}};
    saveProject(folder_ / "p.rotascope", {.base = loadScene(file("switchable.g2o")).scene, .edits = edits});
    const Scene edited = applyEdits(loadProject(folder_ / "p.rotascope").project.base, edits).scene();
    const std::string text = solvedText(edited, {.rejected_edges = std::vector<EdgeIndex>{0}});
    QVERIFY(text.find("QUAT 0 1 ") == std::string::npos && text.find("QUAT 1 2 7") == std::string::npos);
    VERIFY_CONTAINS(text, "EDGE_SWITCH_PRIOR 101 1 1\nEDGE_SE3_SWITCHABLE 4 0 101 ");
    QCOMPARE(loadScene(folder_ / "out.g2o").scene.graph.edgeCount(), 10U);
  }

  void filesOfOtherProgramsOpen() {
    for (const char* name : {"numpy_savetxt.txt", "hdf5storage_v73.mat", "octave_v7_char2x2.mat"}) {
      const Scene scene = loadScene(file(name)).scene;
      QVERIFY2(scene.graph.cameraCount() == 6 && scene.graph.edgeCount() == 15, name);
      VERIFY_NEAR(optimumOf(scene), 0, 1e-12);
    }
    VERIFY_NEAR(medianErrorDeg(loadScene(file("zero_based_I.mat")).scene), 0, 1e-9);
    const std::string header = "i,j,qw,qx,qy,qz,tx,ty,tz\n";
    QCOMPARE(joined(loadScene(folder_.write("u", header + ",,-,-,-,-,m,m,m\n0,1,1,0,0,0,1,2,3\n")).warnings),
             "Skipped 1 row of units (line 2).");
    VERIFY_CONTAINS(loadError(header + "0,1,w,x,y,z,1,2,3\n"), "f:2:");
    VERIFY_CONTAINS(loadError("{\"class_name\": \"PoseGraph\",\n\"nodes\": [}"),
                    "f:2: this is not valid JSON");
  }

  void bundlersCalibrationIsKept() {
    const Scene cameras =
        loadModel(
            folder_.write(
                "b.out", "1 1\n500 -0.1 0.02\n1 0 0\n0 1 0\n0 0 1\n0 0 1\n0 0 -3\n9 9 9\n1 0 7 -319.5 240\n"))
            .cameras;
    QVERIFY((cameras.intrinsics.at(0) == Intrinsics{"RADIAL", 640, 480, {500, 320, 240, -0.1, 0.02}}));
  }
};

ROTASCOPE_TEST(SlamFilesTest);

}  // namespace rotascope::test

#include "slam_files_test.moc"
