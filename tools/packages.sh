# shellcheck shell=bash
# Sourced by the scripts here, after they have set $repo: installs missing Debian or Ubuntu packages, and builds.

need_packages() {
    local missing=() package root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || root=(sudo)
    echo "Installing ${missing[*]}"
    "${root[@]}" apt-get update -qq
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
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

# Puts Debian's source package into $1/opencv. Uses private source lists, so
# the system's apt settings stay as they are.
fetch_opencv_source() {
    local apt=$1/apt list
    need_packages dpkg-dev
    mkdir -p "$apt/sources" "$apt/lists/partial"
    for list in /etc/apt/sources.list /etc/apt/sources.list.d/{debian,ubuntu}.sources; do
        [[ -f $list ]] || continue
        sed -E 's/^Types:.*/Types: deb-src/; s/^deb /deb-src /' "$list" >"$apt/sources/${list##*/}"
    done
    local options=(-o Dir::Etc::sourcelist=/dev/null -o "Dir::Etc::sourceparts=$apt/sources"
        -o "Dir::State::lists=$apt/lists" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=)
    apt-get "${options[@]}" update -qq
    (cd "$apt" && apt-get "${options[@]}" source -qq opencv)
    mv "$apt"/opencv-*/ "$1/opencv"
}
