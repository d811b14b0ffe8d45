// SPDX-License-Identifier: Apache-2.0

// The cells, probed as a physiologist would, in the papers' own units.

#include "../variants.hpp"

namespace opencv_test {
namespace {

using cv::optflow::CellResponses;
using cv::optflow::PatternIndex;
using cv::optflow::patternIndex;

const Size FIELD(48, 48);
const double SIXTY_DEGREES = CV_PI / 3;

double responseOf(const Mat& map)
{
    return cv::mean(inner(map, 12))[0];
}

class Bioflow_Cells : public testing::TestWithParam<int>
{
protected:
    CellResponses underGrating(double speed, double frequency, double contrast = 0.5) const
    {
        return probeCells(*model, stimuli::grating(FIELD, 5, 0, speed, frequency, contrast).frames);
    }

    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(GetParam());
};

TEST_P(Bioflow_Cells, a_v1_cell_peaks_at_its_own_speed_and_frequency)
{
    const std::vector<float> speeds = underGrating(0, 0.25).speeds;
    ASSERT_EQ(7u, speeds.size());
    const double frequency = model->getParameter("spatialFrequency");
    for (size_t cell = 0; cell < speeds.size(); cell++)
    {
        const double peak = responseOf(underGrating(speeds[cell], frequency).energy[cell]);
        for (double faster : {-0.6, -0.05, 0., 0.05, 0.6})
            for (double finer : {-0.1, -0.01, 0., 0.01, 0.1})
                EXPECT_LE(responseOf(underGrating(speeds[cell] + faster, frequency + finer).energy[cell]),
                          peak)
                    << speeds[cell] << " " << faster << " " << finer;
    }
}

//! A Gabor filter of unit area passes half of the amplitude, and equation 2 sums the frames with their decay.
TEST_P(Bioflow_Cells, the_energy_is_that_of_equations_1_to_5)
{
    double gain = 0;
    for (int age = 0; age < 5; age++)
        gain += std::exp(-age / model->getParameter("timeConstant")) / 2;
    for (double contrast : {0.02, 0.1, 1.})
    {
        const double expected = std::pow(128 * contrast * gain, 2);
        EXPECT_NEAR(responseOf(underGrating(0.9, 0.25, contrast).energy[6]), expected, 0.01 * expected);
    }
}

TEST_P(Bioflow_Cells, v1_sums_to_one_and_mt_is_one_at_rest)
{
    const CellResponses moving = underGrating(0.6, 0.25), still = underGrating(0, 0.25);
    double sum = 0;
    for (size_t orientation = 0; orientation < moving.orientations.size(); orientation++)
        sum += responseOf(moving.v1[orientation * 7]) + responseOf(moving.v1[orientation * 7 + 6]);
    EXPECT_NEAR(sum, 1, 1e-3);
    EXPECT_GT(responseOf(moving.mt[6]), 1.1);
    EXPECT_NEAR(responseOf(still.mt[6]), 1, 1e-3);
}

TEST_P(Bioflow_Cells, contrast_counts_only_against_the_epsilon_of_equation_6)
{
    const auto mtAt = [&](double contrast) { return responseOf(underGrating(0.6, 0.25, contrast).mt[6]); };
    EXPECT_NEAR(mtAt(0.02), mtAt(1), 0.01);
    model->setParameter("normalizationEpsilon", 20);
    EXPECT_LT(mtAt(0.02) + 0.02, mtAt(0.1));
    EXPECT_LT(mtAt(0.1) + 0.02, mtAt(1));
}

TEST_P(Bioflow_Cells, under_plaids_v1_is_classed_as_component_and_mt_as_pattern)
{
    std::vector<double> v1[2], mt[2];
    for (int plaid = 0; plaid < 2; plaid++)
        for (int direction = 0; direction < 12; direction++)
        {
            const stimuli::Sequence stimulus =
                stimuli::plaid(FIELD, 5, direction * CV_PI / 6, 0.6 * (1 + plaid), 0.25,
                               plaid * SIXTY_DEGREES, 0.5 * (1 + plaid));
            const CellResponses cells = probeCells(*model, stimulus.frames);
            v1[plaid].push_back(responseOf(cells.v1[6]));
            mt[plaid].push_back(responseOf(cells.mt[6]));
        }
    const PatternIndex ofV1 = patternIndex(v1[0], v1[1], SIXTY_DEGREES),
                       ofMt = patternIndex(mt[0], mt[1], SIXTY_DEGREES);
    EXPECT_TRUE(ofV1.isComponent()) << ofV1.patternZ << " " << ofV1.componentZ;
    EXPECT_TRUE(ofMt.isPattern()) << ofMt.patternZ << " " << ofMt.componentZ;
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_Cells,
                        testing::Values(int(BioInspiredFlow::PRESET_FFV1MT),
                                        int(BioInspiredFlow::PRESET_FFV1MT_TF),
                                        int(BioInspiredFlow::PRESET_AMPD)),
                        nameOfPreset);

using Bioflow_Probe = VariantTest;

TEST_P(Bioflow_Probe, gives_every_cell_and_leaves_the_model_alone)
{
    const stimuli::Sequence dots = stimuli::randomDots(Size(37, 29), 7, {0.5f, 0}, 1);
    const Mat before = flowOf(*model, dots);
    const CellResponses cells = probeCells(*model, dots.frames);
    ASSERT_EQ(cells.orientations.size() * cells.speeds.size(), cells.v1.size());
    ASSERT_EQ(cells.directions.size() * cells.speeds.size(), cells.mt.size());
    EXPECT_EQ(Size(37, 29), cells.mt[0].size());
    EXPECT_GT(responseOf(cells.mt[cells.speeds.size() - 1]), responseOf(cells.mt[0]));
    EXPECT_EQ(-1, model->getInspectionScale());
    EXPECT_EQ(0, cv::norm(before, flowOf(*model, dots), NORM_INF));
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_Probe, testing::ValuesIn(cpuVariants()),
                        testing::PrintToStringParamName());

TEST(Bioflow_ProbeErrors, name_their_cause)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
    std::vector<Mat> frames = stimuli::grating(FIELD, 5, 0, 1, 0.1).frames;
    EXPECT_TRUE(refuses([&] { probeCells(*model, std::vector<Mat>{frames[0]}); }, {"2 or more"}));
    frames[3].at<float>(2, 2) = NAN;
    EXPECT_TRUE(refuses([&] { probeCells(*model, frames); }, {"frames[3]"}));
    EXPECT_TRUE(refuses([&] { stimuli::grating(FIELD, 5, 0, 1, 0.1, 50); }, {"contrast is 50"}));
    EXPECT_TRUE(refuses([&] { stimuli::randomDots(FIELD, 5, {NAN, 0}, 1); }, {"velocity"}));
    const std::vector<double> tuned = {9, 4, 1, 0, 1, 4};
    EXPECT_TRUE(refuses([&] { patternIndex(tuned, {1, 2}, SIXTY_DEGREES); }, {"plaid 2"}));
    EXPECT_TRUE(refuses([&] { patternIndex(tuned, tuned, 60); }, {"halfAngle is 60"}));
    EXPECT_TRUE(refuses([&] { patternIndex(tuned, std::vector<double>(6, 0.1), SIXTY_DEGREES); },
                        {"the same in all directions"}));
}

TEST(Bioflow_PatternIndex, is_the_textbook_partial_correlation)
{
    const std::vector<double> grating = {9, 5, 1, 0, 1, 0, 2, 0, 1, 0, 2, 6},
                              plaid = {5, 6, 7, 3, 1, 0, 1, 2, 0, 4, 9, 5};
    std::vector<double> sums(12);
    for (size_t i = 0; i < 12; i++)
        sums[i] = grating[(i + 2) % 12] + grating[(i + 10) % 12];
    const auto r = [](const std::vector<double>& a, const std::vector<double>& b) {
        return compareHist(Mat1f(Mat1d(a)), Mat1f(Mat1d(b)), HISTCMP_CORREL);
    };
    const double p = r(plaid, grating), c = r(plaid, sums), both = r(grating, sums),
                 expected = (c - p * both) / std::sqrt((1 - p * p) * (1 - both * both));
    const PatternIndex index = patternIndex(grating, plaid, SIXTY_DEGREES);
    EXPECT_NEAR(index.componentCorrelation, expected, 1e-6);
    EXPECT_NEAR(index.componentZ, 1.5 * std::log((1 + expected) / (1 - expected)), 1e-4);
    EXPECT_NEAR(index.patternCorrelation, (p - c * both) / std::sqrt((1 - c * c) * (1 - both * both)), 1e-6);
    EXPECT_TRUE(patternIndex(grating, grating, SIXTY_DEGREES).isPattern());
    EXPECT_TRUE(patternIndex(grating, sums, SIXTY_DEGREES).isComponent());
}

} // namespace
} // namespace opencv_test
