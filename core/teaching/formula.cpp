#include "rotascope/teaching/formula.h"

#include <array>
#include <optional>
#include <stdexcept>
#include <utility>

#include "rotascope/io/text.h"

namespace rotascope::teaching {
namespace {

using Kind = Formula::Kind;

struct SymbolGroup {
  Kind kind;
  /// Entries of NAME=TEXT, or NAME where the two are the same, each between spaces.
  std::string_view entries;
};

constexpr std::array kSymbols{
    SymbolGroup{
        Kind::Variable,
        " alpha=α beta=β gamma=γ delta=δ epsilon=ϵ varepsilon=ε zeta=ζ eta=η theta=θ iota=ι kappa=κ "
        "lambda=λ mu=μ nu=ν xi=ξ pi=π rho=ρ sigma=σ tau=τ upsilon=υ phi=ϕ varphi=φ chi=χ psi=ψ omega=ω "},
    SymbolGroup{Kind::Upright,
                " Gamma=Γ Delta=Δ Theta=Θ Lambda=Λ Xi=Ξ Pi=Π Sigma=Σ Upsilon=Υ Phi=Φ Psi=Ψ Omega=Ω infty=∞ "
                "partial=∂ nabla=∇ forall=∀ exists=∃ angle=∠ dagger=† top=T circ=∘ degree=° ldots=… dots=… "
                "cdots=⋯ |=‖ }=} rangle=⟩ % $ @ # & _ "},
    SymbolGroup{Kind::Opening, " {={ langle=⟨ "},
    SymbolGroup{Kind::Function,
                " sin cos tan arcsin arccos arctan exp log ln det tr rank sym diag min max lim "},
    SymbolGroup{Kind::Binary, " cdot=· times=× otimes=⊗ pm=± mp=∓ "},
    SymbolGroup{
        Kind::Relation,
        " le=≤ leq=≤ ge=≥ geq=≥ ne=≠ neq=≠ approx=≈ sim=∼ equiv=≡ succeq=≽ preceq=≼ succ=≻ prec=≺ in=∈ "
        "to=→ leftarrow=← Rightarrow=⇒ Leftrightarrow=⇔ "},
    SymbolGroup{Kind::Large, " sum=∑ prod=∏ "},
};

constexpr std::array<std::pair<std::string_view, double>, 6> kSpaces{
    {{"!", -0.17}, {",", 0.17}, {";", 0.28}, {" ", 0.33}, {"quad", 1}, {"qquad", 2}}};
constexpr std::array<std::pair<std::string_view, std::string_view>, 3> kAccents{
    {{"tilde", "˜"}, {"hat", "ˆ"}, {"bar", "¯"}}};

bool isLetter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

std::optional<Formula> symbolNamed(const std::string& name) {
  for (const auto& [kind, entries] : kSymbols) {
    if (entries.find(" " + name + " ") != std::string_view::npos) return Formula{kind, name};
    const std::size_t at = entries.find(" " + name + "=");
    if (at == std::string_view::npos) continue;
    const std::string_view rest = entries.substr(at + name.size() + 2);
    return Formula{kind, std::string(rest.substr(0, rest.find(' ')))};
  }
  return {};
}

/// A character that was typed as itself.
Formula symbolFor(const std::string& character) {
  if (character == "-" || character == "−") return {Kind::Binary, "−"};
  if (character == "+") return {Kind::Binary, character};
  if (character == "=" || character == "<" || character == ">") return {Kind::Relation, character};
  if (character == "," || character == ";") return {Kind::Punctuation, character};
  if (character == "(" || character == "[") return {Kind::Opening, character};
  if (character == "'") return {Kind::Upright, "′"};
  if (character == "*") return {Kind::Upright, "∗"};
  if (isLetter(character[0])) return {Kind::Variable, character};
  for (const auto& [kind, entries] : kSymbols) {
    if (entries.find("=" + character + " ") != std::string_view::npos) return {kind, character};
  }
  return {Kind::Upright, character};
}

class FormulaParser {
 public:
  explicit FormulaParser(std::string_view tex) : rest_(tex) {}

  Formula whole() {
    Formula formula = row();
    if (rest_.starts_with('}')) throw std::invalid_argument("a } has no { before it");
    if (!rest_.empty()) throw std::invalid_argument("a \\right has no \\left before it");
    return formula;
  }

 private:
  void skipBlanks() {
    while (!rest_.empty() && io::isBlank(rest_[0])) rest_.remove_prefix(1);
  }

