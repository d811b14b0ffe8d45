// SPDX-License-Identifier: Apache-2.0

#include "commands/commands.hpp"
#include "support/options.hpp"
#include "system/system.hpp"

#include <iostream>

namespace {

struct Command
{
    const char* name;
    void (*run)(const std::vector<std::string>&);
    const char* summary;
};

const Command COMMANDS[] = {
    {"flow", cli::flowCommand, "compute the flow of a video, a camera, a stack or a folder of frames"},
    {"track", cli::trackCommand, "follow points or regions through a video"},
    {"retime", cli::retimeCommand, "make slow motion, or change the frame rate"},
    {"stabilise", cli::stabiliseCommand, "take the shake out of a video"},
    {"count", cli::countCommand, "print the number of frames in each input, or 0 if its header does not say"},
    {"compare", cli::compareCommand, "show the flow beside that of Farneback and DIS"},
    {"eval", cli::evalCommand, "measure errors and times on data sets with true flow"},
    {"bench", cli::benchCommand, "measure time and memory at a chosen size"},
    {"params", cli::paramsCommand, "list a preset's parameters, with their values, ranges and meanings"},
    {"generate", cli::generateCommand, "generate a video, or scenes with true flow"},
    {"train", cli::trainCommand, "train a decoder of the published models"},
    {"experiment", cli::experimentCommand, "run the experiments of the papers"},
};

void printUsage(std::ostream& out)
{
    out << "Usage: bioflow COMMAND [OPTIONS]\n\n";
    for (const Command& command : COMMANDS)
        out << cv::format("  %-12s%s\n", command.name, command.summary);
    out << "\n`bioflow COMMAND --help` lists a command's options, and `bioflow --version` prints the "
           "version.\n";
}

int run(const std::vector<std::string>& arguments)
{
    const std::string name = arguments.empty() ? "" : arguments[0];
    for (const Command& command : COMMANDS)
        if (name == command.name)
        {
            command.run(arguments);
            return 0;
        }
    if (name == "--version")
    {
        std::cout << "bioflow " BIOFLOW_VERSION "\n";
        return 0;
    }
    const bool asked = name == "--help" || name == "-h";
    if (!asked && !name.empty())
        std::cerr << "bioflow: unknown command '" << name << "'\n";
    printUsage(asked ? std::cout : std::cerr);
    return asked ? 0 : 2;
}

} // namespace

int main(int argc, char** argv)
{
    cli::os::prepareProcess();
    try
    {
        return run(std::vector<std::string>(argv + 1, argv + argc));
    }
    catch (const cli::HelpShown&)
    {
        return 0;
    }
    catch (const cli::UsageError& error)
    {
        std::cerr << "bioflow: " << error.what() << "\n";
        return 2;
    }
    catch (const std::exception& error)
    {
        std::cerr << "bioflow: " << cli::causeOf(error) << "\n";
        return 1;
    }
}
