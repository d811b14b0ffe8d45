// SPDX-License-Identifier: Apache-2.0

// The limits of a container, from copies of the files that Linux shows.

#include "command_test.hpp"
#include "../../common/resources.hpp"

namespace cli {
namespace {

class Resources : public Command
{
protected:
    static GroupLimits limitsWith(const std::map<std::string, std::string>& files)
    {
        fs::remove_all("root");
        for (const auto& [name, text] : files)
        {
            const fs::path path = name == "groups" ? "root/proc/self/cgroup" : "root/sys/fs/cgroup/" + name;
            fs::create_directories(path.parent_path());
            writeFile(path, {text});
        }
        return GroupLimits("root");
    }
};

TEST_F(Resources, the_tightest_limit_of_a_group_and_its_parents_counts)
{
    const GroupLimits limits = limitsWith({{"groups", "0::/jobs/one\n"},
                                           {"jobs/cpu.max", "150000 100000\n"},
                                           {"jobs/memory.max", "900000000\n"},
                                           {"jobs/one/cpu.max", "max 100000\n"},
                                           {"jobs/one/memory.max", "200000000\n"}});
    EXPECT_EQ(1.5, limits.cpus);
    EXPECT_EQ(1, availableCpus(limits));
    EXPECT_EQ(200000000, availableMemory(limits));
}

TEST_F(Resources, a_container_sees_its_own_group_of_version_1_as_the_root)
{
    const GroupLimits limits = limitsWith({{"groups", "4:cpu,cpuacct:/docker/a\n3:memory:/docker/a\n"},
                                           {"cpu,cpuacct/cpu.cfs_quota_us", "25000\n"},
                                           {"cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
                                           {"memory/memory.limit_in_bytes", "100000000\n"}});
    EXPECT_EQ(1, availableCpus(limits));
    EXPECT_EQ(100000000, availableMemory(limits));
}

TEST_F(Resources, without_a_limit_the_whole_machine_counts)
{
    const GroupLimits limits = limitsWith({{"groups", "4:cpu:/\n3:memory:/\nnonsense\n"},
                                           {"cpu/cpu.cfs_quota_us", "-1\n"},
                                           {"memory/memory.limit_in_bytes", "9223372036854771712\n"}});
    EXPECT_EQ(0, limits.bytes);
    EXPECT_EQ(cv::getNumberOfCPUs(), availableCpus(limits));
    EXPECT_EQ(availableMemory(limitsWith({})), availableMemory(limits));
}

} // namespace
} // namespace cli
