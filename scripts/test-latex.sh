#!/usr/bin/env bash
# Compiles a study's LaTeX tables, each with only the packages that its header names, and with
# labels that hold every Latin letter and sign. It needs root on Debian to install pdfLaTeX.
# usage: test-latex.sh PATH-TO-NETREL
set -euo pipefail

netrel=$(realpath "${1:?usage: test-latex.sh PATH-TO-NETREL}")
if ! command -v pdflatex >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        texlive-latex-base texlive-latex-recommended >/dev/null
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

{
    printf 'replications = 2\nevaluations = 200\n'
    printf '[[instances]]\nset = "small"\nnodes = [6, 16]\n'
    # shellcheck disable=SC2016 # The backticks are part of the label.
    printf '[[algorithms]]\nname = "kroese-ce"\nlabel = "[a] --- b,, << >> !` ?` Δ 東"\n'
    for first in 32 208; do
        printf '[[algorithms]]\nname = "nce"\nlabel = "'
        for ((letter = first; letter < first + 176; letter++)); do
            printf '\\u%04X' $letter
        done
        printf '"\n'
    done
} >study.toml
"$netrel" run study.toml --out study >/dev/null 2>&1
grep -q 'dagger' study/tables/overall.tex

compile() {
    pdflatex -halt-on-error -interaction=nonstopmode "$1" >log 2>&1 || {
        tail -n 20 log >&2
        echo "FAILED: $2 does not compile" >&2
        exit 1
    }
}

compile study/tables.tex tables.tex
for table in study/tables/*.tex; do
    {
        printf '%s\n' '\documentclass{article}'
        head -n 1 "$table" | grep -oE '\\usepackage(\[[^]]*\])?\{[^}]*\}'
        printf '%s\n' '\begin{document}' "\\input{$table}" '\end{document}'
    } >fragment.tex
    compile fragment.tex "$table"
done
echo "LaTeX tests passed"
