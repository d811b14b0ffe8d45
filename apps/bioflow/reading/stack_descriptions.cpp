// SPDX-License-Identifier: Apache-2.0

// What microscopes and their software state about a stack in its first page.
//
// The few values are found by scanning. FileStorage refuses all of OME's XML, and tifffile's JSON as soon as
// it has a null, a NaN or a unit with a Greek letter. Debian's libopencv-dev brings no other parser, so with
// one, pip would leave the command out for those who follow the README.

#include "stack_axes.hpp"
#include "../files/images.hpp"

#include <charconv>

namespace cli {

namespace {

using Text = std::string_view;

const int64 MOST_PLANES = 1000000000;
const char BLANKS[] = " \t\r\n";

class DescriptionReader
{
public:
    DescriptionReader(Text text, const fs::path& path) : text_(text), path_(path) {}

    StackAxes imageJ() const
    {
        const auto value = [&](const std::string& key) { return between(text_, "\n" + key + "=", "\r\n"); };
        StackAxes axes;
        axes.isImageJ = true;
        axes.sizes = {size(value("channels")), size(value("slices")), size(value("frames"))};
        setOrder(axes, value("order"));
        const int64 images = size(value("images"));
        // ImageJ itself then shows a plain stack.
        if (!value("images").empty() && checked(axes).planes() != images)
            axes.sizes = {1, 1, images};
        return withAllPlanes(axes);
    }

    //! The name of the file that has the OME description for this one; empty if it has its own.
    Text companion() const
    {
        size_t at = 0;
        return attribute(nextTag(text_, "BinaryOnly", at), "MetadataFile");
    }

    Text uuid() const
    {
        size_t at = 0;
        return attribute(nextTag(text_, "OME", at), "UUID");
    }

    //! The first series that has pages in the file with this UUID.
    StackAxes ome(int samples, Text uuid) const
    {
        size_t at = 0;
        StackAxes axes = omeSeries(samples, uuid, at);
        while (axes.runs.empty() && axes.hasMoreSeries)
            axes = omeSeries(samples, uuid, at);
        return axes;
    }

    StackAxes scanImage(int64 pages) const
    {
        // Lines are like "SI.hFastZ.enable = true", or before version 4 like "state.acq.numberOfZSlices=1".
        const auto value = [&](const std::string& key) {
            const Text spaced = between(text_, "." + key + " = ", "\r\n");
            return spaced.empty() ? between(text_, "." + key + "=", "\r\n") : spaced;
        };
        const auto count = [&](const std::string& key) {
            return value(key).find_first_of("123456789") == 0 ? size(value(key)) : 0;
        };
        const auto isOn = [&](const std::string& key) { return value(key) == "true" || value(key) == "1"; };
        const std::string saved = std::string(value("channelSave")).append(value("channelsSave"));
        int64 channels = count("numberOfChannelsSave");
        for (size_t at = 0; (at = saved.find_first_of("0123456789", at)) != Text::npos;
             at = saved.find_first_not_of("0123456789", at))
            channels++;
        const bool isFast = isOn("hFastZ.enable") || isOn("fastZEnable"),
                   isFlat = !isFast && value("hStackManager.enable") == "false";
        const int64 stated = count("actualNumSlices")
                                 ? count("actualNumSlices")
                                 : std::max({count("hStackManager.numSlices"), count("stackNumSlices"),
                                             count("numberOfZSlices")});
        // While the focus returns, frames are saved too.
        const int64 withFlyback =
            std::max(count("numFramesPerVolumeWithFlyback"), stated + count("numDiscardFlybackFrames"));
        StackAxes axes;
        axes.sizes = {std::max<int64>(channels, 1),
                      isFlat ? 1 : std::max<int64>(isFast ? withFlyback : stated, 1), 1};
        const bool dwells = !isFast && count("framesPerSlice") > 1 && axes.sizes[StackAxes::SLICE] > 1;
        if (dwells)
        {
            axes.sizes[StackAxes::TIME] = count("framesPerSlice");
            setOrder(axes, "CTZ");
        }
        // A recording may stop, and go on in another file, in the middle of a volume.
        const Text counted = between(text_, "frameNumberAcquisition = ", "\r\n");
        const int64 volume = checked(axes).planes(),
                    first =
                        (size(counted.empty() ? between(text_, "frameNumbers = ", "\r\n") : counted) - 1) *
                        axes.sizes[StackAxes::CHANNEL] % volume;
        if (!dwells)
            axes.sizes[StackAxes::TIME] = (first + pages + volume - 1) / volume;
        axes.runs = {{0, first, std::min(checked(axes).planes() - first, pages)}};
        return axes;
    }

