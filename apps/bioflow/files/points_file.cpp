// SPDX-License-Identifier: Apache-2.0

#include "points_file.hpp"
#include "../../../src/parameters/text_file.hpp"

#include <cstring>
#include <regex>
#include <utility>

namespace cli {

namespace {

struct TableRow
{
    int line;
    std::vector<std::string> cells; //!< without the empty ones at the end
};

std::string withoutSpaces(const std::string& cell)
{
    const char spaces[] = " \t\xC2\xA0";
    const size_t first = cell.find_first_not_of(spaces);
    return first == std::string::npos ? "" : cell.substr(first, cell.find_last_not_of(spaces) + 1 - first);
}

//! Without empty rows.
std::vector<TableRow> rowsOf(const std::string& text, char separator)
{
    std::vector<TableRow> rows;
    TableRow row{1, {}};
    std::string cell;
    bool isQuoted = false, wasQuoted = false;
    int line = 1;
    for (const char letter : text + "\n")
    {
        line += int(letter == '\n');
        if (letter == '"' && (wasQuoted || withoutSpaces(cell).empty()))
        {
            isQuoted = !isQuoted;
            wasQuoted = true;
        }
        else if (isQuoted || (letter != separator && letter != '\n'))
            cell += letter;
        else if (separator != ' ' || !cell.empty())
            row.cells.push_back(withoutSpaces(std::exchange(cell, "")));
        wasQuoted = wasQuoted && (isQuoted || (letter != separator && letter != '\n'));
        if (isQuoted || letter != '\n')
            continue;
        while (!row.cells.empty() && row.cells.back().empty())
            row.cells.pop_back();
        if (!row.cells.empty())
            rows.push_back(row);
        row = {line, {}};
    }
    if (isQuoted)
        rows.push_back({row.line, {"\""}});
    return rows;
}

class PointTable
{
public:
    explicit PointTable(const fs::path& path) : path_(path)
    {
        const std::string text = cv::bioflow::readTextFile(path.string());
        for (const char separator : {',', ';', '\t', '|', ' '})
            if (findHeader(rowsOf(text, separator_ = separator)))
            {
                decimalMarks_ = std::string(showsDecimals('.') ? "." : "") + (showsDecimals(',') ? "," : "");
                return;
            }
        throw FileError(
            path, "no line names the columns x and y; start the file with a line such as x,y or frame,x,y");
    }

    std::vector<ListedPoint> points() const
    {
        std::vector<ListedPoint> points;
        for (const TableRow& row : rows_)
        {
            if (row.cells.size() > header_.size())
                refuse(
                    row,
                    "it has more values than there are columns; put numbers with a decimal comma in quotes");
            const double frame = cellOf(row, "frame").empty() ? 0 : numberOf(row, "frame");
            if (frame < 0 || frame > 2e9 || frame != std::floor(frame))
                refuse(row, "frame is '" + cellOf(row, "frame") + "'; it must be a whole number from 0");
            points.push_back({cv::Point2d(numberOf(row, "x"), numberOf(row, "y")), int(frame), row.line});
        }
        if (points.empty())
            throw FileError(path_, "it lists no points");
        return points;
    }

private:
    static std::vector<std::string> namesIn(const TableRow& row)
    {
        std::vector<std::string> names;
        for (std::string name : row.cells)
        {
            std::transform(name.begin(), name.end(), name.begin(),
                           [](uchar letter) { return char(std::tolower(letter)); });
            for (const char* unit : {"(px)", "[px]", "(pixels)", "[pixels]", "#"})
                if (const size_t at = name.find(unit); at != std::string::npos)
                    name.erase(at, std::strlen(unit));
            names.push_back(withoutSpaces(name));
        }
        return names;
    }

