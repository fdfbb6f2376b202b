// Lists each node's pairs, by a counting sort.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/sparsity_pattern.h"

#include <numeric>

namespace rotascope::detail {

struct SparsityPattern::Storage {
  std::vector<NodePair> pairs;
  std::vector<std::uint32_t> first_link;
  std::vector<Link> links;
};

SparsityPattern::SparsityPattern(std::size_t node_count, std::vector<NodePair> pairs) {
  std::vector<std::uint32_t> first(node_count + 1);
  for (const auto [i, j] : pairs) {
    ++first[i + 1];
    ++first[j + 1];
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<std::uint32_t> next = first;
  std::vector<Link> links(2 * pairs.size());
  for (std::uint32_t index = 0; const auto [i, j] : pairs) {
    links[next[i]++] = {j, index};
    links[next[j]++] = {i, index++};
  }
  storage_ = std::make_shared<Storage>(Storage{std::move(pairs), std::move(first), std::move(links)});
  pairs_ = storage_->pairs;
  first_link_ = storage_->first_link;
  links_ = storage_->links.data();
}

}  // namespace rotascope::detail
