// SPDX-License-Identifier: Apache-2.0

// The command lines of releases 1 and 2, and runs that their commands began.

#include "command_test.hpp"

namespace cli {
namespace {

class EarlierRelease : public Command, public testing::WithParamInterface<const char*>
{
protected:
    const fs::path data_ = BIOFLOW_SOURCE "/test/data", saved_ = data_ / GetParam();
};

TEST_P(EarlierRelease, each_command_keeps_its_options)
{
    // Each line has a command, and the options that its help listed.
    const std::vector<std::string> lines = split(readFile(saved_ / "options.txt"), '\n');
    ASSERT_GE(lines.size(), 7u);
    for (const std::string& line : lines)
    {
        std::vector<std::string> names = split(line, ' ');
        const std::string command = names[0];
        for (std::string& name : names)
            name += ' ';
        EXPECT_TRUE(succeeds(command + " --help", names));
    }
}

TEST_P(EarlierRelease, a_run_of_a_published_model_is_resumed)
{
    fs::copy(data_ / "frames", "in");
    fs::copy(saved_ / "run", "out");
    ASSERT_TRUE(succeeds("flow in --preset ffv1mt --format flo -o out --resume", {"1 field"}));
    ASSERT_TRUE(succeeds("flow in --preset ffv1mt --format flo -o whole"));
    EXPECT_EQ(hashFile(saved_ / "run/flow_000000.flo"), hashFile("out/flow_000000.flo"));
    for (const std::string name : {"/flow_000000.flo", "/flow_000001.flo"})
        EXPECT_LT(measureErrors(readFlow("out" + name), readFlow("whole" + name)).endpoint, 1e-4) << name;
}

INSTANTIATE_TEST_SUITE_P(Saved, EarlierRelease, testing::Values("release-1", "release-2"));

} // namespace
} // namespace cli
