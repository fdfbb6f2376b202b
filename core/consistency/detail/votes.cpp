// The moves of docs/consistency.md, "The search", that no reweighting can make.

#include "rotascope/consistency/detail/votes.h"

#include <algorithm>
#include <map>

#include "rotascope/duality/residuals.h"

namespace rotascope::detail {
namespace {

/// Of more votes than this, only a sample is tried as the winner. All are counted.
constexpr std::size_t kMostCandidates = 48;

/// The world-frame turn of `camera` that makes the edge fit.
Rotation voteOn(CameraIndex camera, const Edge& edge, std::span<const Rotation> rotations) {
  const Rotation residual = residualRotation(edge, rotations);
  return camera == edge.j ? residual : residual.inverse();
}

/// sin² of half the angle between two rotations.
double halfSineSquared(const Rotation& a, const Rotation& b) {
  const double cosine = a.w * b.w + a.x * b.x + a.y * b.y + a.z * b.z;
  return 1 - cosine * cosine;
}

/// How well two turns agree: 1 where they are equal, ½ at the scale, and 0 far beyond.
class Agreement {
 public:
  explicit Agreement(double scale_rad)
      : sharpness_(1 / std::pow(std::sin(std::min(scale_rad, 1.0) / 2), 2)) {}
  double operator()(const Rotation& a, const Rotation& b = {}) const {
    return 1 / (1 + sharpness_ * halfSineSquared(a, b));
  }

 private:
  double sharpness_;
};

/// The vote with the most support among all, and that support.
template <typename Support>
std::pair<std::size_t, double> winnerOf(std::span<const Rotation> votes, const Support& support_between) {
  std::pair<std::size_t, double> best{0, 0};
  const std::size_t stride = votes.size() / kMostCandidates + 1;
  for (std::size_t k = 0; k < votes.size(); k += stride) {
    double support = 0;
    for (const Rotation& vote : votes) support += support_between(votes[k], vote);
    if (support > best.second) best = {k, support};
  }
  return best;
}

/// Parts of the graph that turn as wholes, and merge.
class Parts {
 public:
  Parts(const ComponentData& data, const EdgeMask& rigid, const Selection& selection)
      : edges_(data.graph.edges()),
        groups_(data.graph, rigid),
        members_(selection.rotations.size()),
        rotations(selection.rotations),
        kept(rigid),
        // Two edges and the paths between their ends make a loop of about four.
        limit_(std::pow(std::sin(std::min(selection.model.limit(4), 1.0) / 2), 2)) {
    for (CameraIndex camera = 0; camera < members_.size(); ++camera)
      members_[groups_.rootOf(camera)].push_back(camera);
  }

  /// Merges parts that at least two edges agree on, the best supported first. Returns whether any merged.
  bool mergeSupported() {
    std::map<std::pair<CameraIndex, CameraIndex>, std::vector<EdgeIndex>> between;
    for (EdgeIndex e = 0; e < edges_.size(); ++e) {
      const CameraIndex a = groups_.rootOf(edges_[e].i);
      const CameraIndex b = groups_.rootOf(edges_[e].j);
      if (a != b) between[std::minmax(a, b)].push_back(e);
    }
    std::vector<std::pair<double, EdgeIndex>> winners;
    Rotations votes;
    for (const auto& [roots, crossing] : between) {
      if (crossing.size() < 2) continue;
      votes.clear();
      for (const EdgeIndex e : crossing) {
        votes.push_back(voteOn(groups_.rootOf(edges_[e].i) == roots.first ? edges_[e].i : edges_[e].j,
                               edges_[e], rotations));
      }
      // A vote counts 1 if equal and ½ at the limit, so that of two pairs the closer one wins.
      const auto [winner, support] = winnerOf(votes, [&](const Rotation& a, const Rotation& b) {
        const double distance = halfSineSquared(a, b) / limit_;
        return distance < 1 ? 1 - distance / 2 : 0;
      });
      if (support > 1.25) winners.emplace_back(-support, crossing[winner]);
    }
    std::ranges::sort(winners);
    for (const auto& [negated_support, e] : winners) {
      // The weaker ones wait, as the merges before them may bring more votes together.
      if (-negated_support >= -winners[0].first / 2) mergeAlong(e);
    }
    return !winners.empty();
  }

  void mergeAlong(EdgeIndex e) {
    CameraIndex moved = edges_[e].i;
    CameraIndex fixed = edges_[e].j;
    if (groups_.sizeOf(moved) > groups_.sizeOf(fixed)) std::swap(moved, fixed);
    const CameraIndex moved_root = groups_.rootOf(moved);
    const CameraIndex fixed_root = groups_.rootOf(fixed);
    if (!groups_.join(fixed, moved)) return;
    kept[e] = 1;
    const Rotation turn = voteOn(moved, edges_[e], rotations);
    turned = turned || halfSineSquared(turn, {}) > limit_;
    for (const CameraIndex camera : members_[moved_root]) {
      rotations[camera] = (turn * rotations[camera]).normalized();
      members_[fixed_root].push_back(camera);
    }
  }

