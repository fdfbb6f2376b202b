#pragma once

#include <Eigen/Geometry>
#include <fstream>
#include <map>
#include <sstream>

namespace rotascope::test {

/// A file of g2o's usual 2D and 3D records, read without the library, and its χ² as g2o defines it.
struct G2oFile {
  explicit G2oFile(const std::string& path) {
    std::ifstream file(path);
    for (std::string text; std::getline(file, text);) {
      std::istringstream line(text);
      line.imbue(std::locale::classic());
      std::string tag;
      line >> tag;
      const bool planar = tag.ends_with("SE2");
      if (!planar && !tag.ends_with("SE3:QUAT")) continue;
      std::uint64_t i = 0;
      std::uint64_t j = 0;
      line >> i;
      if (tag.starts_with("EDGE")) line >> j;
      Eigen::Vector3d place = Eigen::Vector3d::Zero();
      Eigen::Quaterniond turn;
      if (double angle_rad = 0; planar && line >> place.x() >> place.y() >> angle_rad) {
        turn = Eigen::AngleAxisd(angle_rad, Eigen::Vector3d::UnitZ());
      } else {
        line >> place.x() >> place.y() >> place.z() >> turn.x() >> turn.y() >> turn.z() >> turn.w();
      }
      const Eigen::Isometry3d pose = Eigen::Translation3d(place) * turn.normalized();
      if (tag.starts_with("VERTEX")) {
        vertices[i] = pose;
        continue;
      }
      const Eigen::Isometry3d miss = pose.inverse() * vertices.at(i).inverse() * vertices.at(j);
      const Eigen::Quaterniond q(miss.linear());
      Eigen::VectorXd error(planar ? 3 : 6);
      if (planar) {
        error << miss.translation().head<2>(), std::atan2(miss(1, 0), miss(0, 0));
      } else {
        error << miss.translation(), std::copysign(1.0, q.w()) * q.vec();
      }
      for (int row = 0; row < error.size(); ++row) {
        for (int column = row; column < error.size(); ++column) {
          double information = 0;
          line >> information;
          chi2 += (row == column ? 1 : 2) * information * error[row] * error[column];
        }
      }
    }
  }

  std::map<std::uint64_t, Eigen::Isometry3d> vertices;
  double chi2 = 0;
};

}  // namespace rotascope::test
