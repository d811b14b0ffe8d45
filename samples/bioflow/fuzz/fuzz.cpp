// SPDX-License-Identifier: Apache-2.0

// libFuzzer's entry to the module's file parsers. BIOFLOW_FUZZ_PARSER names one; tools/fuzz.sh runs them.

#include "../../../src/parameters/weights.hpp"
#include "../../../src/parameters/storage.hpp"
#include "../../../src/parameters/text_file.hpp"
#include "files/flow_files.hpp"
#include "reading/stack_axes.hpp"
#include "job/manifest.hpp"

#include <sstream>

namespace {

void parse(const std::string& parser, const std::string& bytes)
{
    std::istringstream stream(bytes);
    if (parser == "flo")
        cli::parseFlo(stream, "input");
    else if (parser == "stacks")
    {
        // The length picks the file's shape and the user's choice.
        const int n = int(bytes.size());
        const auto choice = [](int i) { return i > 0 ? std::optional(i - 1) : std::nullopt; };
        cli::pagesInTime(cli::parseStackAxes(bytes, 1 + n % 7, 1 + n / 7 % 3, "input"),
                         {choice(n % 3), choice(n / 3 % 3)}, 2000, "input");
    }
    else if (parser == "parameters")
        cv::optflow::createOptFlow_BioInspired()->read(
            cv::bioflow::parseStorage(cv::bioflow::decodeText(bytes, "input"), "input").root());
    else if (parser == "weights")
        cv::bioflow::parseDecoderWeights(cv::bioflow::decodeText(bytes, "input"), "input");
    else if (parser == "manifest")
        cli::firstDifference(bytes, "formatVersion: 1\nformats: flo\n");
    else
        throw std::logic_error("BIOFLOW_FUZZ_PARSER must be flo, stacks, parameters, weights or manifest");
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    static const char* const parser = std::getenv("BIOFLOW_FUZZ_PARSER");
    try
    {
        parse(parser ? parser : "", std::string(reinterpret_cast<const char*>(data), size));
    }
    catch (const cv::Exception&)
    {
        // A refusal is the right answer to most inputs.
    }
    catch (const cli::FileError&)
    {
    }
    catch (const cli::UsageError&)
    {
    }
    return 0;
}
