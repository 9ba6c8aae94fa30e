# Completion for farlight and farlightd. The flags and their choices come from --help.

_farlight() {
    # shellcheck disable=SC2034 # bash-completion reads some of these.
    local cur prev words cword split
    _init_completion -s || return

    local program=("$1") i
    if [[ ${1##*/} == farlight ]]; then
        if ((cword == 1)); then
            local verbs
            verbs=$("$1" --help 2>/dev/null | awk '$1 == "Usage:" { print $3 }')
            mapfile -t COMPREPLY < <(compgen -W "$verbs --help --version" -- "$cur")
            return
        fi
        program+=("${words[1]}")
    fi

    # What follows "run --" is another program's command line.
    for ((i = 2; i < COMP_CWORD; i++)); do
        if [[ ${words[1]} == run && ${COMP_WORDS[i]} == -- ]]; then
            _command_offset $((i + 1))
            return
        fi
    done

    # One line a flag: its name, and its value as the help shows it.
    local flags value choices
    flags=$("${program[@]}" --help 2>/dev/null | sed 's/, --/\n  --/' |
        sed -nE 's/^ +(--[a-z-]+( [^ ]+)?).*/\1/p')
    value=$(awk -v flag="$prev" '$1 == flag { print $2 }' <<<"$flags")

    if [[ $value == *'|'* ]]; then
        choices=${value//|/ }
    elif [[ -z $value && $cur == -* ]]; then
        choices=$(cut -d ' ' -f 1 <<<"$flags")
    else
        [[ $value =~ ^(|F|FILE|OUT)$ ]] && _filedir
        return
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$cur")
}

complete -F _farlight farlight farlightd
