#include <QStringEncoder>
#include <algorithm>

#include "rotascope/io/model.h"
#include "rotascope/support/cancellation.h"
#include "tests/core/io/files.h"
#include "tests/core/io/known_scene.h"

namespace rotascope::test {

class MessyFilesTest : public QObject {
  Q_OBJECT

  static std::string encoded(const std::string& text, QStringConverter::Encoding encoding, bool mark) {
    QStringEncoder encoder(encoding,
                           mark ? QStringConverter::Flag::WriteBom : QStringConverter::Flag::Default);
    return QByteArray(encoder(QString::fromStdString(text))).toStdString();
  }

  static std::string tableRows() {
    return forPairs([](int i, int j) {
      return std::to_string(i) + " " + std::to_string(j) +
             wxyz(KnownScene::w(i) * KnownScene::w(j).transpose());
    });
  }

  void verifyKnown(const std::string& bytes, const char* what) {
    Scene scene;
    const std::string error =
        errorOf([&] { scene = loadScene(folder_.write("größe ✓/图.txt", bytes)).scene; });
    QVERIFY2(KnownScene::edgeError(scene) < 1e-13, (what + (": " + error)).c_str());
  }

  Folder folder_;

 private slots:
  void everyGraphFormatSurvivesEverySpelling() {
    using enum QStringConverter::Encoding;
    const std::string table = "i;j;qw;qx;qy;qz\n" + replaced(tableRows(), " ", ";");
    for (const std::string& text : {knownG2oEdges(), knownGlomapPairs(), table}) {
      for (const auto encoding : {Utf8, Utf16LE, Utf16BE, Utf32LE, Utf32BE})
        verifyKnown(encoded(text, encoding, true), "byte-order mark");
      for (const auto encoding : {Utf16LE, Utf16BE}) verifyKnown(encoded(text, encoding, false), "UTF-16");
      verifyKnown(replaced(text, "\n", "\r\n"), "CRLF");
      verifyKnown(replaced(text, "\n", "\r"), "CR");
      verifyKnown(replaced(text, " ", " \t "), "tabs");
      verifyKnown("# größe\n\n% caf\xE9\n" + replaced(text, "\n", "  \n\n// note\n"), "comments");
      verifyKnown(replaced(text, ".", ","), "decimal commas");
      verifyKnown(replaced(replaced(text, " -", " −"), " 0.", " +0."), "signs");
      verifyKnown(text.substr(0, text.size() - 1), "no last line end");
      verifyKnown("\x1b[1;32m" + replaced(text, "\n", "\x1b[m\x1b[K\n\x1b[32m"), "colour codes");
      verifyKnown(text + "\x1a", "DOS end of file");
      verifyKnown(gzipped(encoded(text, Utf16LE, true)), "gzip of UTF-16");
      verifyKnown(gzipped(text.substr(0, 100)) + gzipped(text.substr(100)) + std::string(9, '\0'),
                  "gzip members");
    }
  }

