#include "rotascope/teaching/tokens.h"

#include "rotascope/scene/wording.h"

namespace rotascope::teaching {
namespace {

std::string_view takeUntil(std::string_view& text, std::string_view ends) {
  const std::string_view taken = text.substr(0, text.find_first_of(ends));
  text.remove_prefix(taken.size());
  return taken;
}

/// Token processors turn straight quotes into curly ones.
std::optional<std::string_view> takeQuoted(std::string_view& text) {
  for (const auto& [open, close] : {std::pair<std::string_view, std::string_view>{"\"", "\""}, {"“", "”"}}) {
    if (!text.starts_with(open)) continue;
    const std::size_t end = text.find(close, open.size());
    if (end == std::string_view::npos) throw std::invalid_argument("a quotation is not closed");
    const std::string_view inside = text.substr(open.size(), end - open.size());
    text.remove_prefix(end + close.size());
    return inside;
  }
  return {};
}

}  // namespace

std::string Token::text() const {
  if (!value) throw std::invalid_argument("write " + io::excerpt(name) + " with a value, as NAME=VALUE");
  return std::string(*value);
}

double Token::number(double least, double most) const {
  const std::optional<double> parsed = io::parseNumber(text());
  if (parsed && *parsed >= least && *parsed <= most) return *parsed;
  throw std::invalid_argument(std::string(name) + " must be a number from " + numberText(least, 10) + " to " +
                              numberText(most, 10) + ", not " + io::excerpt(text()));
}

std::vector<Token> splitTokens(std::string_view text) {
  std::vector<Token> tokens;
  for (text = io::trimmed(text); !text.empty(); text = io::trimmed(text)) {
    Token& token = tokens.emplace_back(Token{{}, takeQuoted(text)});
    if (token.value) continue;
    token.name = takeUntil(text, "= \t");
    if (token.name.empty()) throw std::invalid_argument("write NAME=VALUE without spaces around the =");
    if (!text.starts_with('=')) continue;
    text.remove_prefix(1);
    token.value = takeQuoted(text);
    if (!token.value) token.value = takeUntil(text, " \t");
  }
  return tokens;
}

}  // namespace rotascope::teaching
