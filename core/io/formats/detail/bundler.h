#pragma once

#include "rotascope/io/detail/codec.h"

namespace rotascope::io {

/// Reads a Bundler model as the reference of the cameras that the scene already has.
void readBundlerReference(TextInput& input, SceneBuilder& scene);

/// Names the scene's cameras from Bundler's list of images, in which the first line is camera 0.
void readBundlerNames(TextInput& input, SceneBuilder& scene);

}  // namespace rotascope::io
