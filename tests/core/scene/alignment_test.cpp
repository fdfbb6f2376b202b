#include "rotascope/scene/alignment.h"

#include "rotascope/duality/residuals.h"
#include "rotascope/edit/edits.h"
#include "rotascope/geometry/random.h"
#include "rotascope/scene/wording.h"
#include "rotascope/synth/generators.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class AlignmentTest : public QObject {
  Q_OBJECT

  /// Two components of ten cameras.
  Scene scene_ = applyEdits(synthesize({"clusters", 20, 0.0}), std::vector<Edit>{DisableEdges{{90}}}).scene();
  Rotations truth_ = completeRotations(scene_.graph, scene_.reference_rotations);

  Rotations inOtherGauges() const {
    Random random(2);
    const std::array turns{random.rotation(), random.rotation()};
    Rotations turned = truth_;
    for (std::size_t k = 0; k < turned.size(); ++k) turned[k] = turns[k / 10] * turned[k];
    return turned;
  }

 private slots:
  void eachComponentGetsItsOwnGauge() {
    const Rotations held = holdGauge(scene_.graph, inOtherGauges(), truth_);
    const Rotations framed = inSceneFrame(scene_, inOtherGauges());
    for (std::size_t k = 0; k < truth_.size(); ++k) {
      VERIFY_NEAR(angleBetweenRad(held[k], truth_[k]), 0, 1e-12);
      VERIFY_NEAR(angleBetweenRad(framed[k], truth_[k]), 0, 1e-12);
    }
  }

  void wrongCamerasDoNotPullTheAlignment() {
    Rotations rotations = inOtherGauges();
    for (const int k : {0, 1, 2})
      rotations[k] = Rotation::fromAxisAngle({toRadians(80), 0, 0}) * rotations[k];
    PartialRotations reference = scene_.reference_rotations;
    reference[19].reset();
    const auto error = referenceError(scene_.graph, rotations, reference).value_or(ReferenceError());
    QCOMPARE(error.compared, std::size_t{19});
    QVERIFY(!error.errors_rad[19]);
    VERIFY_NEAR(toDegrees(error.errors_rad[1].value_or(0)), 80, 1e-6);
    VERIFY_NEAR(toDegrees(error.median_rad), 0, 1e-6);
    VERIFY_NEAR(toDegrees(error.mean_rad), 240.0 / 19, 1e-6);
    VERIFY_NEAR(toDegrees(error.max_rad), 80, 1e-6);
  }

  void noReferenceGivesNoError() {
    QVERIFY(!referenceError(scene_.graph, truth_, {}));
    QVERIFY(!referenceError(scene_.graph, truth_, PartialRotations(20)));
  }

  void aListOfTheWrongLengthIsRefused() {
    const Scene scene = synthesize({.kind = "cycle", .cameras = 4});
    const Rotations three(3);
    const Rotations four(4);
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, holdGauge(scene.graph, four, three));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, inSceneFrame(scene, three));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument,
                             referenceError(scene.graph, three, scene.reference_rotations));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, referenceError(scene.graph, four, PartialRotations(3)));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, chordalCost(scene.graph, three));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, residualAnglesRad(scene.graph, three));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, worstResidualsRad(scene.graph, {}));
  }

  void aBareSceneIsStoodUpright() {
    const Scene orbit = synthesize({});
    Rotations tilted = completeRotations(orbit.graph, orbit.reference_rotations);
    for (Rotation& rotation : tilted) rotation = Rotation::fromAxisAngle({1, 2, 0.5}) * rotation;
    for (const Rotation& rotation : inSceneFrame({.graph = orbit.graph}, tilted)) {
      VERIFY_NEAR((rotation * Vector3{0, -1, 0}).z, 1, 1e-12);
    }
  }

  void missingRotationsAreChainedFromKnownOnes() {
    PartialRotations known(20);
    known[4] = truth_[4];
    const Rotations completed = completeRotations(scene_.graph, known);
    VERIFY_NEAR(chordalCost(scene_.graph, completed), 0, 1e-20);
    VERIFY_NEAR(angleBetweenRad(completed[0], truth_[0]), 0, 1e-12);
    QCOMPARE(completed[10], Rotation());
  }

  void wording() {
    QCOMPARE(degreesText(toRadians(8.861)), "8.86°");
    QCOMPARE(degreesText(toRadians(0.0008868)), "0.000887°");
    QCOMPARE(countText(1, "edge"), "1 edge");
    QCOMPARE(countText(1234567, "edge"), "1,234,567 edges");
    const std::vector<CameraIndex> cameras{3, 1, 4, 15};
    QCOMPARE(camerasText(scene_, cameras), "3, 1, 4 and 15");
    QCOMPARE(camerasText(scene_, cameras, 2), "3, 1 and 2 more");
  }
};

ROTASCOPE_TEST(AlignmentTest);

}  // namespace rotascope::test

#include "alignment_test.moc"
