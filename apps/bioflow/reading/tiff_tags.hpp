// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_TIFF_TAGS_HPP
#define OPENCV_BIOFLOW_READING_TIFF_TAGS_HPP

#include <istream>
#include <map>
#include <string>
#include <vector>

namespace cli {

//! The raw tags of a TIFF file's first page. libtiff drops a tag that is given twice, as tifffile gives the
//! description, and knows none of the makers' own.
class TiffTags
{
public:
    enum Code
    {
        DESCRIPTION = 270,
        SOFTWARE = 305,
        ZEISS_LSM = 34412,
        GDAL_NO_DATA = 42113
    };

    //! Whatever is damaged is left out.
    explicit TiffTags(std::istream&& file);

    //! The bytes of each tag with this code; at least an empty text.
    std::vector<std::string> all(Code code) const
    {
        return values_.count(code) ? values_.at(code) : std::vector<std::string>(1);
    }
    std::string first(Code code) const { return all(code)[0]; }

private:
    std::map<uint64_t, std::vector<std::string>> values_;
};

} // namespace cli

#endif
