# shellcheck shell=bash
# Unpacks Debian packages into a folder. Their maintainer scripts do not run, which is what
# makes the images quick to build; each Dockerfile does the little set-up that it needs.

# Only maintainer scripts and service managers use these.
NEVER_UNPACKED=(adduser debconf dpkg init-system-helpers libsystemd-shared passwd ssl-cert systemd ucf
  perl 'perl-*' 'libperl*' '*-perl')

configured_mirror() {
  # shellcheck disable=SC2016 # apt expands it.
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n 1p
}

debian_mirror() {
  local mirror=${DBRIG_DEBIAN_MIRROR:-$(configured_mirror)}
  if [[ -z $mirror ]]; then
    host_install >&2
    mirror=$(configured_mirror)
  fi
  [[ $mirror ]] || die "apt's configuration names no Debian mirror; set DBRIG_DEBIAN_MIRROR"
  echo "$mirror"
}

# apt-get for one suite, with lists of its own and nothing installed.
suite_apt() {
  local dir=$BENCH_DIR/apt/$1
  shift
  apt-get -qq -o Dir::Etc::SourceList="$dir/sources.list" -o Dir::Etc::SourceParts=/dev/null \
    -o Dir::State::Lists="$dir/lists" -o Dir::State::status="$dir/status" -o Dir::Cache="$dir" \
    -o Dir::Cache::pkgcache=pkgcache.bin -o Dir::Cache::srcpkgcache=srcpkgcache.bin \
    -o Acquire::Check-Valid-Until=false -o Acquire::Retries=3 -o APT::Sandbox::User="$(id -un)" "$@"
}

refresh_suite() {
  local suite=$1 dir=$BENCH_DIR/apt/$1 keyring=/usr/share/keyrings/debian-archive-keyring.gpg mirror
  [[ -z $(find "$dir/refreshed" -mmin -60 2>/dev/null) ]] || return 0
  [[ -e $keyring ]] || host_install debian-archive-keyring
  mirror=$(debian_mirror)
  mkdir -p "$dir"/{lists,archives}/partial
  echo "deb [signed-by=$keyring target=Packages] $mirror $suite main" >"$dir/sources.list"
  : >"$dir/status"
  suite_apt "$suite" update --error-on=any
  touch "$dir/refreshed"
}

# Usage: resolve_packages SUITE PACKAGE...
# Prints NAME=VERSION for the packages and all that they depend on.
resolve_packages() {
  local suite=$1
  shift
  locked "apt-$suite" refresh_suite "$suite" >&2
  suite_apt "$suite" install --simulate --no-install-recommends "$@" |
    awk '$1 == "Inst" { print $2 "=" substr($3, 2) }'
}

# Usage: without_packages PATTERN... <NAME=VERSION lines
without_packages() {
  local line pattern
  while read -r line; do
    for pattern in "${NEVER_UNPACKED[@]}" "$@"; do
      # shellcheck disable=SC2053 # It is a glob.
      [[ ${line%%=*} != $pattern ]] || continue 2
    done
    echo "$line"
  done
}

# Usage: unpack_packages SUITE ROOT NAME=VERSION...
unpack_packages() {
  local suite=$1 root=$2 debs=$2.debs name deb
  shift 2
  mkdir -p "$debs"
  for name in bin sbin lib lib64; do
    mkdir -p "$root/usr/$name"
    ln -s "usr/$name" "$root/$name"
  done
  (($#)) || return 0
  (cd "$debs" && suite_apt "$suite" download "$@")
  for deb in "$debs"/*.deb; do
    dpkg-deb --fsys-tarfile "$deb" |
      tar -x -p -C "$root" --keep-directory-symlink --exclude='./usr/share/'{doc,info,lintian,locale,man}
  done
  rm -r "$debs"
}
