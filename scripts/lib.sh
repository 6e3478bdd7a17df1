# shellcheck shell=bash
# Shared by the scripts: the checkout, the cache, and installing what is missing.

# shellcheck disable=SC2034
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${EDIDD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/edidd}
export PATH=$cache/bin:$PATH:/usr/sbin:/sbin

die() {
	echo "$*" >&2
	exit 1
}

as_root() {
	if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# need COMMAND-OR-FILE:PACKAGE... installs the Debian packages of those that are missing.
need() {
	local pair missing=()
	for pair; do
		command -v "${pair%%:*}" >/dev/null || [ -e "${pair%%:*}" ] || missing+=("${pair#*:}")
	done
	[ ${#missing[@]} = 0 ] && return
	command -v apt-get >/dev/null || die "Please install what Debian calls: ${missing[*]}"
	echo "Installing ${missing[*]}" >&2
	if [ "$(id -u)" = 0 ] || command -v sudo >/dev/null; then
		as_root apt-get -qq -o DPkg::Lock::Timeout=600 update >&2 || true # a stale list may still serve
		as_root env DEBIAN_FRONTEND=noninteractive \
			apt-get -qq -y -o DPkg::Lock::Timeout=600 --no-install-recommends install "${missing[@]}" >/dev/null
	else
		unpack "${missing[@]}"
	fi
}

# unpack PACKAGE... is installing for a user without root: the packages and what
# they lack go into the cache, with a wrapper for each program.
unpack() {
	local apt=$cache/apt deb program
	mkdir -p "$apt/lists/partial" "$apt/archives/partial" "$cache/bin"
	local options=(-qq -y -o "Dir::State::Lists=$apt/lists" -o "Dir::Cache=$apt" -o Debug::NoLocking=1)
	apt-get "${options[@]}" update >&2 || true
	apt-get "${options[@]}" --download-only --no-install-recommends install "$@" >&2
	for deb in "$apt"/archives/*.deb; do dpkg-deb -x "$deb" "$apt/root"; done
	local libraries
	libraries=$(find "$apt/root" -name '*.so*' -printf '%h\n' | sort -u | paste -sd:)
	for program in "$apt"/root/usr/bin/*; do
		printf '#!/bin/sh\nLD_LIBRARY_PATH="%s" exec "%s" "$@"\n' "$libraries" "$program" >"$cache/bin/${program##*/}"
		chmod +x "$cache/bin/${program##*/}"
	done
}

# go_tool PACKAGE@VERSION prints the path of that program, and builds it once.
go_tool() {
	local name=${1%@*} dir=$cache/go/${1##*/}
	[ -x "$dir/${name##*/}" ] || GOBIN=$dir go install "$1" >&2
	echo "$dir/${name##*/}"
}

# debian_root NAME PACKAGE... prints the path of a Debian 13 root with those
# packages, and builds it once. It needs root.
debian_root() {
	local name=$1 dir
	shift
	dir=$cache/$name-$(echo "$*" | sha256sum | cut -c1-12)
	mkdir -p "$cache"
	(
		flock 9
		[ -d "$dir" ] && exit
		need mmdebstrap:mmdebstrap /usr/share/keyrings/debian-archive-keyring.gpg:debian-archive-keyring
		echo "Building a Debian root in $dir; this takes a few minutes, once." >&2
		rm -rf "$dir.new"
		mmdebstrap --quiet --variant=apt --include="$*" --dpkgopt=force-unsafe-io \
			--dpkgopt='path-exclude=/usr/share/doc/*' trixie "$dir.new" >&2 || exit
		mv "$dir.new" "$dir"
	) 9>"$dir.lock" || return
	echo "$dir"
}

# in_root ROOT DIRECTORY COMMAND... runs a command in a Debian root, with the
# directory at /mnt. The mounts are its own, and end with it.
in_root() {
	# shellcheck disable=SC2016
	unshare --mount --pid --fork --kill-child sh -ec '
		mount --bind "$2" "$1/mnt"
		mount --rbind /dev "$1/dev"
		mount -t proc proc "$1/proc"
		mount -t tmpfs tmpfs "$1/tmp"
		mount -t tmpfs tmpfs "$1/run"
		dir=$1
		shift 2
		exec chroot "$dir" env -i PATH=/usr/sbin:/usr/bin HOME=/tmp LANG=C.UTF-8 "$@"' sh "$@"
}
