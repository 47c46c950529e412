# shellcheck shell=bash
# What the scripts for other systems share. It is sourced, and installs nothing by itself.

repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Every cross build is made here, so that build scripts and macros are compiled once.
# shellcheck disable=SC2034
cross_dir=$repository/target/cross

# Installs those of the Debian packages that are missing.
need_packages() {
  local package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  for package; do
    [ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if ! command -v apt-get >/dev/null; then
    echo "This needs Debian or a derivative, to install ${missing[*]}." >&2
    return 1
  fi
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  local apt=("${as_root[@]}" apt-get -qq -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3)
  # Standard input and output may belong to a program that is about to be run.
  { "${apt[@]}" update && "${apt[@]}" install --no-install-recommends "${missing[@]}"; } </dev/null >&2
}
