// SPDX-License-Identifier: Apache-2.0

// Runs that the commands of earlier releases began.

#include "command_test.hpp"

namespace cli {
namespace {

class EarlierRelease : public Command, public testing::WithParamInterface<const char*>
{
protected:
    const fs::path data_ = BIOFLOW_SOURCE "/test/data", saved_ = data_ / GetParam();
};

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

INSTANTIATE_TEST_SUITE_P(Saved, EarlierRelease, testing::Values("release-1", "release-2", "release-3"));

TEST_F(Command, a_run_of_an_earlier_model_is_kept_and_its_manifest_is_read)
{
    const fs::path data = BIOFLOW_SOURCE "/test/data";
    fs::copy(data / "frames", "in");
    fs::copy(data / "release-3/recurrent-run", "out");
    EXPECT_TRUE(fails("flow in --format flo -o out --resume", {"another version of the model"}));
    EXPECT_EQ(hashFile(data / "release-3/recurrent-run/flow_000000.flo"), hashFile("out/flow_000000.flo"));

    // But for the model's version, only retired parameters set it apart from a run of today with its values.
    std::string manifest = readFile("out/bioflow-run.txt");
    writeFile("out/bioflow-run.txt",
              {manifest.replace(manifest.find("modelVersion: 3"), 15, "modelVersion: 4")});
    fs::copy(data / "release-3/medium.yml", "then.yml");
    EXPECT_TRUE(fails("flow in --format flo -o out --resume --params then.yml --set sweeps=1",
                      {"sweeps: 6", "sweeps: 1"}));
    const Result result = run("flow in --format flo -o out --resume --params then.yml");
    EXPECT_TRUE(says(result, true, {"1 field", "skipped: pastWarps\n"}));
    EXPECT_EQ(result.output.find("skipped"), result.output.rfind("skipped"));
    EXPECT_TRUE(fails("params --set pastWarps=0", {"pastWarps", "no parameter any more"}));
}

TEST_F(Command, a_run_of_the_earlier_shipped_network_is_not_continued_with_the_new_one)
{
    fs::copy(BIOFLOW_SOURCE "/test/data/frames", "in");
    const std::string command = "flow in --preset ffv1mt --decoder neural --format flo -o out --resume";
    ASSERT_TRUE(succeeds(command + " --range :1"));
    std::string manifest = readFile("out/bioflow-run.txt");
    const size_t line = manifest.find("decoderWeights");
    ASSERT_NE(std::string::npos, line);
    writeFile("out/bioflow-run.txt", {manifest.erase(line, manifest.find('\n', line) + 1 - line)});
    EXPECT_TRUE(fails(command, {"decoderWeights"}));
}

TEST_P(EarlierRelease, only_retired_parameters_that_were_changed_are_named)
{
    for (const std::string preset : {"ultrafast", "fast", "medium", "accurate"})
    {
        std::string text = readFile(saved_ / (preset + ".yml"));
        writeFile("stock.yml", {text});
        EXPECT_EQ(std::string::npos, run("params --params stock.yml").output.find("no longer exist"))
            << preset;
        writeFile("changed.yml", {text.insert(text.find("futureBias: ") + 12, "1")});
        EXPECT_TRUE(succeeds("params --params changed.yml", {"skipped: futureBias\n"}));
    }
}

} // namespace
} // namespace cli
