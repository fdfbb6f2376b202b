#include <matio.h>

#include <algorithm>
#include <bit>

#include "rotascope/io/model.h"
#include "rotascope/io/pairs.h"
#include "tests/core/io/files.h"
#include "tests/core/io/known_scene.h"
#include "tests/core/io/synthetic_tracks.h"

namespace rotascope::test {

class MatlabTest : public QObject {
  Q_OBJECT
  using K = KnownScene;

  static matvar_t* doubles(const char* name, Eigen::MatrixXd values, std::vector<std::size_t> extents) {
    return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, static_cast<int>(extents.size()), extents.data(),
                         values.data(), 0);
  }

  static matvar_t* sparse(const char* name, const Eigen::MatrixXd& dense, mat_uint32_t first_row = 0) {
    std::vector<mat_uint32_t> rows;
    std::vector<mat_uint32_t> starts{0};
    std::vector<double> values;
    for (int column = 0; column < dense.cols(); ++column) {
      for (int row = 0; row < dense.rows(); ++row) {
        if (dense(row, column) == 0) continue;
        rows.push_back(first_row + row);
        values.push_back(dense(row, column));
      }
      starts.push_back(rows.size());
    }
    const mat_uint32_t count = rows.size();
    mat_sparse_t matrix{count, rows.data(),  count, starts.data(), static_cast<mat_uint32_t>(starts.size()),
                        count, values.data()};
    std::array<std::size_t, 2> extents{static_cast<std::size_t>(dense.rows()),
                                       static_cast<std::size_t>(dense.cols())};
    return Mat_VarCreate(name, MAT_C_SPARSE, MAT_T_DOUBLE, 2, extents.data(), &matrix, 0);
  }

