#pragma once

// Ways to state what a release declared. Most breaks stop the build; the rest fail when the program runs.
// New overloads, and new members or enumerators at the end, pass.

#include <rotascope/io/formats.h>

#include <cstddef>
#include <cstdio>
#include <initializer_list>
#include <string_view>
#include <type_traits>

namespace release_1_0 {

/// The place of the call. clang-tidy 14 cannot parse std::source_location.
struct Caller {
  explicit Caller(const char* its_file = __builtin_FILE(), int its_line = __builtin_LINE())
      : file(its_file), line(its_line) {}

  const char* file;
  int line;
};

inline int failures = 0;

inline void check(bool holds, const char* complaint = "this held", Caller caller = Caller()) {
  if (holds) return;
  std::fprintf(stderr, "%s:%d: in its release %s\n", caller.file, caller.line, complaint);
  ++failures;
}

template <class Exception, class Work>
void checkThrows(const Work& work, Caller caller = Caller()) {
  try {
    work();
  } catch (const Exception&) {
    return;
  }
  check(false, "this threw", caller);
}

/// One overload has exactly this signature. The volatile copy makes the linker look for it.
template <class Signature>
void function(Signature* address) {
  [[maybe_unused]] Signature* volatile kept = address;
}

template <class Signature, class Class>
void method(Signature Class::*address) {
  [[maybe_unused]] Signature Class::*volatile kept = address;
}

/// The enumerators count from 0 in this order.
template <class Enum, class... Rest>
constexpr bool countFromZero(Enum first, Rest... rest) {
  int next = 0;
  for (const Enum value : {first, rest...}) {
    if (static_cast<int>(value) != next++) return false;
  }
  return std::is_same_v<std::underlying_type_t<Enum>, int>;
}

/// The names of the enumerators, from 0.
template <class Enum>
void checkNames(std::string_view (*name_of)(Enum), std::initializer_list<std::string_view> names,
                Caller caller = Caller()) {
  int next = 0;
  for (const std::string_view name : names) {
    check(name_of(static_cast<Enum>(next++)) == name, "the enumerators had these names", caller);
  }
}

template <class Type, class Struct>
struct Member {
  Type Struct::*pointer;
  Caller caller;
};

/// A member of exactly this type, with this default.
template <class Type, class Struct>
Member<Type, Struct> member(Type Struct::*pointer, const std::type_identity_t<Type>& initial,
                            Caller caller = Caller()) {
  check(Struct{}.*pointer == initial, "this member had this default", caller);
  return {pointer, caller};
}

/// The same for a list or an optional that is empty by default. Of other types, the default is not checked.
template <class Type, class Struct>
Member<Type, Struct> member(Type Struct::*pointer, Caller caller = Caller()) {
  if constexpr (requires(Type value) { value.empty(); }) {
    check((Struct{}.*pointer).empty(), "this member was empty by default", caller);
  } else if constexpr (requires(Type value) { value.has_value(); }) {
    check(!(Struct{}.*pointer).has_value(), "this member was empty by default", caller);
  }
  return {pointer, caller};
}

/// A member whose type and default an earlier release's test holds.
template <class Type, class Struct>
Member<Type, Struct> earlier(Type Struct::*pointer, Caller caller = Caller()) {
  return {pointer, caller};
}

/// The struct begins with these members in this order, so both {a, b} and {.a = a, .b = b} keep their
/// meaning.
template <class Struct, class... Types>
void aggregate(const Member<Types, Struct>&... members) {
  static_assert(std::is_aggregate_v<Struct> && std::is_copy_assignable_v<Struct>);
  // This finds a new member in the padding between two old ones, since a value would narrow to fit it.
  static_assert(requires(Types... values) { Struct{values...}; });
  const Struct object{};
  std::size_t end = 0;
  const auto follows = [&]<class Type>(const Member<Type, Struct>& next) {
    const std::size_t offset =
        reinterpret_cast<const char*>(&(object.*next.pointer)) - reinterpret_cast<const char*>(&object);
    check(offset >= end && offset < end + alignof(Type), "this member had this place", next.caller);
    end = offset + sizeof(Type);
  };
  (follows(members), ...);
}

void checkFormatsCan(bool rotascope::FormatAbilities::*ability, std::initializer_list<const char*> names,
                     Caller caller = Caller());

void checkGeometry();
void checkGraph();
void checkDuality();
void checkSolvers();
void checkScene();
void checkInputAndOutput();
void checkSynthesis();

}  // namespace release_1_0

namespace release_1_1 {
void checkAdditions();
}
