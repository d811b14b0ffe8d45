# shellcheck shell=bash
# Sourced by the script of each platform. It gets the folder $work, and these helpers.
set -euo pipefail
repo=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
source "$repo/tools/packages.sh"
platforms=$build/platforms
work=$platforms/$(basename "$0" .sh)
video=/usr/share/doc/opencv-doc/examples/data/vtest.avi
mkdir -p "$work"

# Prints a GoogleTest option for the quick tests, less those in the arguments.
quick_tests() {
    echo "--gtest_filter=-$(printf '%s\n' "$@" | cat "$repo/.ci/slow-tests" - | paste -sd:)"
}

# Runs a test program, and fails if it has run no test or skipped one.
run_tests() {
    "$@" --gtest_color=no 2>&1 | tr -d '\r' | tee "$work/tests.log" | grep -vE '^\[ *(RUN|OK|-+) *\]|^$|^Note: Google'
    grep -q '^\[ *OK *\]' "$work/tests.log" && ! grep -q '^\[ *SKIPPED *\]' "$work/tests.log"
}

# Compares the .flo files in $1 with those that this system's own build gives for vtest.avi, and removes them.
compare_flow() {
    need_packages opencv-doc python3-numpy
    /usr/bin/python3 "$repo/tools/platforms/compare_flow.py" "$platforms/reference" "$1"
    rm -r "$1"
}

# Makes $2 a new root of the Debian release $1. With BIOFLOW_KEEP_ROOTS set, the last one serves again.
new_root() {
    [[ -z ${BIOFLOW_KEEP_ROOTS:-} || ! -d $2 ]] || return 0
    rm -rf --one-file-system "$2"
    if [[ ! -d $platforms/$1.base ]]; then
        need_packages debootstrap
        debootstrap --variant=minbase "$1" "$platforms/$1.part" >/dev/null
        mv "$platforms/$1.part" "$platforms/$1.base"
    fi
    cp -a "$platforms/$1.base" "$2"
    install -D /etc/ssl/certs/ca-certificates.crt "$2/etc/host-certificates.crt"
    cp "$video" "$2/root"
}

# Copies the working tree into the root $1, as /root/bioflow.
copy_project() {
    mkdir -p "$1/root/bioflow"
    find "$1/root/bioflow" -mindepth 1 -maxdepth 1 ! -name build -exec rm -r {} +
    git -C "$repo" ls-files -z --cached --others --exclude-standard |
        tar -C "$repo" --null --ignore-failed-read -cT - | tar -C "$1/root/bioflow" -x
}

# Runs the shell line $2 in /root of the root $1. The mounts end with it.
in_root() {
    # shellcheck disable=SC2016
    unshare --mount bash -ec 'mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"; mount --rbind /sys "$0/sys"
        exec chroot "$0" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin DEBIAN_FRONTEND=noninteractive \
            {PIP_CERT,SSL_CERT_FILE}=/etc/host-certificates.crt bash -eo pipefail -c "cd; $1"' "$1" "$2"
}