  std::filesystem::path write(const std::vector<matvar_t*>& variables, mat_ft version = MAT_FT_MAT5) {
    mat_t* file = Mat_CreateVer((folder_ / "f.mat").c_str(), nullptr, version);
    for (matvar_t* variable : variables) {
      Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE);
      Mat_VarFree(variable);
    }
    Mat_Close(file);
    return folder_ / "f.mat";
  }

  static std::vector<matvar_t*> chatterjee(double last_sign = 1) {
    Eigen::MatrixXd edges(3, 18);
    Eigen::MatrixXd cameras = Eigen::MatrixXd::Zero(3, 15);
    std::vector<std::uint16_t> pairs;
    for (const auto& [i, j] : K::kPairs) {
      edges.middleCols<3>(3 * std::ssize(pairs) / 2) =
          (i == 2 ? last_sign : 1) * K::w(j) * K::w(i).transpose();
      pairs.push_back(i + 1);
      pairs.push_back(j + 1);
      for (const int k : {i, j}) cameras.middleCols<3>(3 * k) = K::w(k);
    }
    std::array<std::size_t, 2> extents{2, 6};
    return {doubles("RR", edges, {3, 3, 6}), doubles("Rgt", cameras, {3, 3, 5}),
            Mat_VarCreate("I", MAT_C_UINT16, MAT_T_UINT16, 2, extents.data(), pairs.data(), 0)};
  }

  static Eigen::MatrixXd lundBlocks() {
    Eigen::MatrixXd blocks = Eigen::MatrixXd::Zero(12, 12);
    for (const auto& [i, j] : K::kPairs) blocks.block<3, 3>(3 * i, 3 * j) = K::w(j) * K::w(i).transpose();
    return blocks;
  }

  /// The largest angle between an edge and the truth.
  static double worstEdgeDeg(const Scene& scene, const Rotations& truth) {
    double worst_rad = 0;
    for (const Edge& edge : scene.graph.edges()) {
      worst_rad = std::max(worst_rad, angleBetweenRad(truth[edge.i] * edge.i_from_j, truth[edge.j]));
    }
    return toDegrees(worst_rad);
  }

  Folder folder_;

 private slots:
  void edgeList() {
    for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
      const LoadedScene loaded = loadScene(write(chatterjee(), version));
      VERIFY_NEAR(K::edgeError(loaded.scene) + K::rotationError(loaded.scene.reference_rotations), 0, 1e-13);
      QCOMPARE(joined(loaded.warnings), "Left out 1 camera with no edge: 5.");
      QCOMPARE(loaded.scene.graph.ids()[0], 1U);
    }
  }

  void blocks() {
    Eigen::MatrixXd cameras(12, 3);
    for (int k = 0; k < 4; ++k) cameras.middleRows<3>(3 * k) = K::w(k);
    const Eigen::MatrixXd upper = lundBlocks();
    for (const Eigen::MatrixXd& all :
         std::vector<Eigen::MatrixXd>{upper, upper + upper.transpose(), upper.transpose()}) {
      const Scene scene =
          loadScene(write({doubles("Rrel", all, {12, 12}), doubles("Rgt", cameras, {12, 3})})).scene;
      VERIFY_NEAR(K::edgeError(scene) + K::rotationError(scene.reference_rotations), 0, 1e-13);
    }
  }

  void sparseBlocks() {
    const auto file = write({sparse("Rrel", lundBlocks())});
    VERIFY_NEAR(K::edgeError(loadScene(file).scene), 0, 1e-13);
  }

  void adjacencyMatrix() {
    Eigen::MatrixXd upper = Eigen::MatrixXd::Zero(5, 5);
    upper(0, 1) = upper(1, 4) = 1;
    upper(0, 4) = upper(3, 4) = 250;
    const Eigen::MatrixXd symmetric = upper + upper.transpose() + Eigen::MatrixXd::Identity(5, 5);
    for (const Eigen::MatrixXd& matrix : std::vector<Eigen::MatrixXd>{upper, upper.transpose(), symmetric}) {
      for (const mat_ft version : {MAT_FT_MAT5, MAT_FT_MAT73}) {
        for (matvar_t* variable : {sparse("A", matrix), doubles("A", matrix, {5, 5})}) {
          const LoadedScene loaded = loadPairs(write({variable}, version));
          QStringList pairs;
          for (const Edge& edge : loaded.scene.graph.edges()) {
            pairs << QString::fromStdString(loaded.scene.cameraLabel(edge.i) +
                                            loaded.scene.cameraLabel(edge.j));
          }
          QCOMPARE(pairs.join(' '), "12 15 25 45");
          QVERIFY(!loaded.scene.has_measurements);
          QCOMPARE(joined(loaded.warnings), "Left out 1 camera with no edge: 3.");
        }
      }
    }
    VERIFY_CONTAINS(loadError(bytesOf(write({sparse("A", upper)}))), "pairs but no rotations");
    QVERIFY_THROWS_EXCEPTION(InputError, loadForConversion(write({sparse("A", upper)})));
    QCOMPARE(loadPairs(write(chatterjee())).scene.graph.edgeCount(), std::size_t{6});
  }

  void badAdjacencyMatrices() {
    const auto cause = [&](matvar_t* variable) -> QString {
      try {
        loadPairs(write({variable}));
      } catch (const InputError& error) {
        return QString::fromStdString(error.cause());
      }
      return {};
    };
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Ones(4, 4);
    QCOMPARE(cause(doubles("A", matrix, {2, 8})), "A is 2×8, but an adjacency matrix is n×n");
    QCOMPARE(cause(doubles("A", matrix, {2, 2, 4})), "A is 2×2×4, but an adjacency matrix is n×n");
    QCOMPARE(cause(sparse("A", matrix, 1)), "A is damaged");
    QVERIFY(cause(sparse("A", Eigen::MatrixXd::Identity(4, 4))).startsWith("the file holds no edges."));
    matrix(2, 1) = NAN;
    QCOMPARE(cause(sparse("A", matrix)), "A(3, 2) is NaN");
  }

  void badFiles() {
    const auto error = [&](const std::vector<matvar_t*>& variables) {
      return loadError(bytesOf(write(variables)));
    };
    QCOMPARE(error(chatterjee(-1)), "f: edge 6 of RR: the matrix is a reflection, not a rotation");
    VERIFY_CONTAINS(error(chatterjee(NAN)), "edge 6 of RR: the rotation matrix holds NaN");
    QCOMPARE(error({doubles("Rrel", lundBlocks(), {6, 24})}), "f: Rrel is 6×24, not 3n×3n");
    VERIFY_CONTAINS(error({doubles("x", lundBlocks(), {12, 12})}), "the file holds \"x\", but neither");

    std::string bytes = bytesOf(write(chatterjee()));
    QCOMPARE(loadError(bytes.substr(0, 300)), "f: the file is cut off");
    VERIFY_CONTAINS(loadError(gzipped(bytes)), "unpack the file first");
    VERIFY_CONTAINS(loadError(bytes, {.limits = {.unpacked_bytes = 100}}), "unpacks to more than the limit");
    // The top byte of RR's third extent.
    bytes[171] = 0x7F;
    VERIFY_CONTAINS(loadError(bytes), "an array lacks the data");

    // Found by fuzzing: a cell array of one element that claims two thousand million.
    std::array<std::size_t, 2> extents{1, 1};
    matvar_t* cell = doubles(nullptr, lundBlocks(), {12, 12});
    bytes = bytesOf(write({Mat_VarCreate("P", MAT_C_CELL, MAT_T_CELL, 2, extents.data(), &cell, 0)}));
    QCOMPARE(loadError(bytes), "f: P{1}: a camera matrix must be 3×4");
    bytes[167] = 0x7F;
    VERIFY_CONTAINS(loadError(bytes), "an array lacks the data");
  }

  void damagedSparseArrays() {
    const std::string sound = bytesOf(write({sparse("Rrel", lundBlocks())}));
    // The file's header, the array's tag, and its flags, extents and name come before the row indices.
    constexpr std::size_t kIndexTypeAt = 128 + 8 + 16 + 16 + 8;
    for (const matio_types type : {MAT_T_INT8, MAT_T_DOUBLE, MAT_T_UNKNOWN}) {
      std::string bytes = sound;
      bytes[kIndexTypeAt] = type;
      VERIFY_CONTAINS(loadError(bytes), "an array lacks the data");
    }
    std::string without_data = sound.substr(0, kIndexTypeAt);
    without_data.replace(132, 4, {16 + 16 + 8, 0, 0, 0});
    VERIFY_CONTAINS(loadError(without_data), "an array lacks the data");
  }

  void everyPartOfAHeaderIsChecked() {
    const auto words = [](std::vector<std::uint32_t> values) {
      return std::string(reinterpret_cast<const char*>(values.data()), 4 * values.size());
    };
    const auto part = [&](matio_types type, const std::string& data) {
      return words({type, static_cast<std::uint32_t>(data.size())}) + data + std::string(-data.size() % 8, 0);
    };
    const auto array = [&](matio_classes kind, const std::string& rest) {
      return part(MAT_T_MATRIX, part(MAT_T_UINT32, words({kind, 0})) + rest);
    };
    const std::string single = part(MAT_T_INT32, words({1, 1}));
    const std::string name = part(MAT_T_INT8, "x");
    const std::string unnamed = part(MAT_T_INT8, "");
    const std::string seven = part(MAT_T_UINT8, "\7");
    const std::string number = array(MAT_C_DOUBLE, single + unnamed + seven);
    const auto structure = [&](const std::string& names, const std::string& fields) {
      return array(MAT_C_STRUCT,
                   single + name + words({4 << 16 | MAT_T_INT32, 2}) + part(MAT_T_INT8, names) + fields);
    };
    // The variable is not used, but matio reads its header on the way.
    const std::string graph = bytesOf(write(chatterjee()));
    const auto error = [&](const std::string& variable) { return loadError(graph + variable); };

    const std::vector sound{
        structure("a.b.", number + number), structure("", ""),
        structure("a.", array(MAT_C_CHAR, single + unnamed + part(MAT_T_UINT16, ""))),
        array(MAT_C_CELL, single + name + part(MAT_T_MATRIX, "")),
        // In a cell, since matio leaks a function handle that is a variable.
        array(MAT_C_CELL, single + name + array(MAT_C_FUNCTION, single + unnamed + number)),
        array(MAT_C_OPAQUE, name + part(MAT_T_INT8, "MCOS") + part(MAT_T_INT8, "string") + number)};
    for (const std::string& variable : sound) QCOMPARE(error(variable), "no error");
    const std::vector damaged{structure("a.b.", number),
                              structure("a.b", number + number),
                              structure("a.", array(MAT_C_DOUBLE, single + name + seven)),
                              array(MAT_C_DOUBLE, part(MAT_T_DOUBLE, words({1, 1})) + name + seven),
                              array(MAT_C_DOUBLE, single + part(MAT_T_DOUBLE, words({1, 1U << 31})) + seven),
                              array(MAT_C_CHAR, words({MAT_T_INT32, 1U << 31}) + name + seven),
                              array(MAT_C_FUNCTION, part(MAT_T_INT32, words({1, 1U << 30})) + name + number),
                              array(MAT_C_OPAQUE, words({MAT_T_INT32, 1U << 31}) + name)};
    for (const std::string& variable : damaged) VERIFY_CONTAINS(error(variable), "an array lacks the data");
  }

  void version4() {
    const LoadOptions options{.format = "matlab"};
    for (matvar_t* blocks : {doubles("Rrel", lundBlocks(), {12, 12}), sparse("Rrel", lundBlocks())}) {
      const auto file = write({doubles("x", lundBlocks(), {2, 3}), blocks}, MAT_FT_MAT4);
      VERIFY_NEAR(K::edgeError(loadScene(file, options).scene), 0, 1e-13);
      std::string bytes = bytesOf(file);
      VERIFY_CONTAINS(loadError(bytes.substr(0, bytes.size() - 1), options), "the file is cut off");
      // The top byte of the length of the first name.
      bytes[19] = 0x7F;
      VERIFY_CONTAINS(loadError(bytes, options), "the file is cut off");
    }
    // The count of columns is the fourth of this matrix's six doubles.
    std::string bytes = bytesOf(write({sparse("Rrel", Eigen::MatrixXd::Ones(1, 1))}, MAT_FT_MAT4));
    const auto columns = std::bit_cast<std::array<char, 8>>(3e8);
    bytes.replace(bytes.size() - 3 * 8, 8, columns.data(), 8);
    VERIFY_CONTAINS(loadError(bytes, {.format = "matlab", .limits = {.unpacked_bytes = 1'000'000'000}}),
                    "unpacks to more than the limit");
  }

  void olssonsEdgesComeFromTheImagePoints() {
    SyntheticTracks tracks({});
    const Rotations truth = tracks.world_from_camera;
    // The stored camera is wrong, and the images of it are right.
    tracks.world_from_camera[3] = truth[3] * Rotation::fromAxisAngle({0, 0, 0.5});
    tracks.writeMat(folder_ / "data.mat");
    const Scene scene = loadScene(folder_ / "data.mat").scene;
    QCOMPARE(scene.graph.edgeCount(), 28U);
    VERIFY_NEAR(worstEdgeDeg(scene, truth), 0, 0.3);
    VERIFY_NEAR(rotationDifferenceRad(scene.reference_rotations, tracks.world_from_camera), 0, 1e-12);
    VERIFY_NEAR(norm(scene.positions[1].value_or(Vector3()) - tracks.centres[1]), 0, 1e-12);
    VERIFY_NEAR(scene.intrinsics[1].value_or(Intrinsics()).parameters.at(0), SyntheticTracks::kFocalPx, 1e-9);
    const Vector3 baseline = truth[0].inverse() * (tracks.centres[1] - tracks.centres[0]);
    VERIFY_NEAR(norm(scene.translations[0] - (1 / norm(baseline)) * baseline), 0, 0.02);
    QCOMPARE(scene.points.size(), 400U);
    VERIFY_NEAR(edgeDifferenceRad(scene.graph, loadScene(folder_ / "data.mat").scene.graph), 0, 1e-15);
    QCOMPARE(loadModel(folder_ / "data.mat").cameras.graph.cameraCount(), 8U);
  }

  void theMinimumOfSharedPointsShapesTheGraph() {
    const SyntheticTracks tracks({});
    tracks.writeMat(folder_ / "data.mat");
    std::vector<double> expected;
    for (std::size_t i = 0; i < 8; ++i) {
      for (std::size_t j = i + 1; j < 8; ++j) {
        const auto shared = std::ranges::count_if(tracks.sightings[i], [&](const auto& seen) {
          return std::ranges::binary_search(tracks.sightings[j], seen.track, {},
                                            &SyntheticTracks::Sighting::track);
        });
        if (shared >= 196) expected.push_back(shared);
      }
    }
    QVERIFY(!expected.empty() && expected.size() < 28);
    QCOMPARE(loadScene(folder_ / "data.mat", {.min_shared_points = 196}).scene.file_weights, expected);
    VERIFY_CONTAINS(errorOf([&] { loadScene(folder_ / "data.mat", {.min_shared_points = 401}); }),
                    "no two cameras share 401 points");
  }
};

ROTASCOPE_TEST(MatlabTest);

}  // namespace rotascope::test

#include "matlab_test.moc"