    //! The text is the binary block of Zeiss's tag. The channels are the samples of a pixel.
    StackAxes lsm() const
    {
        const auto number = [&](size_t at) {
            int64 value = 0;
            for (size_t i = 0; i < 4 && at + i < text_.size(); i++)
                value |= int64(uchar(text_[at + i])) << 8 * i;
            return std::max<int64>(value, 1);
        };
        StackAxes axes;
        axes.sizes = {1, number(16), number(24)};
        return withAllPlanes(axes);
    }

    StackAxes omeSeries(int samples, Text uuid, size_t& at) const
    {
        const Text pixels = nextTag(text_, "Pixels", at);
        StackAxes axes;
        const int64 channels = size(attribute(pixels, "SizeC"));
        axes.sizes = {channels % samples ? channels : channels / samples, size(attribute(pixels, "SizeZ")),
                      size(attribute(pixels, "SizeT"))};
        setOrder(axes, attribute(pixels, "DimensionOrder"));
        checked(axes);
        size_t end = at;
        axes.hasMoreSeries = !nextTag(text_, "Pixels", end).empty();
        const size_t next = axes.hasMoreSeries ? text_.rfind('<', end) : text_.size();
        const Text series = text_.substr(0, next);
        bool mapped = false;
        for (Text tag = nextTag(series, "TiffData", at); !tag.empty(); mapped = true)
        {
            const size_t start = at;
            const Text following = nextTag(series, "TiffData", at);
            if (!isInAnotherFile(series.substr(start, at - start), uuid))
                axes.runs.push_back(runOf(tag, axes));
            tag = following;
        }
        at = next;
        return mapped ? axes : withAllPlanes(axes);
    }

    //! The axes before the image's own. Those without a known name get the spare ones, in ImageJ's order.
    std::optional<StackAxes> shaped(int samples) const
    {
        std::vector<int64> sizes;
        const Text shape = between(between(text_, "\"shape\"", "]"), "[", "]");
        for (size_t at = 0, end = 0; at < shape.size(); at = end + 1)
            sizes.push_back(size(shape.substr(at, (end = std::min(shape.find(',', at), shape.size())) - at)));
        if (samples == 1 && sizes.size() > 2 && sizes.back() == 1)
            sizes.pop_back();
        sizes.resize(sizes.size() - std::min<size_t>(samples > 1 ? 3 : 2, sizes.size()));
        const std::string stated(between(between(text_, "\"axes\"", ",}"), "\"", "\""));
        const std::string outer = stated.substr(0, sizes.size());
        // Axes of length 1 change no order.
        std::string names;
        for (size_t i = sizes.size(); i-- > 0;)
            if (sizes[i] == 1 && sizes.size() > 1)
                sizes.erase(sizes.begin() + ptrdiff_t(i));
            else
                names.insert(0, 1,
                             i < outer.size() && Text("CZT").find(outer[i]) != Text::npos ? outer[i] : '?');
        if (outer.find_first_of("XY") != Text::npos || sizes.size() > StackAxes::AXES)
            throw FileError(path_, "its axes" + (stated.empty() ? "" : " " + stated) +
                                       " are not up to three of time, slice and channel before Y and X; save "
                                       "it in such an order");
        if (sizes.empty())
            return std::nullopt;
        for (const char spare : Text(sizes.size() == 2 ? "TCZ" : "TZC"))
            if (names.find(spare) == Text::npos && names.find('?') != Text::npos)
                names[names.find('?')] = spare;
        StackAxes axes;
        std::string order(names.rbegin(), names.rend());
        for (size_t i = 0; i < sizes.size(); i++)
            axes.sizes[Text("CZT").find(names[i])] = sizes[i];
        for (const char name : Text("CZT"))
            order.append(order.find(name) == Text::npos, name);
        setOrder(axes, order);
        return withAllPlanes(axes);
    }

private:
    //! What follows start, up to one of the ends; empty if start is missing.
    static Text between(Text text, Text start, Text ends)
    {
        const size_t at = text.find(start);
        const Text rest = at == Text::npos ? Text() : text.substr(at + start.size());
        return rest.substr(0, rest.find_first_of(ends));
    }

