// SPDX-License-Identifier: Apache-2.0

#include "grey_jpeg.hpp"

#include <cstdio>
#include <stdexcept>

#include <jpeglib.h>

namespace cli {

namespace {

const int QUALITY = 95;

//! Gathers the output in a string, which grows as needed.
struct Destination : jpeg_destination_mgr
{
    std::string bytes;

    Destination() : jpeg_destination_mgr{nullptr, 0, start, grow, finish} {}

    static void start(j_compress_ptr codec) { grow(codec); }
    static boolean grow(j_compress_ptr codec)
    {
        auto& self = *static_cast<Destination*>(codec->dest);
        const size_t used = self.bytes.size();
        self.bytes.resize(2 * used + 65536);
        self.next_output_byte = reinterpret_cast<JOCTET*>(self.bytes.data()) + used;
        self.free_in_buffer = self.bytes.size() - used;
        return TRUE;
    }
    static void finish(j_compress_ptr codec)
    {
        auto& self = *static_cast<Destination*>(codec->dest);
        self.bytes.resize(self.bytes.size() - self.free_in_buffer);
    }
};

struct Compressor : jpeg_compress_struct
{
    jpeg_error_mgr errors{};

    Compressor() : jpeg_compress_struct{}
    {
        err = jpeg_std_error(&errors);
        errors.error_exit = [](j_common_ptr codec) {
            char cause[JMSG_LENGTH_MAX];
            codec->err->format_message(codec, cause);
            throw std::runtime_error(std::string("cannot encode a JPEG picture: ") + cause);
        };
        jpeg_create_compress(this);
    }
    Compressor(const Compressor&) = delete;
    Compressor& operator=(const Compressor&) = delete;
    ~Compressor() { jpeg_destroy_compress(this); }
};

} // namespace

std::string encodeGreyJpeg(const cv::Mat& image)
{
    CV_Assert(image.type() == CV_8UC1);
    cv::Mat blocks = image;
    if (image.cols % DCTSIZE != 0)
        cv::copyMakeBorder(image, blocks, 0, 0, 0, DCTSIZE - image.cols % DCTSIZE,
                           cv::BORDER_REPLICATE | cv::BORDER_ISOLATED);
    Destination destination;
    Compressor codec;
    codec.dest = &destination;
    codec.image_width = image.cols;
    codec.image_height = image.rows;
    codec.input_components = 1;
    codec.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&codec);
    jpeg_set_quality(&codec, QUALITY, TRUE);
    codec.raw_data_in = TRUE;
    jpeg_start_compress(&codec, TRUE);
    for (int y = 0; y < image.rows; y += DCTSIZE)
    {
        JSAMPROW rows[DCTSIZE];
        for (int i = 0; i < DCTSIZE; i++)
            rows[i] = blocks.ptr(std::min(y + i, image.rows - 1));
        JSAMPARRAY plane = rows;
        jpeg_write_raw_data(&codec, &plane, DCTSIZE);
    }
    jpeg_finish_compress(&codec);
    return std::move(destination.bytes);
}

} // namespace cli
