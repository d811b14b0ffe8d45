// SPDX-License-Identifier: Apache-2.0

// TIFF stacks in the layouts that microscopes and their software write.

#include "command_test.hpp"

#include <opencv2/imgproc.hpp>

#define TIFF_DISABLE_DEPRECATED
#include <tiffio.h>

#include <numeric>

namespace cli {
namespace {

struct Storage
{
    std::string mode = "w"; //!< with b for big-endian, and 8 for BigTIFF
    int compression = COMPRESSION_NONE;
    bool tiled = false, planar = false, lacksSecondBlock = false;
};

class TiffWriter
{
public:
    explicit TiffWriter(Storage storage = {}, const char* name = "a.tif")
        : storage_(std::move(storage)), file_(TIFFOpen(name, storage_.mode.c_str()), TIFFClose)
    {
    }

    template <typename... Values>
    TiffWriter& set(uint32_t tag, Values... values)
    {
        TIFFSetField(file_.get(), tag, values...);
        return *this;
    }

    //! A tag that libtiff does not know, for the next page.
    TiffWriter& setBytes(uint32_t tag, TIFFDataType type, const std::string& bytes)
    {
        static char name[] = "private";
        const TIFFFieldInfo field{tag, TIFF_VARIABLE2, TIFF_VARIABLE2, type, FIELD_CUSTOM, 1, 1, name};
        TIFFMergeFieldInfo(file_.get(), &field, 1);
        return set(tag, uint32_t(bytes.size() + 1), bytes.c_str());
    }

    TiffWriter& setPalette(std::vector<uint16_t> greys)
    {
        palette_ = std::move(greys);
        return *this;
    }

