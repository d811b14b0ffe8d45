// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_READING_TIFF_TAGS_HPP
#define OPENCV_BIOFLOW_READING_TIFF_TAGS_HPP

#include <istream>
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
    explicit TiffTags(std::istream& file);

    //! The bytes of each tag with this code.
    std::vector<std::string> all(Code code) const;
    //! The first of them, or nothing.
    std::string first(Code code) const;

private:
    std::vector<std::pair<uint64_t, std::string>> values_;
};

} // namespace cli

#endif
