#include "rotascope/layout/layout.h"

#include <algorithm>

#include "rotascope/edit/edits.h"
#include "rotascope/geometry/random.h"
#include "rotascope/synth/generators.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class LayoutTest : public QObject {
  Q_OBJECT

  using Positions = std::vector<Vector3>;

  static Positions placed(const Scene& scene, Placement placement) {
    return Layout(scene, placement).positions(completeRotations(scene.graph, scene.reference_rotations));
  }

  /// Centred, and scaled to a mean square of 1.
  static Positions normalised(Positions positions) {
    Vector3 sum;
    for (const Vector3& position : positions) sum += position;
    double squares = 0;
    for (Vector3& position : positions) {
      position -= (1.0 / positions.size()) * sum;
      squares += dot(position, position);
    }
    for (Vector3& position : positions) position = std::sqrt(positions.size() / squares) * position;
    return positions;
  }

  static double largestMiss(const Scene& scene, Placement placement) {
    Positions truth;
    for (const auto& position : scene.positions) truth.push_back(position.value_or(Vector3()));
    truth = normalised(truth);
    const Positions found = normalised(placed(scene, placement));
    double largest = 0;
    for (std::size_t k = 0; k < found.size(); ++k) largest = std::max(largest, norm(found[k] - truth[k]));
    return largest;
  }

 private slots:
  void translationsGiveTheTruePositions() {
    VERIFY_NEAR(largestMiss(synthesize({.kind = "grid"}), Placement::Translations), 0, 1e-6);
  }

  void falseEdgesDoNotMoveTheCameras() {
    Scene scene = synthesize({.kind = "grid"});
    const Positions truth = placed(scene, Placement::Translations);
    std::vector<Edge> edges(scene.graph.edges().begin(), scene.graph.edges().end());
    const EdgeIndex wrong = edges.size() / 2;
    edges[wrong].i_from_j = Rotation::fromAxisAngle({0, 2, 0}) * edges[wrong].i_from_j;
    scene.translations[wrong] = {50, 0, 0};
    scene.graph = CameraGraph(scene.graph.cameraCount(), edges);
    const Rotations rotations = completeRotations(scene.graph, scene.reference_rotations);
    const auto moved = [&](const Layout& layout) {
      return norm(layout.positions(rotations)[edges[wrong].j] - truth[edges[wrong].j]);
    };
    QVERIFY(moved(Layout(scene, Placement::Translations, {}, {})) > 1);
    VERIFY_NEAR(moved(Layout(scene, Placement::Translations, std::vector{wrong}, {})), 0, 1e-6);
  }

  void aFalseEdgeThatAloneTiesTwoPartsStillCounts() {
    const Scene scene{.graph = CameraGraph(3, {{0, 1}, {1, 2}}), .translations = {{1, 0, 0}, {0, 2, 0}}};
    const Positions found =
        Layout(scene, Placement::Translations, std::vector<EdgeIndex>{1}, {}).positions(Rotations(3));
    VERIFY_NEAR(norm(found[2] - found[1] - Vector3{0, 2, 0}), 0, 1e-9);
  }

  void directionsGiveThemUpToScaleDespiteWrongOnes() {
    Scene scene = synthesize({.kind = "random", .cameras = 60, .links = 20});
    scene.translations_have_scale = false;
    for (Vector3& translation : scene.translations) translation = (1 / norm(translation)) * translation;
    VERIFY_NEAR(largestMiss(scene, Placement::Translations), 0, 0.03);
    Random random(3);
    for (std::size_t e = 0; e < scene.translations.size(); e += 20)
      scene.translations[e] = random.direction();
    VERIFY_NEAR(largestMiss(scene, Placement::Translations), 0, 0.15);
  }

  void woundRotationsWindThePath() {
    const Scene scene = synthesize({.kind = "cycle", .cameras = 40});
    for (const int turns : {0, 1, 2}) {
      const Positions path = Layout(scene, Placement::Translations).positions(woundRotations(scene, turns));
      double swept_rad = 0;
      for (std::size_t k = 0; k < path.size(); ++k) {
        const Vector3& next = path[(k + 1) % path.size()];
        swept_rad += std::atan2(cross(path[k], next).z, dot(path[k], next));
      }
      VERIFY_NEAR(toDegrees(swept_rad), 360 * (turns + 1), 1e-6);
    }
  }

  void camerasThatLookOneWayAreFannedOut() {
    Scene scene = synthesize({.kind = "complete", .cameras = 100});
    Random random(2);
    for (auto& rotation : scene.reference_rotations)
      rotation = Rotation::fromAxisAngle(0.01 * random.direction());
    const Positions positions = placed(scene, Placement::Orbit);
    // Evenly over a cap of 60°, a quarter lie within 30° of its middle.
    const auto near_middle = std::ranges::count_if(positions, [&](const Vector3& p) {
      return -dot(p, forwardOf(scene.facing)) > std::cos(toRadians(30)) * norm(p);
    });
    VERIFY_NEAR(near_middle, 25, 1);
  }

  void theOrbitLayoutRecoversAnOrbit() {
    VERIFY_NEAR(largestMiss(synthesize({.kind = "orbit"}), Placement::Orbit), 0, 0.1);
  }

  void theGraphLayoutDrawsACycleAsARing() {
    for (const std::size_t cameras : {30, 3000}) {
      const Positions ring =
          normalised(placed(synthesize({.kind = "cycle", .cameras = cameras}), Placement::Graph));
      for (std::size_t k = 0; k < cameras; ++k) {
        VERIFY_NEAR(norm(ring[k]), 1, 0.15);
        QVERIFY(norm(ring[k] - ring[(k + 1) % cameras]) < 0.35);
      }
    }
  }

  void everyPlacementKeepsCamerasApartOnTinyAndCompleteGraphs() {
    for (const std::size_t cameras : {2, 3, 12}) {
      for (const PlacementInfo& info : placements()) {
        const Positions positions = normalised(placed(synthesize({"complete", cameras}), info.placement));
        for (std::size_t i = 0; i < cameras; ++i) {
          for (std::size_t j = 0; j < i; ++j) QVERIFY(norm(positions[i] - positions[j]) > 0.3);
        }
        QVERIFY(frustumLength(positions) > 0.05 && frustumLength(positions) < 1);
      }
    }
    QCOMPARE(frustumLength(Positions(5)), 1.0);
  }

  void componentsLieSideBySide() {
    const Scene joined = synthesize({.kind = "clusters", .cameras = 20});
    const Scene scene = applyEdits(joined, std::vector<Edit>{DisableEdges{{90}}}).scene();
    for (const Placement placement : {Placement::Translations, Placement::Orbit, Placement::Graph}) {
      const Positions positions = placed(scene, placement);
      const std::span all(positions);
      QVERIFY(std::ranges::max(all.first(10), {}, &Vector3::x).x <
              std::ranges::min(all.last(10), {}, &Vector3::x).x);
    }
  }

  void aCameraWithoutPositionGoesAmongItsNeighbours() {
    Scene scene = synthesize({.kind = "grid", .cameras = 9});
    scene.positions[4].reset();
    QCOMPARE(placed(scene, Placement::File)[4], (Vector3{2, 2, 0}));
  }

  void theDefaultFollowsWhatTheSceneHolds() {
    Scene scene = synthesize({});
    QCOMPARE(defaultPlacement(scene), Placement::Translations);
    std::ranges::fill(scene.translations, Vector3());
    QCOMPARE(defaultPlacement(scene), Placement::File);
    std::ranges::fill(scene.positions, Vector3());
    QCOMPARE(defaultPlacement(scene), Placement::Orbit);
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, Layout(scene, Placement::File));
    QCOMPARE(defaultPlacement({.graph = synthesize({.kind = "cycle"}).graph}), Placement::Graph);
  }
};

ROTASCOPE_TEST(LayoutTest);

}  // namespace rotascope::test

#include "layout_test.moc"
