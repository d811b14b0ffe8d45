# shellcheck shell=bash
# Sourced by the scripts here: installs Debian or Ubuntu packages that are missing.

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

need_build_packages() {
    need_packages g++ cmake ninja-build pkg-config libopencv-dev libopencv-contrib-dev
}

# Selects PoCL, unless the caller has chosen an OpenCL device.
need_opencl_device() {
    need_packages pocl-opencl-icd
    export OPENCV_OPENCL_DEVICE=${OPENCV_OPENCL_DEVICE:-:CPU:}
}
