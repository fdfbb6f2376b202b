#include "rotascope/synth/generators.h"

#include <algorithm>
#include <set>

#include "rotascope/duality/residuals.h"
#include "rotascope/graph/components.h"
#include "rotascope/scene/settings.h"
#include "rotascope/support/cancellation.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class GeneratorsTest : public QObject {
  Q_OBJECT

  static Rotations truthOf(const Scene& scene) {
    return completeRotations(scene.graph, scene.reference_rotations);
  }
  static std::vector<double> errorsOf(const SynthOptions& options) {
    const Scene scene = synthesize(options);
    return residualAnglesRad(scene.graph, truthOf(scene));
  }

 private slots:
  void everyKindIsConnectedSimpleAndExactWithoutNoise() {
    for (const GeneratorInfo& kind : generators()) {
      for (const std::size_t cameras : {kind.min_cameras, kind.min_cameras + 1, kind.default_cameras}) {
        for (const std::size_t links : {std::size_t{1}, std::size_t{3}, ~std::size_t{0}}) {
          const Scene scene = synthesize({std::string(kind.name), cameras, 0.0, links});
          QVERIFY(scene.title.find("synthetic") != std::string::npos);
          QCOMPARE(splitComponents(scene.graph).at(0).cameras.size(), cameras);
          const Rotations truth = truthOf(scene);
          QVERIFY(chordalCost(scene.graph, truth) < 1e-20);
          std::set<std::pair<CameraIndex, CameraIndex>> pairs;
          for (const Edge& edge : scene.graph.edges()) {
            const Vector3 from = scene.positions[edge.i].value_or(Vector3());
            const Vector3 to = scene.positions[edge.j].value_or(Vector3());
            VERIFY_NEAR(norm(from + truth[edge.i] * scene.translations[pairs.size()] - to), 0, 1e-9);
            QVERIFY(pairs.insert(std::minmax(edge.i, edge.j)).second);
          }
        }
      }
    }
  }

  void edgeCounts() {
    const auto edges = [](const char* kind, std::size_t cameras, std::size_t links) {
      return static_cast<int>(
          synthesize({.kind = kind, .cameras = cameras, .links = links}).graph.edgeCount());
    };
    QCOMPARE(edges("cycle", 20, 5), 20);
    QCOMPARE(edges("orbit", 20, 3), 60);
    QCOMPARE(edges("orbit", 6, 3), 15);
    QCOMPARE(edges("complete", 9, 1), 36);
    QCOMPARE(edges("random", 1000, 10), 5000);
    QCOMPARE(edges("random", 100, 40), 2000);
    QCOMPARE(edges("grid", 25, 1), 40);
    QCOMPARE(edges("clusters", 10, 2), 22);
    QCOMPARE(edges("sequential", 100, 3), 294);
  }

  void orbitCamerasStandUprightAndFaceTheCentre() {
    const Scene scene = synthesize({.kind = "orbit", .cameras = 7});
    const Rotations truth = truthOf(scene);
    for (std::size_t k = 0; k < truth.size(); ++k) {
      const Vector3 position = scene.positions[k].value_or(Vector3{1, 1, 1});
      VERIFY_NEAR(norm(position + norm(position) * (truth[k] * Vector3{0, 0, 1})), 0, 1e-12);
      VERIFY_NEAR((truth[k] * Vector3{0, 1, 0}).z, -1, 1e-12);
    }
  }

  void noiseHasTheGivenDeviationAndScalesOneSample() {
    const std::vector<double> small = errorsOf({"complete", 150, 0.1});
    const std::vector<double> large = errorsOf({"complete", 150, 0.2});
    double squares = 0;
    for (std::size_t e = 0; e < small.size(); ++e) {
      squares += small[e] * small[e];
      VERIFY_NEAR(large[e], 2 * small[e], 1e-12);
    }
    VERIFY_NEAR(std::sqrt(squares / small.size()), 0.1, 0.003);
  }

  void aLargerOutlierShareKeepsTheEarlierOutliers() {
    const auto few = errorsOf({.kind = "complete", .cameras = 25, .noise_rad = 0.0, .outlier_share = 0.1});
    const auto many = errorsOf({.kind = "complete", .cameras = 25, .noise_rad = 0.0, .outlier_share = 0.3});
    const auto wrong = [](double error_rad) { return error_rad > 1e-9; };
    QCOMPARE(std::ranges::count_if(few, wrong), 30);
    QCOMPARE(std::ranges::count_if(many, wrong), 90);
    for (std::size_t e = 0; e < few.size(); ++e) QVERIFY(!wrong(few[e]) || few[e] == many[e]);
  }

  void theSeedNamesTheScene() {
    QCOMPARE(errorsOf({.kind = "random", .seed = 5}), errorsOf({.kind = "random", .seed = 5}));
    QVERIFY(errorsOf({.kind = "random", .seed = 5}) != errorsOf({.kind = "random", .seed = 6}));
  }

  void aWoundCycleSpreadsWholeTurnsEvenly() {
    const Scene scene = synthesize({.kind = "cycle", .cameras = 36, .noise_rad = 0.0, .wound_turns = 3});
    for (const double residual_rad :
         residualAnglesRad(scene.graph, completeRotations(scene.graph, scene.file_rotations))) {
      VERIFY_NEAR(toDegrees(residual_rad), 30, 1e-9);
    }
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, woundRotations(Scene{.graph = scene.graph}, 1));
  }

  void refusesBadOptions() {
    for (const SynthOptions& options : std::vector<SynthOptions>{{.kind = "spiral"},
                                                                 {.cameras = 2},
                                                                 {.cameras = kMaxSynthCameras + 1},
                                                                 {.kind = "complete", .cameras = 100'000},
                                                                 {.noise_rad = -1.0},
                                                                 {.noise_rad = std::nan("")},
                                                                 {.links = 0},
                                                                 {.outlier_share = 1.5}}) {
      QVERIFY_THROWS_EXCEPTION(std::invalid_argument, synthesize(options));
    }
  }

  void stops() {
    const std::stop_source source;
    source.request_stop();
    QVERIFY_THROWS_EXCEPTION(Cancelled, synthesize({}, source.get_token()));
  }
};

ROTASCOPE_TEST(GeneratorsTest);

}  // namespace rotascope::test

#include "generators_test.moc"
