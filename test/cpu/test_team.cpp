// SPDX-License-Identifier: Apache-2.0

#include "../helpers.hpp"
#include "../../src/cpu/team.hpp"

namespace opencv_test {
namespace {

using cv::bioflow::Team;

TEST(Bioflow_Team, does_each_part_once_with_any_number_of_threads)
{
    Team team;
    // OpenCV may have fewer threads than there are members.
    for (const int members : {1, 2, 7})
        team.assemble(members, [&] {
            for (int job = 0; job < 300; job++)
            {
                std::vector<int> done(1 + job % (members * Team::MOST_PARTS));
                team.share(members, int(done.size()),
                           [&](int part, int member) { done[part] += member < members; });
                ASSERT_EQ(std::vector<int>(done.size(), 1), done);
            }
        });
}

TEST(Bioflow_Team, passes_on_a_failure_and_then_works_again)
{
    Team team;
    for (int failing = 0; failing < 4; failing++)
        EXPECT_THROW(team.share(2, 4,
                                [&](int part, int) {
                                    if (part == failing)
                                        throw std::bad_alloc();
                                }),
                     std::bad_alloc);
    std::atomic<int> sum{0};
    team.share(2, 4, [&](int part, int) { sum += part; });
    EXPECT_EQ(6, sum);
}

} // namespace
} // namespace opencv_test