 private:
  std::span<const Edge> edges_;
  CameraGroups groups_;
  /// For each root, its cameras. join() keeps the first camera's root where that group is not smaller.
  std::vector<std::vector<CameraIndex>> members_;

 public:
  Rotations rotations;
  EdgeMask kept;
  bool turned = false;

 private:
  double limit_;
};

/// A turn of some cameras, and the agreement of the edges that leave them, before and after.
struct GroupTurn {
  std::vector<CameraIndex> cameras;
  Rotation turn;
  double before = 0;
  double after = 0;
};

/// Finds the best turn that begins at one camera, by adding the neighbour that gains most, again and again.
class GroupSearch {
 public:
  GroupSearch(const ComponentData& data, const Workspace& whole, const Selection& selection, double scale_rad)
      : data_(data),
        edges_(data.graph.edges()),
        adjacency_(whole.adjacency()),
        selection_(selection),
        agreement_(scale_rad),
        // A nearer turn is within the noise, and reweighting finds it.
        least_turn_(std::pow(std::sin(std::min(selection.model.limit(1) / 2, 1.0) / 2), 2)),
        inside_(whole.cameraCount()) {
    residuals_.reserve(edges_.size());
    for (const Edge& edge : edges_) residuals_.push_back(residualRotation(edge, selection.rotations));
  }

  /// After these cameras have turned.
  void update(std::span<const CameraIndex> cameras) {
    for (const CameraIndex camera : cameras) {
      for (const Neighbour& neighbour : adjacency_[camera]) {
        residuals_[neighbour.edge] = residualRotation(edges_[neighbour.edge], selection_.rotations);
      }
    }
  }

  std::optional<GroupTurn> bestTurnFrom(CameraIndex seed) {
    const std::optional<Rotation> turn = rivalTurn(seed);
    if (!turn) return std::nullopt;
    // Beyond this the two sides of a cut are too alike for edge counts to decide, and the starts must.
    constexpr std::size_t kLargestGroup = 32;
    // A group that loses by this factor is cut from well inside a larger one, and no neighbour will save it.
    constexpr double kHopeless = 8;
    GroupTurn group{.turn = *turn};
    GroupTurn best;
    std::map<CameraIndex, Change> frontier{{seed, changeAlone(seed, *turn)}};
    while (!frontier.empty() && group.cameras.size() < std::min(kLargestGroup, inside_.size() / 2)) {
      const auto next =
          std::ranges::max_element(frontier, {}, [](const auto& entry) { return entry.second.gain(); });
      const auto [camera, change] = *next;
      frontier.erase(next);
      inside_[camera] = 1;
      group.cameras.push_back(camera);
      group.before += change.before;
      group.after += change.after;
      if (best.cameras.empty() || group.after - group.before > best.after - best.before) best = group;
      if (group.before > kHopeless * group.after) break;
      for (const auto [other, e] : adjacency_[camera]) {
        if (inside_[other] || (!selection_.kept[e] && !frontier.contains(other))) continue;
        const auto [entry, added] = frontier.try_emplace(other);
        if (added) entry->second = changeAlone(other, *turn);
        const Rotation vote = voteOf(e, camera);
        entry->second.before -= 2 * holdOf(e, vote);
        entry->second.after -=
            data_.credibilityOf(e) * (agreement_(vote, *turn) + agreement_(vote.inverse(), *turn));
      }
    }
    for (const CameraIndex camera : group.cameras) inside_[camera] = 0;
    return best;
  }

  /// Calls visit(edge, its vote on the group) for each edge that leaves the group.
  template <typename Visit>
  void forEachLeavingEdge(std::span<const CameraIndex> cameras, const Visit& visit) {
    for (const CameraIndex camera : cameras) inside_[camera] = 1;
    for (const CameraIndex camera : cameras) {
      for (const auto [other, e] : adjacency_[camera]) {
        if (!inside_[other]) visit(e, voteOf(e, camera));
      }
    }
    for (const CameraIndex camera : cameras) inside_[camera] = 0;
  }

 private:
  struct Change {
    double before = 0;
    double after = 0;
    double gain() const { return after - before; }
  };

  Rotation voteOf(EdgeIndex e, CameraIndex camera) const {
    return adjacency_.pattern().pairs()[e].j == camera ? residuals_[e] : residuals_[e].inverse();
  }

  /// No number of votes outweighs a protected edge.
  double holdOf(EdgeIndex e, const Rotation& vote) const {
    return isProtected(data_, selection_, e) ? static_cast<double>(edges_.size())
                                             : data_.credibilityOf(e) * agreement_(vote);
  }

