# Bash completion for rotascope and rotascope-cli, read from the program's own --help.
_rotascope() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} help words path=() step
  local list_commands='/^Subcommands:/ { on = 1 } /^$/ { on = 0 } on && /^  [a-z]/ { print $1 }'
  help=$("$1" --help 2>/dev/null)
  for step in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    awk "$list_commands" <<<"$help" | grep -qxF -- "$step" || break
    path+=("$step")
    help=$("$1" "${path[@]}" --help 2>/dev/null)
  done

  if [[ $word == -* ]]; then
    words=$(grep -E '^  -' <<<"$help" | sed 's/^  //; s/  .*//; s/Needs:.*//; s/Excludes:.*//' | grep -oE -- '--[a-z][a-z-]*')
  elif [[ $previous == --* ]]; then
    # An option's choices follow it as {a,b}, or in its description after a colon.
    words=$(awk -v option="$previous" '/^  [^ ]/ { on = index($0, option " ") > 0 } on' <<<"$help" | tr -s '\n ' ' ' |
      sed -nE 's/^[^{]*\{([^}]*)\}.*/\1/p; t; s/.*: ([a-z-]+(, [a-z-]+)+)\..*/\1/p' | tr , ' ')
  else
    words=$(awk "$list_commands" <<<"$help")
    # The first argument of a command may be a choice too.
    [[ -n $words || $previous != "${path[*]: -1}" ]] || words=$(sed -nE 's/^  [A-Z]+ [^{]*\{([^}]*)\}.*/\1/p' <<<"$help" | tr , ' ')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _rotascope rotascope rotascope-cli