    //! Titles may stand above it.
    bool findHeader(const std::vector<TableRow>& rows)
    {
        for (auto row = rows.begin(); row != rows.end(); ++row)
        {
            header_ = namesIn(*row);
            // NumPy writes its header as a comment.
            if (separator_ == ' ' && row->cells[0] == "#")
                header_.erase(header_.begin());
            if (columnsCalled("x") == 0 || columnsCalled("y") == 0)
                continue;
            for (const char* name : {"x", "y", "frame"})
                if (columnsCalled(name) > 1)
                    refuse(*row, std::string("two columns are called ") + name);
            for (const std::string& name : header_)
                if (name.find("frame") != std::string::npos && columnsCalled("frame") == 0)
                    refuse(*row, "the column '" + name +
                                     "' may hold the frames; call it frame, or else without that word");
            std::copy_if(row + 1, rows.end(), std::back_inserter(rows_), [&](const TableRow& later) {
                const bool isComment =
                    later.cells[0][0] == '#' && (header_[0] == "x" || header_[0] == "y" ||
                                                 header_[0] == "frame" || later.cells.size() == 1);
                return !isComment && namesIn(later) != header_;
            });
            return true;
        }
        return false;
    }

    std::ptrdiff_t columnsCalled(const std::string& name) const
    {
        return std::count(header_.begin(), header_.end(), name);
    }

    std::string cellOf(const TableRow& row, const std::string& name) const
    {
        const size_t column = std::find(header_.begin(), header_.end(), name) - header_.begin();
        return column < row.cells.size() ? row.cells[column] : "";
    }

    //! Whether a coordinate has this mark where it cannot group thousands.
    bool showsDecimals(char mark) const
    {
        return std::any_of(rows_.begin(), rows_.end(), [&](const TableRow& row) {
            const auto shows = [&](const std::string& cell) {
                return cell.find(mark) != std::string::npos && !mayGroup(cell);
            };
            return shows(cellOf(row, "x")) || shows(cellOf(row, "y"));
        });
    }

    static bool mayGroup(const std::string& cell)
    {
        static const std::regex grouped("[1-9][0-9]?[.,][0-9]{3}");
        return cell.size() < 7 && std::regex_match(cell, grouped);
    }

    double numberOf(const TableRow& row, const std::string& name) const
    {
        const std::string cell = cellOf(row, name);
        if (mayGroup(cell))
        {
            // A comma is the usual decimal mark where semicolons part the cells, and a point elsewhere.
            const char mark = cell[cell.size() - 4];
            if (decimalMarks_.empty() ? (mark == ',') != (separator_ == ';')
                                      : decimalMarks_.find(mark) == std::string::npos)
                refuse(row, name + " is '" + cell +
                                "', which may be thousands or decimals; save the numbers without grouping, "
                                "and with a decimal point");
        }
        // Beside a decimal mark, or as a space, a mark for thousands is beyond doubt.
        static const std::regex thousands(
            "^([0-9]{1,2})(?:,(?=[0-9]{3}\\.)|\\.(?=[0-9]{3},)|(?: |'|\xC2\xA0|\xE2\x80\xAF)(?=[0-9]{3}))");
        std::string plain = cell.size() < 40 ? std::regex_replace(cell, thousands, "$1") : cell;
        std::replace(plain.begin(), plain.end(), ',', '.');
        char* end = nullptr;
        const double number = std::strtod(plain.c_str(), &end);
        if (plain.empty() || *end || !std::isfinite(number))
            refuse(row, name + " is '" + cell + "'; it must be a plain number");
        return number;
    }

    [[noreturn]] void refuse(const TableRow& row, const std::string& cause) const
    {
        throw FileError(path_, "line " + std::to_string(row.line) + ": " + cause);
    }

    const fs::path path_;
    char separator_ = 0;
    std::string decimalMarks_; //!< that the coordinates show beyond doubt
    std::vector<std::string> header_;
    std::vector<TableRow> rows_;
};

} // namespace

std::vector<ListedPoint> readPoints(const fs::path& path)
{
    return PointTable(path).points();
}

} // namespace cli
