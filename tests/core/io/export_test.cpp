#include "rotascope/io/export.h"

#include <QProcess>
#include <QRegularExpression>
#include <QStandardPaths>
#include <QXmlStreamReader>

#include "rotascope/duality/residuals.h"
#include "rotascope/io/csv_writer.h"
#include "rotascope/io/formats.h"
#include "rotascope/io/model.h"
#include "rotascope/solvers/solve.h"
#include "tests/core/io/files.h"
#include "tests/core/io/known_scene.h"

namespace rotascope::test {

class ExportTest : public QObject {
  Q_OBJECT

  /// With names, poses, a reference, a calibration and a point.
  Scene richScene() {
    folder_.write("rich/images.txt", knownColmapImages());
    folder_.write("rich/cameras.txt", "7 SIMPLE_RADIAL 640 480 500 320 240 0.1\n");
    folder_.write("rich/points3D.txt", "9 1 2 3 10 20 30 0.5\n");
    return loadScene(folder_.write("pairs", knownGlomapPairs()),
                     {.reference = folder_ / "rich", .rotations = folder_ / "rich"})
        .scene;
  }

  /// The program's output, or nothing if it fails.
  QString run(const QString& program, const QStringList& arguments) {
    QProcess process;
    process.setWorkingDirectory(folder_.path().c_str());
    process.start(program, arguments);
    const bool succeeded = process.waitForFinished(300'000) && process.exitStatus() == QProcess::NormalExit &&
                           process.exitCode() == 0;
    return succeeded ? "ok " + process.readAllStandardOutput() : QString();
  }

  Folder folder_;

 private slots:
  void everyFormatThatIsAlsoReadSurvivesARoundTrip() {
    const Scene scene = richScene();
    int tried = 0;
    for (const Format& format : formats()) {
      if (!format.can.writes() || !(format.can.reads_graph || format.can.reads_rotations)) continue;
      // Only a database can be written as one, and a list of pairs holds no rotations.
      if (format.name == "colmap-db" || format.name == "pairs") continue;
      ++tried;
      const std::filesystem::path file =
          folder_ / (std::string(format.name) + (format.can.writes_folder ? "" : ".gz"));
      exportScene(file, scene, scene.graph, {}, {std::string(format.name)});
      const LoadedScene back = loadForConversion(file);
      QCOMPARE(back.format, format.name);
      QCOMPARE(joined(back.warnings), "");
      if (format.can.writes_graph)
        VERIFY_NEAR(KnownScene::edgeError(back.scene) + KnownScene::translationError(back.scene), 0, 1e-13);
      if (format.can.writes_rotations)
        VERIFY_NEAR(KnownScene::rotationError(back.scene.file_rotations), 0, 1e-9);
      if (!back.scene.positions.empty()) VERIFY_NEAR(KnownScene::positionError(back.scene), 0, 1e-9);
      QVERIFY(back.scene.camera_names.empty() || back.scene.camera_names == scene.camera_names);
    }
    QCOMPARE(tried, 10);
    QVERIFY(bytesOf(folder_ / "g2o.gz").starts_with("\x1f\x8b"));
    const Scene model = loadModel(folder_ / "colmap").cameras;
    QVERIFY(model.intrinsics == scene.intrinsics && model.points.at(0).position == scene.points[0].position);
  }

  void g2oKeepsEveryDigit() {
    const std::string text =
        "VERTEX_SE3:QUAT 3 0.10000000000000001 2 3 0 0 0 1\nVERTEX_SE3:QUAT 18446744073709551615 4 5 6 0.5 "
        "0.5 0.5 0.5\n"
        "EDGE_SE3:QUAT 18446744073709551615 3 7 8 9 0 0.59999999999999998 0 -0.80000000000000004"
        " 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 160 17 18 190 20 210\n";
    const std::string planar =
        "VERTEX_SE2 0 1 2 0\nVERTEX_SE2 1 3 4 -2\nEDGE_SE2 1 0 5 6 0.5 11 12 13 22 23 33\n";
    for (const std::string& original : {text, planar}) {
      const Scene scene = loadScene(folder_.write("in", original)).scene;
      for (const CameraGraph& graph : {scene.graph, weightedGraph(scene, Weights::File)}) {
        QCOMPARE(joined(exportScene(folder_ / "out.g2o", scene, graph, {})), "");
        QCOMPARE(bytesOf(folder_ / "out.g2o"), original);
      }
    }
  }

  void rejectedEdgesAreLeftOutOrMarked() {
    const Scene scene = loadScene(inputFile("clean.g2o")).scene;
    // Only the list tells: the lightest edge is a kept one.
    const CameraGraph solved =
        scene.graph.withWeights(std::vector<double>{1e-3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1});
    const auto write = [&](const char* name) {
      return joined(
          exportScene(folder_ / name, scene, solved, {}, {.rejected_edges = std::vector<EdgeIndex>{2, 5}}));
    };
    std::vector<Edge> kept(scene.graph.edges().begin(), scene.graph.edges().end());
    kept.erase(kept.begin() + 5);
    kept.erase(kept.begin() + 2);
    for (const char* name : {"r.g2o", "r-relpose.txt", "r-EGs.txt", "r.csv"}) {
      VERIFY_CONTAINS(write(name),
                      name == std::string("r.csv") ? "Marked the 2 edges" : "Left out the 2 edges");
      VERIFY_NEAR(edgeDifferenceRad(loadScene(folder_ / name).scene.graph,
                                    CameraGraph({scene.graph.ids().begin(), scene.graph.ids().end()}, kept)),
                  0, 1e-12);
    }
    QCOMPARE(loadScene(folder_ / "r.g2o").scene.file_weights.at(0), scene.file_weights.at(0));
    VERIFY_CONTAINS(write("r.dat-s"), "Left out the 2 edges");
    VERIFY_CONTAINS(write("r.vtk"), "Marked the 2 edges");
    VERIFY_CONTAINS(bytesOf(folder_ / "r.vtk"), "rejected 1 11 vtktypeuint64\n0\n0\n1\n0\n0\n1\n0\n");
  }

  void aSolvedPlanarGraphStaysPlanar() {
    const Scene scene =
        loadScene(folder_.write("in", "EDGE_SE2 0 1 1 0 2\nEDGE_SE2 1 2 1 0 2\nEDGE_SE2 2 0 1 0 2\n")).scene;
    const Solution solution = solve(scene.graph, {.start = Start::Random});
    exportScene(folder_ / "out.g2o", scene, scene.graph, solution.world_from_camera);
    const Scene back = loadScene(folder_ / "out.g2o").scene;
    QVERIFY(back.planar);
    VERIFY_NEAR(chordalCost(back.graph, completeFileRotations(back, "")), solution.certificate.cost, 1e-9);
  }

  void positionsAreFittedWhereTheSceneHasNone() {
    const Scene scene = loadScene(folder_.write("in", knownG2oEdges())).scene;
    exportScene(folder_ / "out.tum", scene, scene.graph, solve(scene.graph).world_from_camera);
    const Scene back = loadModel(folder_ / "out.tum").cameras;
    const Vector3 offset = back.positions.at(1).value_or(Vector3()) - back.positions[0].value_or(Vector3());
    VERIFY_NEAR(norm(back.file_rotations[0].value_or(Rotation()).inverse() * offset - scene.translations[0]),
                0, 1e-8);
  }

  void changedWeightsComeBack() {
    const std::vector<double> weights{1, 2, 0.001, 4, 5, 6, 7, 8, 9, 10, 11};
    for (const char* input : {"clean.g2o", "no-information.g2o"}) {
      const Scene scene = loadScene(inputFile(input)).scene;
      for (const char* name : {"weights.g2o", "weights.csv"}) {
        exportScene(folder_ / name, scene, scene.graph.withWeights(weights), {});
        const std::vector<double> back = loadScene(folder_ / name).scene.file_weights;
        for (std::size_t e = 0; e < weights.size(); ++e) VERIFY_NEAR(back.at(e), weights[e], 1e-13);
      }
    }
  }

  void namesStayText() {
    Scene scene = richScene();
    scene.camera_names = {"=1+1", "<b>x", "a, \"b\"\nc", "'@x"};
    for (const char* name : {"names.cameras.csv", "names.edges.csv"}) {
      exportScene(folder_ / name, scene, scene.graph, {});
      VERIFY_CONTAINS(bytesOf(folder_ / name), ",'=1+1,");
      QCOMPARE(loadForConversion(folder_ / name).scene.camera_names, scene.camera_names);
    }
    VERIFY_CONTAINS(joined(exportScene(folder_ / "rotations.txt", scene, scene.graph, {})),
                    "Changed 1 name with a blank");
    QCOMPARE(loadModel(folder_ / "rotations.txt").cameras.graph.cameraCount(), 4U);

    CsvWriter csv;
    csv.texts({"-2", "+x", " =y", "plain"})
        .number(-0.1)
        .number(std::nullopt)
        .number(NAN)
        .integer(~0UL)
        .endRow();
    QCOMPARE(csv.take(), "'-2,'+x,\"' =y\",plain,-0.1,,,18446744073709551615\n");
  }

  void vtkIsWellFormed() {
    Scene scene = richScene();
    scene.camera_names[0] = "<b>";
    exportScene(folder_ / "out.vtp", scene, scene.graph, {});
    QMap<QString, QString> arrays;
    QXmlStreamReader xml(QByteArray::fromStdString(bytesOf(folder_ / "out.vtp")));
    while (!xml.atEnd()) {
      if (xml.readNext() != QXmlStreamReader::StartElement || !xml.name().endsWith(u"Array")) continue;
      const QString name = xml.attributes().value("Name").toString();
      arrays[name] = xml.readElementText().simplified();
    }
    QVERIFY2(!xml.hasError(), qPrintable(xml.errorString()));
    QCOMPARE(arrays["connectivity"], "0 1 0 2 0 3 1 2 1 3 2 3");
    QCOMPARE(arrays["offsets"], "2 4 6 8 10 12");
    QVERIFY(arrays["name"].startsWith("60 98 62 0 98 "));
    VERIFY_NEAR(arrays["position"].section(' ', 3, 3).toDouble(), KnownScene::centre(1).x(), 1e-13);
    QCOMPARE(arrays["residual_deg"].count(' '), 5);

    exportScene(folder_ / "out.vtk", scene, scene.graph, {});
    VERIFY_CONTAINS(bytesOf(folder_ / "out.vtk"), "LINES 6 18\n2 0 1\n");
    VERIFY_CONTAINS(bytesOf(folder_ / "out.vtk"), "name 1 4 string\n%3C%62%3E\n");
  }

  void csdpFindsOurBound() {
    const auto csdp_bound = [&](const std::string& text) {
      const Scene scene = loadScene(folder_.write("in", text)).scene;
      exportScene(folder_ / "out.dat-s", scene, scene.graph, {});
      return -QRegularExpression("Primal objective value: (\\S+)")
                  .match(run("csdp", {"out.dat-s"}))
                  .captured(1)
                  .toDouble();
    };
    const std::string clean = bytesOf(inputFile("clean.g2o"));
    VERIFY_NEAR(csdp_bound(clean), 0.1225408033, 1e-6);
    VERIFY_NEAR(csdp_bound(clean + clean), 2 * 0.1225408033, 1e-6);
    VERIFY_NEAR(csdp_bound(bytesOf(inputFile("duality-gap.g2o"))), 99.9183, 1e-4);
  }

  void colmapAcceptsTheModel() {
    if (QStandardPaths::findExecutable("colmap").isEmpty()) QSKIP("colmap is not installed");
    for (const Scene& scene : {richScene(), loadScene(inputFile("symbol-ids.g2o")).scene}) {
      exportScene(folder_ / "text/", scene, scene.graph, solve(scene.graph).world_from_camera);
      create_directory(folder_ / "binary");
      QVERIFY(!run("colmap", {"model_converter", "--input_path", "text", "--output_path", "binary",
                              "--output_type", "BIN"})
                   .isEmpty());
      Scene back = scene;
      attachModel(back, loadModel(folder_ / "binary"), ModelRole::Solution);
      VERIFY_NEAR(chordalCost(back.graph, completeFileRotations(back, "")),
                  solve(scene.graph).certificate.cost, 1e-9);
      QCOMPARE(loadModel(folder_ / "binary").cameras.points.size(), scene.points.size());
    }
  }

  void theNameChoosesTheFormat() {
    const auto chosen = [](const char* name, bool for_solution = true) {
      const Format* format = formatForOutput(name, for_solution);
      return format ? format->name : "none";
    };
    QCOMPARE(chosen("a.G2O.gz"), "g2o");
    QCOMPARE(chosen("a.csv"), "csv-cameras");
    QCOMPARE(chosen("a.csv", false), "csv");
    QCOMPARE(chosen("a_edges.csv"), "csv");
    QCOMPARE(chosen("EGs.txt"), "1dsfm");
    QCOMPARE(chosen("model/"), "colmap");
    QCOMPARE(chosen("a.txt"), "none");

    const Scene scene = loadScene(inputFile("clean.g2o")).scene;
    VERIFY_CONTAINS(errorOf([&] { checkExport(folder_ / "a.txt"); }),
                    "a.txt: the name does not say which format");
    VERIFY_CONTAINS(errorOf([&] { checkExport("-"); }), "standard output needs --output-format");
    VERIFY_CONTAINS(errorOf([&] { checkExport(folder_ / "a", {"toro"}); }), "no output format \"toro\"");
    VERIFY_CONTAINS(errorOf([&] { checkExport(folder_ / "absent/a.g2o"); }), "cannot be written");
    VERIFY_CONTAINS(errorOf([&] { exportScene(folder_ / "a.tum", scene, scene.graph, {}); }),
                    "needs rotations");
    checkExport(folder_ / "a.g2o");
    checkExport(folder_ / "a/");
    QVERIFY(!exists(folder_ / "a.tum") && !exists(folder_ / "a.g2o") && !exists(folder_ / "a"));
  }
};

ROTASCOPE_TEST(ExportTest);

}  // namespace rotascope::test

#include "export_test.moc"
