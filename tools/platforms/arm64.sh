#!/usr/bin/env bash
# Builds the library and the command for ARM64 against Debian 13's packages, and tests them under qemu.
source "$(dirname "$0")/common.sh"
root=$work/trixie
new_root trixie "$root"
copy_project "$root"
in_root "$root" bioflow/tools/check-arm.sh
