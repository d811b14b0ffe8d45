// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_SUPPORT_OPTIONS_HPP
#define OPENCV_BIOFLOW_SUPPORT_OPTIONS_HPP

#include "errors.hpp"

#include <map>
#include <optional>
#include <vector>

namespace cli {

struct Option
{
    const char* name;
    const char* value; //!< its placeholder in the help; null for a flag
    const char* help;
};

struct HelpShown : std::exception
{
};

//! A parsed command line. Unknown options and bad values throw UsageError.
class Options
{
public:
    //! arguments[0] is the command's name. -o stands for --output.
    Options(std::vector<std::string> arguments, const char* usage,
            const std::vector<std::vector<Option>>& groups);

    bool has(const std::string& name) const { return values_.count(name) > 0; }
    std::string text(const std::string& name, const std::string& fallback = "") const;
    std::string required(const std::string& name) const;
    std::vector<std::string> list(const std::string& name, const std::string& fallback) const;
    double number(const std::string& name, double fallback, double low, double high) const;
    int integer(const std::string& name, int fallback, int low, int high) const;
    std::optional<int> givenInteger(const std::string& name, int low, int high) const;
    cv::Size size(const std::string& name, cv::Size fallback) const;
    //! Throws unless there are this many arguments besides the options.
    const std::vector<std::string>& inputs(size_t fewest, size_t most) const;

private:
    void parse(std::vector<std::string>& arguments, const std::vector<Option>& options);

    std::string usage_;
    std::map<std::string, std::string> values_;
    std::vector<std::string> inputs_;
};

std::vector<std::string> split(const std::string& text, char separator);
int parseInteger(const std::string& what, const std::string& text, int low, int high);
//! Throws UsageError, which names what needs them, if there are not so many bytes.
void requireMemory(double bytes, const std::string& purpose);

} // namespace cli

#endif
