# shellcheck shell=bash
# Sourced by the scripts here, after they have set $repo: installs missing Debian or Ubuntu packages, and builds.

need_packages() {
    local missing=() package sudo=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || sudo=(sudo)
    echo "Installing ${missing[*]}"
    # Scripts that run side by side take turns, since apt does not wait for all of its locks.
    "${sudo[@]}" flock /etc/apt apt-get update -qq
    "${sudo[@]}" flock /etc/apt env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

command_packages=(pkg-config libopencv-contrib-dev libavformat-dev libavcodec-dev libswscale-dev libtiff-dev
    libjpeg-dev)
build=$(realpath -m "${BIOFLOW_BUILD:-$repo/build}")
read -ra cmake_options <<<"${BIOFLOW_CMAKE_OPTIONS:-}"

# Builds the standalone project in $build. The arguments go to `cmake --build`.
build_project() {
    need_packages g++ cmake make ninja-build libopencv-dev "${command_packages[@]}"
    [[ -f $build/CMakeCache.txt ]] || cmake_options+=(-G Ninja -DCMAKE_UNITY_BUILD=ON)
    cmake -S "$repo" -B "$build" "${cmake_options[@]}" >/dev/null
    cmake --build "$build" --parallel "$(nproc)" "$@"
}

# Selects PoCL, unless the caller has chosen an OpenCL device.
need_opencl_device() {
    need_packages pocl-opencl-icd
    export OPENCV_OPENCL_DEVICE=${OPENCV_OPENCL_DEVICE:-:CPU:}
}

# Installs packages from conda-forge into the folder $1, unless it exists.
need_conda_environment() {
    [[ ! -d $1 ]] || return 0
    command -v micromamba >/dev/null || {
        echo "This needs micromamba, the small installer of conda packages" >&2
        return 2
    }
    micromamba create -q -y --override-channels -c conda-forge -p "$@"
}

# Runs apt-get with the source list on standard input and its state in the folder $1, so that the system's
# settings stay as they are. The list is read when the command is `update`.
private_apt() {
    local state=$1
    mkdir -p "$state"/{lists,archives}/partial "$state/no-parts"
    touch "$state/status"
    [[ $2 != update ]] || cat >"$state/sources.list"
    apt-get -qq -o "Dir::Etc::sourcelist=$state/sources.list" -o "Dir::Etc::sourceparts=$state/no-parts" \
        -o "Dir::State::lists=$state/lists" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state" \
        -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=1 "${@:2}"
}

# Prints the system's own apt sources as lines that start with $1. $2 replaces the name of the release.
apt_sources() {
    local own
    own=$(source /etc/os-release && echo "$VERSION_CODENAME")
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(ORIGIN) $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' |
        sed -nE "s/^(Debian|Ubuntu) (\S+) $own(-security)? (main|universe)\$/$1 \2 ${2:-$own}\3 \4/p" | sort -u
}

# Puts the source package $2 into $1/$2, unless it is there. $3 names another Debian release than the system's.
fetch_source() {
    [[ ! -d $1/$2 ]] || return 0
    local apt=$1/apt${3:+-$3} part archive folder
    need_packages dpkg-dev
    [[ -n $(apt_sources deb) ]] || apt-get update -qq
    [[ -d $apt/lists ]] || apt_sources deb-src "${3:-}" | private_apt "$apt" update
    # The archives alone, since not every mirror keeps the .dsc file. apt has their checksums from its index.
    (cd "$apt" && for part in --tar-only --diff-only; do private_apt "$apt" source --only-source $part "$2"; done)
    for archive in "$apt/$2"_*.orig*.tar.{gz,xz,bz2}; do
        [[ -f $archive ]] || continue
        folder=$1/$2.part/$(sed -E 's/.*\.orig-?(\w*)\.tar.*/\1/' <<<"$archive")
        mkdir -p "$folder"
        tar -xf "$archive" -C "$folder" --strip-components=1
    done
    tar -xf "$apt/$2"_*.debian.tar.* -C "$1/$2.part"
    dpkg-source --before-build "$1/$2.part" >/dev/null
    mv "$1/$2.part" "$1/$2"
}

# Sets ts_flags to the compiler's options for OpenCV's test module, whose headers only its sources have.
need_ts_headers() {
    fetch_source "$build/ts" opencv
    touch "$build/ts/cvconfig.h"
    # shellcheck disable=SC2034
    ts_flags=(-isystem "$build/ts/opencv/modules/ts/include" -isystem "$build/ts" -DHAVE_OPENCL -D__OPENCV_TESTS)
}

# Puts the source distribution of opencv-contrib-python-headless $2, with OpenCV's and contrib's trees, into $1/$2.
fetch_opencv_python_source() {
    [[ ! -d $1/$2 ]] || return 0
    local package=opencv-contrib-python-headless builder="scikit-build>=0.14"
    # Before 5.1, the package uses a class that scikit-build 1 has dropped.
    dpkg --compare-versions "$2" ge 5.1 || builder+=",<1"
    need_packages cmake python3-venv
    /usr/bin/python3 -m venv "$1/venv"
    "$1/venv/bin/pip" install -q "numpy>=2" packaging "$builder" "setuptools<70" wheel
    "$1/venv/bin/pip" download -q --no-deps --no-binary $package --no-build-isolation -d "$1/sdist" "$package==$2"
    mkdir -p "$1/$2.part"
    tar -xf "$1"/sdist/*-"$2".tar.gz -C "$1/$2.part" --strip-components=1
    mv "$1/$2.part" "$1/$2"
}
