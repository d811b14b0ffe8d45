#!/usr/bin/env bash
# Builds the libraries that the command needs into FOLDER/prefix, for the wheel and for Windows. All come from
# Debian 13's source packages. FFmpeg is shared, so that users can replace it as the LGPL demands.
#
#   CC=... CXX=... tools/platforms/bundled-libraries.sh FOLDER [MINGW_TRIPLET]
set -euo pipefail
repo=$(cd "$(dirname "$0")/../.." && pwd)
source "$repo/tools/packages.sh"
need_packages cmake make ninja-build meson nasm pkg-config opencl-c-headers
work=$(realpath -m "$1") mingw=${2:-}
prefix=$work/prefix sources=$build/platforms/sources
mkdir -p "$prefix/include" "$prefix/licences" "$sources"

# The linker can then drop what nothing calls.
flags="-fPIC -ffunction-sections -fdata-sections"
cmake_options=(-G Ninja -DCMAKE_BUILD_TYPE=Release -DBUILD_SHARED_LIBS=OFF "-DCMAKE_INSTALL_PREFIX=$prefix"
    -DCMAKE_INSTALL_LIBDIR:PATH=lib "-DCMAKE_FIND_ROOT_PATH=$prefix" -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,PACKAGE}"=ONLY")
meson_options=("--prefix=$prefix" --libdir=lib --buildtype=release --default-library=static)
ffmpeg_options=(--enable-pthreads "--extra-ldflags=-Wl,--exclude-libs,ALL")
if [[ -n $mingw ]]; then
    # See cmake/MinGW.cmake.
    flags=-Wa,-muse-unaligned-vector-move
    cmake_options+=(-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64)
    printf '%s\n' '[binaries]' "c = '$CC'" "cpp = '$CXX'" "ar = '$mingw-ar'" "strip = '$mingw-strip'" \
        "windres = '$mingw-windres'" '[host_machine]' "system = 'windows'" "cpu_family = 'x86_64'" \
        "cpu = 'x86_64'" "endian = 'little'" >"$work/mingw.ini"
    meson_options+=("--cross-file=$work/mingw.ini")
    ffmpeg_options=(--target-os=mingw32 --arch=x86_64 "--cross-prefix=$mingw-" --pkg-config=pkg-config)
fi
export CFLAGS=$flags CXXFLAGS=$flags PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig

# These run in a folder of their own, with the sources in $source.
with_cmake() { cmake "$source" "${cmake_options[@]}" "$@" && ninja install; }
with_meson() { env -u CC -u CXX ${native:+"CC=$CC" "CXX=$CXX"} meson setup "${meson_options[@]}" "$@" . "$source" && ninja install; }
[[ -n $mingw ]] || native=1

build_zlib() { CHOST=$mingw "$source/configure" --static "--prefix=$prefix" && make -j "$(nproc)" install; }
build_libjpeg-turbo() { with_cmake -DENABLE_SHARED=OFF -DWITH_TURBOJPEG=OFF; }
build_libpng1.6() { with_cmake -DPNG_{SHARED,TESTS,TOOLS}=OFF; }
build_tiff() { with_cmake -Dtiff-{tools,tests,contrib,docs}=OFF -D{cxx,jbig,lerc,libdeflate,lzma,webp,zstd}=OFF; }
build_dav1d() { with_meson -Denable_{tools,tests}=false; }
build_openh264() { with_meson -Dtests=disabled; }

build_ffmpeg() {
    # The video decoders come first in this list. Those for sound only find out its format, so that it can be copied.
    local decoders
    decoders=$(sed -nE '1,/audio codecs/s/^extern.* ff_(\w+)_decoder;/\1/p' \
        "$source/libavcodec/allcodecs.c" | paste -sd,)
    "$source/configure" "--prefix=$prefix" "--cc=$CC" "--cxx=$CXX" "${ffmpeg_options[@]}" \
        --pkg-config-flags=--static --extra-libs=-lstdc++ \
        --enable-{shared,pic,zlib,libdav1d,libopenh264} --disable-{static,autodetect,network,programs,doc,debug} \
        --disable-{avdevice,avfilter,postproc,swresample,encoders,decoders,muxers,protocols,bsfs,hwaccels} \
        "--enable-decoder=$decoders,libdav1d,aac,ac3,eac3,mp2,mp3" --enable-bsf=aac_adtstoasc \
        --enable-encoder=libopenh264,mpeg4,mjpeg \
        --enable-muxer=mp4,mov,matroska,avi --enable-protocol=file,pipe &&
        grep -q '^#define FFMPEG_LICENSE "LGPL version 2.1' config.h && make -j "$(nproc)" install
}

build_opencv() {
    # Debian strips the bundled OpenCL headers. OpenCV loads the driver at run time.
    cp -r /usr/include/CL "$prefix/include"
    with_cmake -DBUILD_LIST=core,imgproc,video,imgcodecs,videoio,highgui "-DOPENCL_INCLUDE_DIR=$prefix/include" \
        -DCPU_DISPATCH=AVX2 -D{PARALLEL,VIDEOIO,HIGHGUI}_ENABLE_PLUGINS=OFF -DOPENCV_SKIP_PYTHON_LOADER=ON \
        -DBUILD_{TESTS,PERF_TESTS,EXAMPLES,opencv_apps,JAVA,ZLIB,JPEG,PNG,TIFF}=OFF \
        -DWITH_{1394,ADE,DIRECTML,DIRECTX,DSHOW,EIGEN,FFMPEG,FLATBUFFERS,GSTREAMER,GTK,IPP,ITT,JASPER,LAPACK,MSMF}=OFF \
        -DWITH_{OBSENSOR,OPENCLAMDBLAS,OPENCLAMDFFT,OPENEXR,OPENJPEG,PROTOBUF,QUIRC,VA,VA_INTEL,VTK,WEBP}=OFF
}

for name in zlib libjpeg-turbo libpng1.6 tiff dav1d openh264 ffmpeg opencv; do
    [[ ! -d $prefix/licences/$name ]] || continue
    fetch_source "$sources" "$name" trixie
    source=$sources/$name
    version=$(dpkg-parsechangelog -l "$source/debian/changelog" -S Version)
    echo "Building $name $version"
    mkdir -p "$work/$name"
    (cd "$work/$name" && "build_$name") >"$work/$name.log" 2>&1 || {
        tail -n 30 "$work/$name.log"
        exit 1
    }
    mkdir "$prefix/licences/$name"
    find "$source" -maxdepth 1 \( -iname 'licen[cs]e*' -o -name COPYING -o -name COPYING.LGPLv2.1 -o -name README.ijg \) \
        -exec cp -t "$prefix/licences/$name" {} +
    cp "$source/debian/copyright" "$prefix/licences/$name"
    echo "Built without changes from Debian's source package $name $version, by tools/platforms/bundled-libraries.sh" \
        "of bioflow. \`apt-get source $name\` on Debian 13 gets that package." >"$prefix/licences/$name/SOURCE"
done
