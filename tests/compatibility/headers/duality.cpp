#include <rotascope/duality/analysis.h>
#include <rotascope/duality/angle_bounds.h>
#include <rotascope/duality/certificate.h>
#include <rotascope/duality/residuals.h>
#include <rotascope/duality/spectrum.h>

#include <stdexcept>

#include "declarations.h"
#include "triangle.h"

namespace release_1_0 {
namespace {

using namespace rotascope;

void checkCertificate() {
  static_assert(countFromZero(Status::Certified, Status::DualityGap, Status::NotCertified));
  static_assert(countFromZero(Proof::ZeroCost, Proof::AlphaMax, Proof::CycleBound, Proof::AlphaSharp,
                              Proof::EdgeTest, Proof::Cholesky));
  static_assert(countFromZero(Doubt::NotStationary, Doubt::NegativeEigenvalue, Doubt::ProofTooLarge,
                              Doubt::Rounding, Doubt::Interrupted));
  checkNames<Status>(nameOf, {"certified", "duality_gap", "not_certified"});
  checkNames<Proof>(nameOf,
                    {"zero_cost", "alpha_max", "cycle_bound", "alpha_sharp", "edge_test", "cholesky"});
  checkNames<Doubt>(nameOf,
                    {"not_stationary", "negative_eigenvalue", "proof_too_large", "rounding", "interrupted"});

  aggregate(member<Status>(&Certificate::status, Status::NotCertified),
            member<std::optional<Proof>>(&Certificate::proof),
            member<std::optional<Doubt>>(&Certificate::doubt), member<double>(&Certificate::cost, 0),
            member<double>(&Certificate::lower_bound, 0), member<double>(&Certificate::tolerance, 0),
            member<std::optional<double>>(&Certificate::estimated_lower_bound),
            member<std::optional<int>>(&Certificate::relaxation_rank));
  function<Certificate(const CameraGraph&, std::span<const Rotation>, const std::stop_token&,
                       const FactorLimits&)>(certify);
  const Certificate certificate = certify(triangle(), triangleOptimum());
  check(certificate.status == Status::Certified && near(certificate.cost, kTriangleCost));
  check(certify(triangle(), Rotations(3), {}, {}).status == Status::NotCertified);
  checkThrows<std::invalid_argument>([] { certify(triangle(), {}); });
}

void checkAnalysis() {
  using Part = ComponentAnalysis;
  aggregate(member<std::vector<CameraIndex>>(&Part::cameras), member<std::vector<EdgeIndex>>(&Part::edges),
            member<Connectivity>(&Part::connectivity), member<double>(&Part::alpha_max_rad, 0),
            member<double>(&Part::alpha_sharp_rad, 0), member<std::optional<double>>(&Part::cycle_bound_rad),
            member<double>(&Part::max_residual_rad, 0), member<std::optional<bool>>(&Part::edge_test_holds),
            member<bool>(&Part::stationary, false), member<double>(&Part::min_eigenvalue, 0));
  method<double() const>(&Part::theoremBoundRad);
  method<bool() const>(&Part::withinTheoremBound);
  method<bool() const>(&Part::withinAlphaMax);
  method<bool() const>(&Part::withinAlphaSharp);

  aggregate(member<std::vector<Part>>(&Analysis::components),
            member<std::vector<double>>(&Analysis::residuals_rad),
            member<double>(&Analysis::max_residual_rad, 0), member<double>(&Analysis::min_eigenvalue, 0));
  method<bool() const>(&Analysis::withinTheoremBound);
  function<Analysis(const CameraGraph&, std::span<const Rotation>, const Certificate&,
                    const std::stop_token&)>(analyse);
  const Analysis analysis = analyse(triangle(), triangleOptimum(), certify(triangle(), triangleOptimum()));
  check(analysis.withinTheoremBound() && near(analysis.max_residual_rad, toRadians(2)));
}

}  // namespace

void checkDuality() {
  checkCertificate();
  checkAnalysis();

  function<double(double, double)>(alphaMaxRad);
  function<double(std::size_t)>(cycleBoundRad);
  function<double(double)>(alphaSharpRad);
  function<double(double, double)>(perturbationBound);
  check(near(alphaMaxRad(3, 2), toRadians(60)) && near(cycleBoundRad(4), toRadians(45)));
  check(near(alphaSharpRad(1), toRadians(45)) && near(perturbationBound(toRadians(60), 2), 3));

  function<Rotation(const Edge&, std::span<const Rotation>)>(residualRotation);
  function<std::vector<double>(const CameraGraph&, std::span<const Rotation>)>(residualAnglesRad);
  function<std::vector<double>(const CameraGraph&, std::span<const double>)>(worstResidualsRad);
  function<double(const CameraGraph&, std::span<const Rotation>)>(chordalCost);
  check(near(residualRotation({0, 1, turnAboutZ(122)}, triangleOptimum()).axisAngleRad().z, toRadians(2)));
  check(near(chordalCost(triangle(), triangleOptimum()), kTriangleCost));

  aggregate(member<std::vector<double>>(&Spectrum::eigenvalues),
            member<std::vector<Vector3>>(&Spectrum::critical_vector),
            member<double>(&Spectrum::critical_eigenvalue, 0), member<double>(&Spectrum::lower_bound, 0));
  function<std::vector<Matrix3>(const CameraGraph&, std::span<const Rotation>)>(multipliers);
  function<Spectrum(const CameraGraph&, std::span<const Rotation>, int, const std::stop_token&)>(
      certificateSpectrum);
  check(certificateSpectrum(triangle(), triangleOptimum()).eigenvalues.size() == 6);
}

}  // namespace release_1_0