  Change changeAlone(CameraIndex camera, const Rotation& turn) const {
    Change change;
    for (const Neighbour& neighbour : adjacency_[camera]) {
      const Rotation vote = voteOf(neighbour.edge, camera);
      change.before += holdOf(neighbour.edge, vote);
      change.after += data_.credibilityOf(neighbour.edge) * agreement_(vote, turn);
    }
    return change;
  }

  /// What most of the camera's ill-fitting edges agree on, if they are a fair share of all.
  std::optional<Rotation> rivalTurn(CameraIndex camera) const {
    constexpr double kLeastSupport = 1.3;
    constexpr double kLeastShare = 0.15;
    Rotations votes;
    double hold = 0;
    for (const Neighbour& neighbour : adjacency_[camera]) {
      const Rotation vote = voteOf(neighbour.edge, camera);
      hold += agreement_(vote);
      if (halfSineSquared(vote, {}) > least_turn_) votes.push_back(vote);
    }
    if (votes.size() < kLeastShare * hold) return std::nullopt;
    const auto [winner, support] = winnerOf(votes, agreement_);
    if (support < std::max(kLeastSupport, kLeastShare * hold)) return std::nullopt;
    Rotation sum{0, 0, 0, 0};
    for (const Rotation& q : votes) {
      const double weight =
          std::copysign(std::pow(agreement_(q, votes[winner]), 2), (q * votes[winner].inverse()).w);
      sum = {sum.w + weight * q.w, sum.x + weight * q.x, sum.y + weight * q.y, sum.z + weight * q.z};
    }
    return sum.normalized();
  }

  const ComponentData& data_;
  std::span<const Edge> edges_;
  const Adjacency& adjacency_;
  const Selection& selection_;
  Agreement agreement_;
  double least_turn_;
  Rotations residuals_;
  std::vector<char> inside_;
};

}  // namespace

bool joinByVotes(const ComponentData& data, const EdgeMask& rigid, Selection& selection) {
  if (rigid == selection.kept) return false;
  constexpr int kMaxPasses = 40;
  Parts parts(data, rigid, selection);
  for (int pass = 0; pass < kMaxPasses && parts.mergeSupported();) ++pass;
  if (!parts.turned) return false;
  for (EdgeIndex e = 0; e < rigid.size(); ++e) {
    if (selection.kept[e] && !rigid[e]) parts.mergeAlong(e);
  }
  selection.kept = std::move(parts.kept);
  selection.rotations = std::move(parts.rotations);
  return true;
}

bool turnGroups(const ComponentData& data, const Workspace& whole, double scale_rad, Selection& selection) {
  // Half an edge, so that rounding and noise move nothing.
  constexpr double kLeastGain = 0.5;
  GroupSearch search(data, whole, selection, scale_rad);
  bool turned = false;
  for (CameraIndex seed = 0; seed < whole.cameraCount(); ++seed) {
    if (seed % 64 == 0) whole.interrupt().check();
    const std::optional<GroupTurn> group = search.bestTurnFrom(seed);
    if (!group || group->after < group->before + kLeastGain) continue;
    search.forEachLeavingEdge(group->cameras, [&](EdgeIndex e, const Rotation& vote) {
      selection.misses[e] = {angleBetweenRad(vote, group->turn), 2 / selection.weights[e]};
      selection.kept[e] = static_cast<char>(!selection.rotationFails(e));
    });
    for (const CameraIndex camera : group->cameras)
      selection.rotations[camera] = group->turn * selection.rotations[camera];
    search.update(group->cameras);
    turned = true;
  }
  if (turned) reconnect(data, selection);
  return turned;
}

std::vector<DoubtfulGroup> contestedGroups(const ComponentData& data, const Workspace& whole,
                                           const Selection& selection) {
  GroupSearch search(data, whole, selection, selection.model.typicalMiss());
  std::vector<DoubtfulGroup> groups;
  std::vector<char> listed(whole.cameraCount());
  for (CameraIndex seed = 0; seed < listed.size(); ++seed) {
    if (seed % 64 == 0) whole.interrupt().check();
    const std::optional<GroupTurn> rival = listed[seed] ? std::nullopt : search.bestTurnFrom(seed);
    if (!rival || rival->after < kContestedShare * rival->before) continue;
    DoubtfulGroup& group = groups.emplace_back(DoubtfulGroup{CameraDoubt::RivalRotation, rival->cameras});
    search.forEachLeavingEdge(group.cameras, [&](EdgeIndex e, const Rotation& vote) {
      if (selection.kept[e] ||
          !selection.model.rejects({angleBetweenRad(vote, rival->turn), 2 / selection.weights[e]}))
        group.edges.push_back(e);
    });
    for (const CameraIndex camera : group.cameras) listed[camera] = 1;
  }
  return groups;
}

}  // namespace rotascope::detail