  bool take(std::string_view token) {
    skipBlanks();
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  std::string takeCharacter() {
    if (rest_.empty()) throw std::invalid_argument("the formula ends too early");
    std::size_t length = 1;
    while (length < rest_.size() && (rest_[length] & 0xc0) == 0x80) ++length;
    std::string character(rest_.substr(0, length));
    rest_.remove_prefix(length);
    return character;
  }

  bool atRowEnd() {
    skipBlanks();
    constexpr std::string_view kRight = "\\right";
    if (rest_.starts_with(kRight)) return rest_.size() == kRight.size() || !isLetter(rest_[kRight.size()]);
    return rest_.empty() || rest_[0] == '}';
  }

  Formula row() {
    Formula formula;
    while (!atRowEnd()) formula.parts.push_back(withScripts(atom()));
    return formula;
  }

  Formula withScripts(Formula base) {
    Formula scripts{Kind::Scripts, {}, {{}, {}, {}}};
    for (bool lower = take("_"); lower || take("^"); lower = take("_")) {
      Formula& script = scripts.parts[lower ? 1 : 2];
      if (!script.empty()) throw std::invalid_argument("two scripts of one kind follow each other: use { }");
      script = atom();
    }
    if (scripts.parts[1].empty() && scripts.parts[2].empty()) return base;
    scripts.parts[0] = std::move(base);
    return scripts;
  }

  Formula atom() {
    constexpr int kDeepest = 24;
    if (atRowEnd()) throw std::invalid_argument("an argument or a script is missing in the formula");
    if (rest_[0] == '_' || rest_[0] == '^') throw std::invalid_argument("a script has nothing to stand on");
    if (++depth_ > kDeepest) throw std::invalid_argument("the formula is nested too deeply");
    Formula formula;
    if (take("{")) {
      formula = row();
      if (!take("}")) throw std::invalid_argument("a { is not closed");
    } else if (take("@")) {
      formula = {.kind = Kind::Value, .quantity = takeQuantity(rest_)};
    } else {
      formula = take("\\") ? command() : symbolFor(takeCharacter());
    }
    --depth_;
    return formula;
  }

  Formula command() {
    std::string name = takeCharacter();
    while (isLetter(name[0]) && !rest_.empty() && isLetter(rest_[0])) name += takeCharacter();
    if (name == "frac") return {Kind::Fraction, {}, {atom(), atom()}};
    if (name == "sqrt") return {Kind::Root, {}, {atom()}};
    if (name == "left") return fenced();
    if (name == "text" || name == "mathrm") return {Kind::Upright, plainArgument(name)};
    if (name == "operatorname") return {Kind::Function, plainArgument(name)};
    for (const auto& [accent, mark] : kAccents) {
      if (name == accent) return {Kind::Accent, std::string(mark), {atom()}};
    }
    for (const auto& [space, width] : kSpaces) {
      if (name == space) return {.kind = Kind::Space, .width = width};
    }
    if (std::optional<Formula> symbol = symbolNamed(name)) return std::move(*symbol);
    throw std::invalid_argument("the formula command " + io::excerpt("\\" + name) + " is not supported");
  }

  std::string plainArgument(const std::string& name) {
    const std::size_t end = take("{") ? rest_.find('}') : std::string_view::npos;
    if (end == std::string_view::npos) throw std::invalid_argument("write \\" + name + "{words}");
    std::string text(rest_.substr(0, end));
    rest_.remove_prefix(end + 1);
    return text;
  }

  Formula fenced() {
    Formula formula{Kind::Fenced, {}, {bracket(), row()}};
    if (!take("\\right")) throw std::invalid_argument("a \\left has no \\right after it");
    formula.parts.push_back(bracket());
    return formula;
  }

  Formula bracket() {
    Formula symbol = atom();
    if (symbol.text == ".") return {};
    if (symbol.text.empty() || std::string_view("()[]{}|‖⟨⟩").find(symbol.text) == std::string_view::npos) {
      throw std::invalid_argument("a bracket must follow \\left and \\right");
    }
    return symbol;
  }

  std::string_view rest_;
  int depth_ = 0;
};

/// The length up to the next $ that no backslash protects.
std::size_t formulaLength(std::string_view text) {
  for (std::size_t k = 0; k < text.size(); k += text[k] == '\\' ? 2 : 1) {
    if (text[k] == '$') return k;
  }
  throw std::invalid_argument("a formula's $ is not closed on its line; write \\$ for a dollar sign");
}

void collectQuantities(const Formula& formula, std::vector<Quantity>& quantities) {
  if (formula.kind == Kind::Value) quantities.push_back(formula.quantity);
  for (const Formula& part : formula.parts) collectQuantities(part, quantities);
}

}  // namespace

Formula parseFormula(std::string_view tex) {
  return FormulaParser(tex).whole();
}

std::vector<Span> parseSpans(std::string_view line) {
  std::vector<Span> spans;
  Span face;
  const auto begin = [&](Span::Kind kind) -> Span& {
    face.kind = kind;
    return spans.emplace_back(face);
  };
  bool in_text = false;
  while (!line.empty()) {
    const bool escaped =
        line.size() > 1 && line[0] == '\\' && std::string_view("\\$@*#?%").find(line[1]) != line.npos;
    if (escaped) line.remove_prefix(1);
    const char first = line[0];
    line.remove_prefix(1);
    if (escaped || (first != '$' && first != '@' && first != '*')) {
      (std::exchange(in_text, true) ? spans.back() : begin(Span::Kind::Text)).text += first;
      continue;
    }
    in_text = false;
    if (first == '@') {
      begin(Span::Kind::Value).quantity = takeQuantity(line);
    } else if (first == '$') {
      const std::size_t length = formulaLength(line);
      if (length == 0) throw std::invalid_argument("a $$formula$$ must have its line to itself");
      begin(Span::Kind::Math).formula = parseFormula(line.substr(0, length));
      line.remove_prefix(length + 1);
    } else if (line.starts_with('*')) {
      line.remove_prefix(1);
      face.bold = !face.bold;
    } else {
      face.italic = !face.italic;
    }
  }
  if (face.bold || face.italic)
    throw std::invalid_argument("a * is not closed on its line; write \\* for a star");
  return spans;
}

std::string plainMarkup(std::string_view text) {
  std::string line;
  for (const char character : text) {
    if (std::string_view("\\$@*").find(character) != std::string_view::npos) line += '\\';
    line += character;
  }
  return line;
}

std::vector<Quantity> quantitiesIn(const std::vector<Span>& spans) {
  std::vector<Quantity> quantities;
  for (const Span& span : spans) {
    if (span.kind == Span::Kind::Value) quantities.push_back(span.quantity);
    collectQuantities(span.formula, quantities);
  }
  return quantities;
}

}  // namespace rotascope::teaching
