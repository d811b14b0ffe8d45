#!/usr/bin/env bash
# Runs the README's commands in a new root of the Debian release $1.
source "$(dirname "$0")/common.sh"
root=$work/$1
new_root "$1" "$root"
copy_project "$root"
in_root "$root" 'cd bioflow; tools/demo.sh; rm -rf ../flow; build/bin/bioflow flow ../vtest.avi -o ../flow'
compare_flow "$root/root/flow"
in_root "$root" 'cd bioflow; tools/test.sh && tools/test-python.sh'
