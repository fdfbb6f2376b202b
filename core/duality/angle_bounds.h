// The closed forms of α_max, π/n and α_sharp.
// See docs/theory.md, "The proofs".
#pragma once

#include <cstddef>

namespace rotascope {

// A stationary point whose residual angles all stay within one of these bounds is a global optimum.

/// Theorem 4.1, from λ₂ of the Laplacian and the largest degree.
double alphaMaxRad(double fiedler, double max_degree);

/// Theorem 4.2: π/n, on a cycle with equal weights.
double cycleBoundRad(std::size_t camera_count);

/// asin √(μ₂/2), from μ₂ of the normalised Laplacian. Derived in docs/theory.md.
double alphaSharpRad(double normalized_fiedler);

/// The estimate of ‖Δ‖ in the proof of Theorem 4.1, which holds while this is at most λ₂.
double perturbationBound(double max_residual_rad, double max_degree);

}  // namespace rotascope