    //! The next opening tag of this name in any namespace, from at on. at moves behind it.
    static Text nextTag(Text xml, Text name, size_t& at)
    {
        for (size_t open = 0; (open = xml.find('<', at)) != Text::npos;)
        {
            at = std::min(xml.find('>', open), xml.size());
            const Text tag = xml.substr(open, at - open),
                       full = tag.substr(1, tag.find_first_of(" \t\r\n/", 1) - 1);
            if (full.substr(full.find(':') + 1) == name)
                return tag;
        }
        at = xml.size();
        return {};
    }

    static Text attribute(Text tag, Text name)
    {
        for (size_t at = 1; (at = tag.find(name, at)) != Text::npos; at++)
        {
            const size_t equals = tag.find_first_not_of(BLANKS, at + name.size());
            if (Text(BLANKS).find(tag[at - 1]) == Text::npos || equals == Text::npos || tag[equals] != '=')
                continue;
            const size_t quote = tag.find_first_of("\"'", equals);
            return quote == Text::npos
                       ? Text()
                       : between(tag.substr(quote), tag.substr(quote, 1), tag.substr(quote, 1));
        }
        return {};
    }

    bool isInAnotherFile(Text content, Text ownUuid) const
    {
        size_t at = 0;
        const Text tag = nextTag(content, "UUID", at), name = attribute(tag, "FileName");
        if (tag.empty() || name == path_.filename().string())
            return false;
        if (!ownUuid.empty())
            return between(content.substr(at), ">", "<") != ownUuid;
        // A file that was renamed still names itself.
        std::error_code ignored;
        return !name.empty() && fs::exists(path_.parent_path() / name, ignored);
    }

    StackAxes::Run runOf(Text tag, const StackAxes& axes) const
    {
        const Text page = attribute(tag, "IFD"), count = attribute(tag, "PlaneCount");
        std::array<int64, StackAxes::AXES> first = {index(attribute(tag, "FirstC")),
                                                    index(attribute(tag, "FirstZ")),
                                                    index(attribute(tag, "FirstT"))};
        for (int axis = 0; axis < StackAxes::AXES; axis++)
            if (first[axis] >= axes.sizes[axis])
                throw FileError(path_, "the description is corrupt: it places a page outside its axes");
        const int64 plane = axes.planeAt(first);
        return {index(page), plane,
                std::min(!count.empty() ? index(count)
                         : page.empty() ? MOST_PLANES
                                        : 1,
                         axes.planes() - plane)};
    }

    static bool isOrder(Text names, size_t count)
    {
        return size_t(std::count_if(std::begin("CZT"), std::end("CZT") - 1,
                                    [&](char axis) { return names.find(axis) != Text::npos; })) == count &&
               names.size() == count;
    }

    static void setOrder(StackAxes& axes, Text text)
    {
        std::string names;
        for (const char letter : text)
            if (const char name = char(std::toupper(uchar(letter))); name != 'X' && name != 'Y')
                names += name;
        for (size_t i = 0; isOrder(names, StackAxes::AXES) && i < names.size(); i++)
            axes.order[i] = StackAxes::Axis(Text("CZT").find(names[i]));
    }

