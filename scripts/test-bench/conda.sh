# shellcheck shell=bash
# Installs packages from conda-forge.

# Usage: can_use_conda TARGET
# Says how to get micromamba where it is missing.
can_use_conda() {
  have micromamba && return
  say "$1: skipped, because it needs micromamba. Install that (brew install micromamba, or see" \
    "https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html) and run this again."
  return 1
}

# Usage: conda_install FOLDER PREFIX PACKAGE...
# PREFIX is where the programs will run from, which is written into them.
conda_install() {
  local folder=$1 prefix=$2
  shift 2
  locked conda micromamba create --yes --quiet --no-rc --override-channels --channel conda-forge \
    --prefix "$folder" --relocate-prefix "$prefix" "$@"
  (cd "$folder" && rm -rf include lib/{*.a,cmake,pkgconfig,tcl*,tk*,terminfo} share/{doc,info,locale,man,terminfo})
}

# Usage: conda_version FOLDER PACKAGE
conda_version() {
  local record
  record=$(compgen -G "$1/conda-meta/$2-[0-9]*.json")
  record=${record##*/"$2"-}
  echo "${record%%-*}"
}

# Usage: keep_programs FOLDER PATTERN
# Removes the programs whose whole name the regular expression does not match.
keep_programs() { find "$1/bin" -mindepth 1 -regextype posix-extended ! -regex ".*/($2)" -delete; }