  void linesMayCrossThePiecesThatAreRead() {
    std::string text;
    for (int k = 0; k < 12'000; ++k)
      text += "📷" + std::to_string(k) + " 📷" + std::to_string(k + 1) + " 1 0 0 0 0 0 1\r\n";
    const std::string coloured = replaced(text, " 📷", " \x1b[31m📷");
    for (const std::string& bytes :
         {text, coloured, gzipped(text), encoded(text, QStringConverter::Utf16BE, true)}) {
      const LoadedScene loaded = loadScene(folder_.write("long", bytes));
      QCOMPARE(joined(loaded.warnings), "");
      QCOMPARE(loaded.scene.graph.cameraCount(), 12'001U);
    }
    VERIFY_CONTAINS(loadError(text + "a b 0 0 0 0 0 0 1"), "f:12001: a zero quaternion");
  }

  void tablesAsSpreadsheetsSaveThem() {
    const std::string header = "i j qw qx qy qz\n";
    const auto with = [&](const char* separator) { return replaced(header + tableRows(), " ", separator); };
    for (const char* separator : {",", ";", "\t", "|", ", ", "  "}) verifyKnown(with(separator), separator);
    verifyKnown("sep=;\nMy graph;;;;;\n;;;;;\n" + with(";") + ";;;;;\n", "title and empty rows");
    verifyKnown(with(",") + "Total,,2,1,1,1\n", "totals");
    verifyKnown("# " + with(","), "NumPy's header");
    verifyKnown('"' + replaced(replaced(with("\",\""), ".", ","), "\n", "\"\n\"") + '"',
                "quoted decimal commas");
    verifyKnown(replaced(with(","), "\n", ",,\n"), "empty columns");
    verifyKnown("Camera A,Camera B,Q_W,Q_X,Q_Y,Q_Z\n" + replaced(tableRows(), " ", ","), "other names");

    const Scene names =
        loadScene(
            folder_.write("n", "from,to,w,x,y,z\n\"a, \"\"b\"\"\nc\",caf\xE9,1,0,0,0\n'=1+1,007,1,0,0,0\n"))
            .scene;
    QCOMPARE(names.camera_names, (std::vector<std::string>{"007", "=1+1", "a, \"b\"\nc", "café"}));
  }

  void aHeaderInACommentNamesTheSameColumnsHoweverItIsDressed() {
    for (const char* header :
         {"# time x y z qw qx qy qz", "\x1b[32m# time x y z qw qx qy qz\x1b[0m",
          "# time\u00a0x y z qw qx qy qz", "% time x y z qw qx qy qz", "// time x y z qw qx qy qz"}) {
      const Scene scene =
          loadModel(folder_.write("h", header + std::string("\n0.5 1 2 3 0.8 0.6 0 0\n"))).cameras;
      QVERIFY2(rotationDifferenceRad(scene.file_rotations, {{0.8, 0.6, 0, 0}}) < 1e-12, header);
      QVERIFY2(scene.positions.at(0) == (Vector3{1, 2, 3}), header);
    }
    const std::string edges =
        "\x1b[32m# i j qw qx qy qz weight\x1b[0m\n" + replaced(tableRows(), "\n", " 7\n");
    verifyKnown(edges, "a coloured header of edges");
  }

  void nothingIsDroppedWithoutAWord() {
    const LoadedScene loaded =
        loadScene(folder_.write("w",
                                "PARAMS_SE3OFFSET 0 0 0 0 0 0 0 1\nFIX 0\nVERTEX_TRACKXYZ 7 1 2 3\n"
                                "VERTEX_SE2 9 0 0 0\nVERTEX_SE2 9 0 0 1\nEDGE_SE2 5 5 0 0 1\n"
                                "EDGE_SE2 3 1 0 0 1\nEDGE_SE2 3 1 0 0 1\nFIX 1\n"));
    QCOMPARE(joined(loaded.warnings),
             "Skipped 4 records of another kind: \"PARAMS_SE3OFFSET\", \"FIX\", \"VERTEX_TRACKXYZ\" (the "
             "first at line 1). "
             "Replaced 1 pose by a later one of the same camera (line 5). Skipped 1 self-loop (line 6). "
             "Left out 2 cameras with no edge: 5, 9.");
    QCOMPARE(loaded.scene.graph.edgeCount(), 2U);
  }

  void quaternionsAndMatricesNeedOnlyBeClose() {
    const LoadedScene scaled =
        loadScene(folder_.write("q", "a b 0.7071 0.7071 0 0 0 0 0\nb c 0 2 0 0 0 0 0\n"));
    VERIFY_NEAR(scaled.scene.graph.edges()[0].i_from_j.w, std::sqrt(0.5), 1e-15);
    QCOMPARE(joined(scaled.warnings), "Normalised 1 quaternion far from unit length (line 2).");
    const Scene rounded =
        loadScene(folder_.write("m", "0 1 0.866025 -0.5 0 0.5 0.866025 0 0 0 1 1 0 0\n")).scene;
    VERIFY_NEAR(toDegrees(rounded.graph.edges()[0].i_from_j.angleRad()), 30, 1e-4);
  }

  void badFilesNameTheirLineAndCause_data() {
    QTest::addColumn<QByteArray>("bytes");
    QTest::addColumn<QString>("message");
    const QByteArray edge = "EDGE_SE2 0 1 0 0 0.5 1 0 0 1 0 1\n";
    const QByteArray table = "i,j,qw,qx,qy,qz\n";
    const QByteArray packed = QByteArray::fromStdString(gzipped(knownG2oEdges()));
    const std::vector<std::pair<QByteArray, const char*>> cases{
        {"", "f:1: the file is empty"},
        {"# nothing\n\n", "f:1: the file is empty"},
        {"\nDear reader,\n",
         "f:2: this is not a camera graph or a model in a known format (it begins \"Dear reader,\")"},
        {QByteArray("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", 16), "f:1: this is not a camera graph"},
        {"PK\x03\x04", "f:1: this is a ZIP archive or a spreadsheet"},
        {"VERTEX_SE2 0 0 0 0\n", "f: the file holds no edges"},
        {edge + "EDGE_SE2 1 2 0 0 NaN\n", "f:2: \"NaN\" is not a finite number"},
        {edge + "EDGE_SE2 1 2 0 0 1e999\n", "f:2: \"1e999\" is not a finite number"},
        {edge + "EDGE_SE2 1 2 0 0 0 1 0 0 1 0 inf\n", "f:2: \"inf\" is not a finite number"},
        {edge + "EDGE_SE2 1 2 0 0 0.5x\n", "f:2: \"0.5x\" is not a number"},
        {edge + "EDGE_SE2 -1 2 0 0 0\n", "f:2: \"-1\" is not an id"},
        {edge + "EDGE_SE2 1.000 2 0 0 0\n", "f:2: \"1.000\" is not an id"},
        {edge + "EDGE_SE2 18446744073709551616 2 0 0 0\n", "f:2: \"18446744073709551616\" is not an id"},
        {edge + "EDGE_SE2 1 2 0 0 0.5 1 0 0 1 0 10,000\n", "f:2: \"10,000\" is ambiguous beside \"0.5\""},
        {edge + "EDGE_SE2 1 2 0 0 0,5 1 0 0 1 0 10.000\n", "f:2: \"10.000\" is ambiguous beside \"0,5\""},
        {edge + "EDGE_SE2 1 2 0 0 0 1 0\n", "f:2: the line is cut off after 8 fields"},
        {edge + "EDGE_SE2 1 2 0 0 0.1", "f:2: the line is cut off"},
        {edge + "EDGE_S", "f:2: the line is cut off"},
        {edge + "0 0 1\n", "f:2: the line begins with a number"},
        {edge.trimmed() + " 7\n", "f:1: the line has too many fields"},
        {edge + QByteArray(4, '\0') + edge, "f:2: this is not text"},
        {"0 1 1 0 0 0 1 0 0 0 -1 1 0 0\n", "f:1: the matrix is a reflection"},
        {"0 1 1 0 0 0 2 0 0 0 1 1 0 0\n", "f:1: the matrix is not a rotation"},
        {table + "0,1,1,0,0\n", "f:2: the row is cut off before column \"qz\""},
        {table + "0,,1,0,0,0\n", "f:2: the row has nothing in column \"j\""},
        {table + "0,1,0,5,0,5,0,5,0,5\n", "f:2: the row has 10 cells and the header 6"},
        {table + "\"0,1,1,0,0,0\n1,2,1,0,0,0\n", "f:2: a quote opens here and never closes"},
        {table + "6.98959E+18,1,1,0,0,0\n", "f:2: \"6.98959E+18\" has lost digits"},
        {"left,right,qw,qx,qy,qz\n", "f:1: no two columns name the cameras"},
        {packed.chopped(20), "f: the gzip data is cut off"},
        {packed.chopped(8) + "12345678", "f: the gzip data is damaged"}};
    for (std::size_t k = 0; k < cases.size(); ++k)
      QTest::addRow("%zu", k) << cases[k].first << cases[k].second;
  }

  void badFilesNameTheirLineAndCause() {
    QFETCH(QByteArray, bytes);
    QFETCH(QString, message);
    const QString error = QString::fromStdString(loadError(bytes.toStdString()));
    QVERIFY2(error.startsWith(message), qPrintable(error));
  }

  void errorsCarryTheirParts() {
    try {
      loadScene(inputFile("bad-nan.g2o"));
      QFAIL("the file was accepted");
    } catch (const InputError& error) {
      QVERIFY(error.file() == inputFile("bad-nan.g2o") && error.line() == 2);
      QCOMPARE(error.cause(), "\"nan\" is not a finite number");
    }
    VERIFY_CONTAINS(errorOf([&] { loadScene(folder_ / "absent"); }), "absent: cannot be opened");
    VERIFY_CONTAINS(errorOf([&] { loadScene(folder_.path()); }), "this is a folder");
  }

  void limitsAreEnforced() {
    const std::string text = knownG2oEdges();
    VERIFY_CONTAINS(loadError(text, {.limits = {.line_bytes = 50}}),
                    "f:1: the line is longer than the limit of 50 bytes");
    VERIFY_CONTAINS(loadError(text, {.limits = {.cameras = 3}}),
                    "f:3: the file is beyond the limit of 3 cameras");
    VERIFY_CONTAINS(loadError(text, {.limits = {.edges = 5}}),
                    "f:6: the file is beyond the limit of 5 edges");
    QCOMPARE(loadError(text, {.limits = {.cameras = 4, .edges = 6}}), "no error");
    VERIFY_CONTAINS(loadError(gzipped(text), {.limits = {.unpacked_bytes = 100}}),
                    "unpacks to more than the limit of 100 bytes");
    const std::string bomb = gzipped(text + std::string(4 << 20, '\n'));
    VERIFY_CONTAINS(loadError(bomb, {.limits = {.unpacked_bytes_at_any_ratio = 1 << 20}}),
                    "200 times its size");
  }

  void reportsProgressAndStops() {
    const std::filesystem::path file = folder_.write("p", knownG2oEdges() + std::string(1 << 20, '\n'));
    std::vector<double> fractions;
    loadScene(file, {}, [&](std::string_view, std::optional<double> done) {
      if (done) fractions.push_back(*done);
    });
    QVERIFY(fractions.size() > 2 && std::ranges::is_sorted(fractions) && fractions.back() > 0.7);

    std::stop_source source;
    const auto stop_midway = [&](std::string_view, std::optional<double> done) {
      if (done > 0.2) source.request_stop();
    };
    QVERIFY_THROWS_EXCEPTION(Cancelled, loadScene(file, {}, stop_midway, source.get_token()));
  }
};

ROTASCOPE_TEST(MessyFilesTest);

}  // namespace rotascope::test

#include "messy_files_test.moc"