    //! 0 for none.
    int64 index(Text text) const
    {
        text.remove_prefix(std::min(text.find_first_not_of(BLANKS), text.size()));
        int64 value = 0;
        if (!text.empty() &&
            (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc() || value < 0 ||
             value > MOST_PLANES))
            throw FileError(path_, "the description claims the absurd number '" +
                                       std::string(text.substr(0, 30)) + "'");
        return value;
    }
    int64 size(Text text) const { return std::max<int64>(index(text), 1); }

    const StackAxes& checked(const StackAxes& axes) const
    {
        if (double(axes.sizes[0]) * double(axes.sizes[1]) * double(axes.sizes[2]) > double(MOST_PLANES))
            throw FileError(path_, "the description claims an absurd number of pages: " + axes.text());
        return axes;
    }

    StackAxes withAllPlanes(StackAxes axes) const
    {
        axes.runs = {{0, 0, checked(axes).planes()}};
        return axes;
    }

    Text text_;
    const fs::path& path_;
};

//! An OME set may keep its description in one of its stacks, or in a file of XML beside them.
std::string companionDescription(const fs::path& file)
{
    std::error_code ignored;
    if (!fs::is_regular_file(file, ignored))
        return "";
    return isTiff(file) ? TiffTags(openFile(file)).first(TiffTags::DESCRIPTION) : readFile(file);
}

} // namespace

StackAxes parseStackAxes(const std::string& description, int64 pages, int samples, const fs::path& path)
{
    const DescriptionReader reader(description, path);
    std::optional<StackAxes> axes;
    if (description.rfind("ImageJ=", 0) == 0 || description.rfind("SCIFIO=", 0) == 0)
        axes = reader.imageJ();
    else if (description.find("OME") != std::string::npos && description.find("SizeT") != std::string::npos)
        return reader.ome(samples, reader.uuid());
    else if (const std::string whole =
                 reader.companion().empty()
                     ? ""
                     : companionDescription(path.parent_path() / fs::path(reader.companion()).filename());
             whole.find("SizeT") != std::string::npos)
        return DescriptionReader(whole, path).ome(samples, reader.uuid());
    else if (description.find("hChannels.channelSave") != std::string::npos ||
             description.find(".channelsSave") != std::string::npos ||
             description.find("state.acq.") != std::string::npos)
        return reader.scanImage(pages);
    else if (description.rfind('{', 0) == 0)
        axes = reader.shaped(samples);
    // Pages that were appended one by one carry the description of the first alone.
    if (axes && axes->planes() >= pages)
        return *axes;
    StackAxes plain = axes.value_or(StackAxes());
    if (plain.order.back() != StackAxes::TIME || pages % (plain.planes() / plain.sizes[StackAxes::TIME]) != 0)
        plain = StackAxes();
    plain.sizes[StackAxes::TIME] = pages / (plain.planes() / plain.sizes[StackAxes::TIME]);
    plain.runs = {{0, 0, pages}};
    plain.isStated = axes.has_value();
    return plain;
}

StackAxes parseStackAxes(const TiffTags& tags, int64 pages, int samples, const fs::path& path)
{
    if (const std::string block = tags.first(TiffTags::ZEISS_LSM); !block.empty())
        if (StackAxes axes = DescriptionReader(block, path).lsm(); axes.planes() >= pages)
            return axes;
    // tifffile puts its own description behind the user's, and ScanImage has its settings in place of a
    // program's name.
    std::vector<std::string> texts = tags.all(TiffTags::DESCRIPTION);
    texts.push_back(tags.first(TiffTags::SOFTWARE) + "\n" + tags.first(TiffTags::DESCRIPTION));
    for (const std::string& text : texts)
        if (StackAxes axes = parseStackAxes(text, pages, samples, path); axes.isStated)
            return axes;
    return parseStackAxes("", pages, samples, path);
}

} // namespace cli
