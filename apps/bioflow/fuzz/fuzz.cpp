// SPDX-License-Identifier: Apache-2.0

// libFuzzer's entry to the module's file parsers. BIOFLOW_FUZZ_PARSER names one; tools/fuzz.sh runs them.

#include "../../../src/parameters/competition_weights.hpp"
#include "../../../src/parameters/weights.hpp"
#include "../../../src/parameters/storage.hpp"
#include "../../../src/parameters/text_file.hpp"
#include "files/flow_files.hpp"
#include "files/file_kinds.hpp"
#include "reading/frame_names.hpp"
#include "reading/key_frames.hpp"
#include "output/manifest.hpp"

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
    else if (parser == "tags")
        cli::pagesInTime(
            cli::parseStackAxes(cli::TiffTags(std::move(stream)), 1 + int(bytes.size()) % 7, 1, "input"),
            {0, 0}, 2000, "input");
    else if (parser == "pictures")
    {
        cli::isAnimatedPng(stream);
        for (const int lengthBytes : {0, 1, 4})
            for (const bool isH264 : {true, false})
                cli::isIdrPicture(bytes, isH264, lengthBytes);
    }
    else if (parser == "names")
    {
        std::vector<cli::fs::path> names;
        for (std::string line; std::getline(stream, line);)
            names.push_back(cli::fs::path("absent") / cli::fs::path(line).filename());
        cli::PlaneChoice choice;
        if (bytes.size() % 2)
            choice.channel = choice.slice = 1;
        cli::framesAmong(names, choice);
    }
    else if (parser == "parameters")
        cv::optflow::createOptFlow_BioInspired()->read(
            cv::bioflow::parseStorage(cv::bioflow::decodeText(bytes, "input"), "input").root());
    else if (parser == "competition")
        cv::bioflow::parseCompetitionWeights(cv::bioflow::decodeText(bytes, "input"), "input");
    else if (parser == "weights")
        cv::bioflow::parseDecoderWeights(cv::bioflow::decodeText(bytes, "input"), "input");
    else if (parser == "manifest")
        cli::firstDifference(bytes, "formatVersion: 1\nformats: flo\n");
    else
        throw std::logic_error("BIOFLOW_FUZZ_PARSER must be flo, stacks, tags, pictures, names, parameters, "
                               "weights, competition or manifest");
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