    //! The samples are in the file's order. format overrides what the depth suggests.
    void add(const cv::Mat& page, int format = 0)
    {
        const int depth = page.depth();
        if (format == 0)
            format = depth >= CV_32F                     ? SAMPLEFORMAT_IEEEFP
                     : depth == CV_8U || depth == CV_16U ? SAMPLEFORMAT_UINT
                                                         : SAMPLEFORMAT_INT;
        set(TIFFTAG_IMAGEWIDTH, page.cols)
            .set(TIFFTAG_IMAGELENGTH, page.rows)
            .set(TIFFTAG_SAMPLEFORMAT, format);
        set(TIFFTAG_BITSPERSAMPLE, int(8 * page.elemSize1())).set(TIFFTAG_SAMPLESPERPIXEL, page.channels());
        set(TIFFTAG_PHOTOMETRIC, page.channels() == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
        if (uint16_t* entries = palette_.data(); !palette_.empty())
            set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_PALETTE).set(TIFFTAG_COLORMAP, entries, entries, entries);
        set(TIFFTAG_COMPRESSION, storage_.compression);
        set(TIFFTAG_PLANARCONFIG, storage_.planar ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
        const cv::Size block = storage_.tiled ? cv::Size(16, 16) : cv::Size(page.cols, 7);
        if (storage_.tiled)
            set(TIFFTAG_TILEWIDTH, block.width).set(TIFFTAG_TILELENGTH, block.height);
        else
            set(TIFFTAG_ROWSPERSTRIP, block.height);
        std::vector<cv::Mat> planes = {page};
        if (storage_.planar)
            cv::split(page, planes);
        uint32_t index = 0;
        for (const cv::Mat& plane : planes)
            for (int y = 0; y < page.rows; y += block.height)
                for (int x = 0; x < page.cols; x += block.width)
                    write(index++, plane(cv::Rect({x, y}, block) & cv::Rect({}, page.size())), block);
        TIFFWriteDirectory(file_.get());
    }

    void add(const std::vector<cv::Mat>& pages, const std::string& description = "")
    {
        if (!description.empty())
            set(TIFFTAG_IMAGEDESCRIPTION, description.c_str());
        for (const cv::Mat& page : pages)
            add(page);
    }

private:
    void write(uint32_t index, const cv::Mat& part, cv::Size block)
    {
        if (storage_.lacksSecondBlock && index == 1)
            return;
        cv::Mat whole = cv::Mat::zeros(storage_.tiled ? block : part.size(), part.type());
        part.copyTo(whole(cv::Rect({}, part.size())));
        const auto bytes = tmsize_t(whole.total() * whole.elemSize());
        ASSERT_EQ(bytes, (storage_.tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(file_.get(), index,
                                                                                         whole.data, bytes));
    }

    Storage storage_;
    std::vector<uint16_t> palette_;
    std::unique_ptr<TIFF, void (*)(TIFF*)> file_;
};

class Stacks : public Command
{
protected:
    //! Each shows its own number.
    static std::vector<cv::Mat> numbered(int count)
    {
        std::vector<cv::Mat> pages(count);
        for (int i = 0; i < count; i++)
            pages[i] = cv::Mat(5, 6, CV_16U, cv::Scalar(i));
        return pages;
    }

    //! The numbers of the pages that are read, and then the error.
    static std::string pagesOf(const PlaneChoice& choice = {})
    {
        const Footage footage = footageOf("a.tif", choice);
        std::string text;
        for (const cv::Mat& frame : footage.frames)
            text += cv::format("%g ", cv::mean(frame)[0]);
        return text + footage.error;
    }

    static std::string ome(const std::string& pixels, const std::string& content = "<TiffData/>")
    {
        return "<?xml version='1.0'?><OME UUID='own'><Image><Pixels " + pixels + ">" + content +
               "</Pixels></Image></OME>";
    }
};

TEST_F(Stacks, every_type_and_layout_gives_its_values)
{
    const Storage storages[] = {{},
                                {"wb"},
                                {"w8", COMPRESSION_LZW},
                                {"wb8", COMPRESSION_ADOBE_DEFLATE, true},
                                {"w", COMPRESSION_PACKBITS, false, true},
                                {"wb", COMPRESSION_NONE, true, true}};
    cv::RNG rng(1);
    for (const Storage& storage : storages)
        for (const int depth : {CV_8U, CV_8S, CV_16U, CV_16S, CV_32S, CV_16F, CV_32F, CV_64F})
            for (const int channels : {1, 3})
            {
                std::vector<cv::Mat> pages(2), expected(2);
                for (size_t i = 0; i < pages.size(); i++)
                {
                    cv::Mat values(23, 37, CV_32FC(channels));
                    rng.fill(values, cv::RNG::UNIFORM, -100, 2000);
                    values.convertTo(pages[i], depth);
                    pages[i].convertTo(expected[i], depth == CV_8U || depth == CV_16U ? depth : CV_32F);
                    if (channels == 3)
                        cv::cvtColor(expected[i], expected[i], cv::COLOR_RGB2BGR);
                }
                TiffWriter(storage).add(pages);
                EXPECT_EQ(0, distance(expected, footageOf("a.tif").frames))
                    << storage.mode << storage.compression << " " << cv::typeToString(pages[0].type());
            }
    TiffWriter().add(cv::Mat(4, 4, CV_32S, cv::Scalar(INT_MIN)), SAMPLEFORMAT_UINT);
    EXPECT_EQ("2.14748e+09 ", pagesOf());
}

TEST_F(Stacks, thumbnails_are_skipped)
{
    {
        TiffWriter writer;
        for (const cv::Mat& page : numbered(3))
        {
            writer.set(TIFFTAG_SUBFILETYPE, FILETYPE_REDUCEDIMAGE)
                .add(cv::Mat(2, 2, CV_8UC3, cv::Scalar::all(99)));
            writer.add(page);
        }
    }
    EXPECT_EQ("0 1 2 ", pagesOf());
}

TEST_F(Stacks, the_axes_of_imagej_need_their_choices)
{
    TiffWriter().add(numbered(12), "ImageJ=1.54f\nimages=12\nchannels=2\nslices=2\nframes=3\n");
    EXPECT_EQ("1 5 9 ", pagesOf({1, 0}));
    EXPECT_EQ("2 6 10 ", pagesOf({0, 1}));
    EXPECT_TRUE(fails("flow a.tif", {"3 times x 2 slices x 2 channels", "--channel N and --slice N"}));
    EXPECT_TRUE(holds(pagesOf({2, 0}), {"--channel must be below 2"}));
    EXPECT_TRUE(succeeds("flow a.tif --channel 1 --slice 1", {"2 fields"}));
    EXPECT_TRUE(fails("flow a.tif --channel 0 --slice 1 --resume", {"channel: 1"}));

    // ImageJ calls the pages of a plain stack slices.
    TiffWriter().add(numbered(3), "ImageJ=1.54f\nimages=3\nslices=3\n");
    EXPECT_EQ("0 1 2 ", pagesOf());
}

TEST_F(Stacks, the_axes_of_ome_come_in_any_order)
{
    const std::string sizes = "SizeC='2' SizeZ=\"2\" SizeT = '3' DimensionOrder=";
    for (const auto& [order, pages] :
         {std::pair("'XYCZT'", "1 5 9 "), {"'XYZCT'", "2 6 10 "}, {"'XYTZC'", "6 7 8 "}})
    {
        TiffWriter().add(numbered(12), ome(sizes + order));
        EXPECT_EQ(pages, pagesOf({1, 0})) << order;
    }
    // One file of a set, with its pages in reverse.
    TiffWriter().add(numbered(2), ome("SizeC='2' SizeZ='1' SizeT='2' DimensionOrder='XYCZT'",
                                      "<TiffData IFD='1' FirstC='1'><UUID>own</UUID></TiffData>"
                                      "<TiffData IFD='0' FirstC='1' FirstT='1'><UUID>own</UUID></TiffData>"
                                      "<TiffData IFD='0' FirstC='0'><UUID>other</UUID></TiffData>"));
    EXPECT_EQ("1 0 ", pagesOf());
    EXPECT_TRUE(holds(pagesOf({0, {}}), {"another file"}));
}

TEST_F(Stacks, channels_within_a_pixel_need_a_choice_unless_they_are_colours)
{
    TiffWriter().add(cv::Mat(4, 4, CV_16UC2, cv::Scalar(7, 8)));
    EXPECT_TRUE(holds(pagesOf(), {"2 channels", "--channel"}));
    EXPECT_EQ("8 ", pagesOf({1, {}}));
}

TEST_F(Stacks, imagej_may_store_one_directory_for_all_pages)
{
    // Big-endian as ImageJ's own, with the directory first and the pages behind it.
    const std::string description = "ImageJ=1.54f\nimages=4\nchannels=2\nframes=2\n";
    std::string bytes("MM\0*\0\0\0\x08\0\x07", 10);
    const auto put = [&](uint32_t value, int count) {
        while (count-- > 0)
            bytes += char(value >> 8 * count);
    };
    const uint32_t text = 8 + 2 + 7 * 12 + 4, length = uint32_t(description.size()) + 1;
    const uint32_t tags[7][2] = {{TIFFTAG_IMAGEWIDTH, 6},          {TIFFTAG_IMAGELENGTH, 5},
                                 {TIFFTAG_BITSPERSAMPLE, 16},      {TIFFTAG_PHOTOMETRIC, 1},
                                 {TIFFTAG_IMAGEDESCRIPTION, text}, {TIFFTAG_STRIPOFFSETS, text + length},
                                 {TIFFTAG_STRIPBYTECOUNTS, 60}};
    for (const auto& tag : tags)
    {
        const bool isText = tag[0] == TIFFTAG_IMAGEDESCRIPTION;
        put(tag[0], 2);
        put(isText ? TIFF_ASCII : TIFF_LONG, 2);
        put(isText ? length : 1, 4);
        put(tag[1], 4);
    }
    put(0, 4);
    bytes += description + '\0';
    for (int i = 0; i < 4 * 30; i++)
        put(300 + i / 30, 2);
    writeFile("a.tif", {bytes});
    EXPECT_EQ("301 303 ", pagesOf({1, {}}));
    writeFile("a.tif", {bytes.substr(0, bytes.size() - 1)});
    EXPECT_TRUE(holds(pagesOf({1, {}}), {"301 ", "truncated"}));

    writeFile("a.tif", {bytes.replace(18, 4, "\0\x01\0\0", 4)});
    EXPECT_TRUE(holds(pagesOf({1, {}}), {"16384"}));
}

TEST_F(Stacks, axes_of_length_one_change_nothing)
{
    for (const char* shape : {"[4, 5, 6, 1]}", "[1, 4, 1, 5, 6]}", "[1, 1, 4, 1, 5, 6, 1]}"})
    {
        TiffWriter().add(numbered(4), std::string("{\"shape\": ") + shape);
        EXPECT_EQ("0 1 2 3 ", pagesOf()) << shape;
    }
    TiffWriter().add(numbered(4), R"({"shape": [2, 1, 2, 5, 6, 1], "axes": "TZCYXS"})");
    EXPECT_TRUE(holds(pagesOf(), {"--channel"}));
    EXPECT_EQ("1 3 ", pagesOf({1, {}}));
}

TEST_F(Stacks, scanimage_states_its_axes_in_place_of_a_program)
{
    TiffWriter()
        .set(TIFFTAG_SOFTWARE, "SI.hChannels.channelSave = [1;3]\nSI.hFastZ.enable = true\n"
                               "SI.hStackManager.numSlices = 2\nSI.hFastZ.numDiscardFlybackFrames = 1\n")
        .add(numbered(18), "frameNumbers = 1\n");
    EXPECT_TRUE(holds(pagesOf(), {"--channel N and --slice N"}));
    EXPECT_EQ("3 9 15 ", pagesOf({1, 1}));
    TiffWriter().add(numbered(6), "state.acq.numberOfChannelsSave=2\rstate.acq.numberOfZSlices=1\r");
    EXPECT_EQ("0 2 4 ", pagesOf({0, {}}));
}

TEST_F(Stacks, zeiss_states_its_axes_in_a_tag_of_its_own)
{
    std::string block(40, '\0');
    block[16] = 2;
    block[24] = 3;
    TiffWriter().setBytes(34412, TIFF_BYTE, block).add(numbered(6));
    EXPECT_TRUE(holds(pagesOf(), {"--slice"}));
    EXPECT_EQ("1 3 5 ", pagesOf({{}, 1}));
}

TEST_F(Stacks, the_axes_may_stand_in_another_file_or_behind_a_description_of_the_user)
{
    writeFile("set.companion.ome", {ome("SizeC='2' SizeZ='1' SizeT='2' DimensionOrder='XYCZT'")});
    TiffWriter().add(numbered(4), "<OME UUID='own'><BinaryOnly MetadataFile='set.companion.ome'/></OME>");
    EXPECT_EQ("1 3 ", pagesOf({1, {}}));

    // libtiff cannot write a tag twice, so the next one gets its number afterwards.
    TiffWriter({"wl"})
        .set(TIFFTAG_MAKE, R"({"shape": [2, 2, 5, 6], "axes": "TCYX"})")
        .add(numbered(4), "day 2");
    std::string bytes = readFile("a.tif");
    bytes.at(bytes.find(std::string("\x0f\x01\x02\0", 4))) = '\x0e';
    writeFile("a.tif", {bytes});
    EXPECT_EQ("1 3 ", pagesOf({1, {}}));
}

TEST_F(Stacks, pixels_mean_what_the_tags_say)
{
    std::vector<uint16_t> reversed(65536);
    std::iota(reversed.rbegin(), reversed.rend(), 0);
    TiffWriter().setPalette(reversed).add(numbered(2));
    EXPECT_EQ("65535 65534 ", pagesOf());

    TiffWriter().set(TIFFTAG_ORIENTATION, ORIENTATION_RIGHTTOP).add(numbered(2));
    EXPECT_EQ(cv::Size(5, 6), footageOf("a.tif").frames.at(1).size());

    for (const int depth : {CV_16S, CV_32F, CV_64F})
    {
        cv::Mat page(4, 4, depth, cv::Scalar(7));
        page.row(1).setTo(-9999);
        TiffWriter().setBytes(42113, TIFF_ASCII, "-9999").add(page);
        const cv::Mat1f frame = footageOf("a.tif").frames.at(0);
        EXPECT_TRUE(std::isnan(frame(1, 2)) && frame(2, 2) == 7) << depth;
    }
}

TEST_F(Stacks, a_recording_may_be_split_over_several_files)
{
    const std::vector<cv::Mat> frames = dots(11);
    fs::create_directory("parts");
    TiffWriter({}, "parts/rec_9.tif").add({frames.begin(), frames.begin() + 5}, "");
    TiffWriter({}, "parts/rec_10.tif").add({frames.begin() + 5, frames.end() - 1}, "");
    TiffWriter({}, "parts/rec_11.tif").add(frames.back());
    EXPECT_EQ(0, distance(frames, footageOf("parts").frames));
    for (int start = 1; start < 11; start++)
    {
        const std::unique_ptr<FrameSource> source = FrameSource::open({"parts"});
        source->skipTo(start);
        EXPECT_EQ(0, distance({frames[start]}, {source->read()})) << start;
    }

    // Each file has the slices of one time.
    for (const char* name : {"t1.tif", "t2.tif"})
        TiffWriter({}, name).add(numbered(3), ome("SizeC='1' SizeZ='3' SizeT='1' DimensionOrder='XYCZT'"));
    EXPECT_TRUE(fails("flow t1.tif t2.tif", {"slices", "--slice"}));
    EXPECT_TRUE(succeeds("flow t1.tif t2.tif --slice 1", {"1 field "}));
}

TEST_F(Stacks, the_first_part_of_a_recording_may_lack_the_counter)
{
    const std::vector<cv::Mat> frames = dots(6);
    fs::create_directory("parts");
    for (int part = 0; part < 3; part++)
        TiffWriter({}, cv::format(part ? "parts/r_Pos0_%d.ome.tif" : "parts/r_Pos0.ome.tif", part).c_str())
            .add({frames[2 * part], frames[2 * part + 1]}, "");
    EXPECT_EQ(0, distance(frames, footageOf("parts").frames));
}

TEST_F(Stacks, scanimage_may_split_a_volume_between_files)
{
    const std::vector<cv::Mat> pages = numbered(15);
    fs::create_directory("parts");
    for (const int first : {0, 7, 14})
        TiffWriter({}, cv::format("parts/a_%d.tif", first / 7).c_str())
            .set(TIFFTAG_SOFTWARE,
                 "SI.hChannels.channelSave = 1\nSI.hFastZ.enable = true\nSI.hStackManager.numSlices = 3\n")
            .add({pages.begin() + first, pages.begin() + std::min(first + 7, 15)},
                 cv::format("frameNumbers = %d\n", first + 1));
    for (int slice = 0; slice < 3; slice++)
    {
        std::vector<cv::Mat> expected;
        for (int page = slice; page < 15; page += 3)
            expected.push_back(pages[page]);
        const Footage footage = footageOf("parts", {{}, slice});
        EXPECT_EQ(0, distance(expected, footage.frames)) << slice << footage.error;
    }
}

TEST_F(Stacks, an_axis_keeps_the_name_that_the_file_gives_it)
{
    TiffWriter().add(numbered(6), R"({"shape": [3, 2, 5, 6], "axes": "QZYX"})");
    EXPECT_TRUE(holds(pagesOf(), {"3 times x 2 slices", "--slice"}));
    TiffWriter().add(numbered(3), R"({"shape": [3, 5, 6], "axes": "ZYX"})");
    EXPECT_TRUE(succeeds("flow a.tif", {"from each slice to the next"}));
    TiffWriter().add(numbered(3), R"({"shape": [3, 5, 6], "axes": "YXT"})");
    EXPECT_TRUE(holds(pagesOf(), {"YXT"}));
}

TEST_F(Stacks, volumes_and_raw_photos_are_refused_by_name)
{
    TiffWriter({"w", COMPRESSION_NONE, true}).set(TIFFTAG_IMAGEDEPTH, 5).add(numbered(2));
    EXPECT_TRUE(holds(pagesOf(), {"5 slices", "does not read"}));
    const uint8_t version[] = {1, 4, 0, 0};
    TiffWriter().set(TIFFTAG_DNGVERSION, version).add(numbered(2));
    EXPECT_TRUE(holds(pagesOf(), {"DNG", "does not read"}));
}

TEST_F(Stacks, tiles_that_were_left_out_have_no_data)
{
    TiffWriter({"w", COMPRESSION_ADOBE_DEFLATE, true, false, true})
        .setBytes(42113, TIFF_ASCII, "-9999")
        .add(cv::Mat(32, 32, CV_32F, cv::Scalar(7)));
    const Footage footage = footageOf("a.tif");
    ASSERT_EQ("", footage.error);
    EXPECT_TRUE(std::isnan(footage.frames[0].at<float>(3, 20)));
    EXPECT_EQ(3 * 256, cv::countNonZero(footage.frames[0] == 7));
}

TEST_F(Stacks, absurd_counts_are_refused_at_once)
{
    for (const std::string& description :
         {std::string("ImageJ=1\nimages=900000000\n"), std::string("ImageJ=1\nframes=99999999999999999999\n"),
          std::string("ImageJ=1\nframes=-3\n"), ome("SizeT='900000' SizeZ='900000'"),
          ome("SizeT='900000000'"), std::string("{\"shape\": [900000000, 5, 6]}")})
    {
        TiffWriter().add(numbered(2), description);
        EXPECT_TRUE(footageOf("a.tif").frames.empty());
        EXPECT_TRUE(holds(pagesOf(), {"a.tif", "absurd"})) << description;
    }
}

TEST_F(Stacks, a_stack_that_is_cut_short_says_so)
{
    TiffWriter().add(numbered(9));
    const std::string bytes = readFile("a.tif");
    for (size_t length = 0; length < bytes.size() - 8; length += 33)
    {
        writeFile("a.tif", {bytes.substr(0, length)});
        EXPECT_TRUE(holds(pagesOf(), {"truncated"})) << length;
    }
}

} // namespace
} // namespace cli
