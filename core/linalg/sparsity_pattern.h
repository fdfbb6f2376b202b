// The nodes and pairs that a sparse matrix has blocks for.
// See docs/theory.md, "Linear algebra".
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace rotascope::detail {

using NodeIndex = std::uint32_t;

/// The place of a block off the diagonal: block row i, block column j, and its mirror image.
struct NodePair {
  NodeIndex i = 0;
  NodeIndex j = 0;
};

/// A pair as seen from one of its nodes: the other node, and the pair's index.
struct Link {
  NodeIndex node = 0;
  std::uint32_t pair = 0;
};

/// Where a symmetric matrix has blocks: on the diagonal, and at each pair. Pairs may repeat. Immutable, cheap
/// to copy and safe to share between threads.
class SparsityPattern {
 public:
  /// The two nodes of each pair must differ.
  SparsityPattern(std::size_t node_count, std::vector<NodePair> pairs);

  std::size_t nodeCount() const { return first_link_.size() - 1; }
  std::span<const NodePair> pairs() const { return pairs_; }

  /// In the order of the pairs.
  std::span<const Link> operator[](NodeIndex node) const {
    return {links_ + first_link_[node], links_ + first_link_[node + 1]};
  }

 private:
  struct Storage;
  std::shared_ptr<const Storage> storage_;
  // Views of the storage, which spare the inner loops an indirection.
  std::span<const NodePair> pairs_;
  std::span<const std::uint32_t> first_link_;
  const Link* links_ = nullptr;
};

}  // namespace rotascope::detail
