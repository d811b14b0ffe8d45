// SPDX-License-Identifier: Apache-2.0

// Faint motion before a fixed camera, and the agreement with the model that was trained.

#include "../../../src/embedded.hpp"
#include "../../../src/stages/pooling/step.hpp"
#include "../../kernels/rig.hpp"
#include "../../variants.hpp"

namespace opencv_test {
namespace {

//! data/pooling.yml has some cells, and what PyTorch made of them.
void expectTheTrainersResult(std::unique_ptr<Backend> backend)
{
    const FileStorage storage(embeddedFile("pooling.yml"), FileStorage::READ | FileStorage::MEMORY);
    const int rows = int(storage["checkRows"]);
    const auto mapsOf = [&](const char* key, int count) {
        std::vector<float> values;
        storage[key] >> values;
        const Mat stack = Mat(values, true).reshape(1, count * rows);
        std::vector<Mat> maps(count);
        for (int map = 0; map < count; map++)
            maps[map] = stack.rowRange(map * rows, (map + 1) * rows);
        return maps;
    };
    const std::vector<Mat> cells = mapsOf("checkCells", CELL_MAPS),
                           outcome = mapsOf("checkOutcome", OUTCOME_MAPS);
    Workspace workspace(std::move(backend));
    const Parameters parameters = presetParameters(BioInspiredFlow::PRESET_MEDIUM);
    Rig rig(workspace.kernels(), cells[0].size(), 0);
    PoolingStage stage(parameters, workspace);
    rig.check(stage.pool(rig.upload(cells)));
    ASSERT_GT(cv::norm(outcome[OUTCOME_U], cells[CELL_BLEND_U]) +
                  cv::norm(outcome[OUTCOME_V], cells[CELL_BLEND_V]),
              0.1);
    for (int map = 0; map < OUTCOME_MAPS; map++)
        EXPECT_LT(cv::norm(outcome[map], rig.results[map], NORM_INF), 2e-3) << map;

    std::vector<float> features, expected;
    storage["checkFeatures"] >> features;
    storage["checkJudgement"] >> expected;
    ASSERT_EQ(size_t(UNCERTAINTY_MAPS), expected.size());
    const Network last = Workspace(createCpuBackend()).loaded(poolingWeightsFor(parameters)->uncertainty);
    for (int map = 0; map < UNCERTAINTY_MAPS; map++)
        EXPECT_NEAR(expected[map], reference::networkOutputs(last, {features.begin(), features.end()})[map],
                    2e-3);
}

TEST(Bioflow_Pooling, computes_what_pytorch_does)
{
    expectTheTrainersResult(createCpuBackend());
}

TEST(OCL_Bioflow_Pooling, computes_what_pytorch_does)
{
    REQUIRE_OPENCL_IF(true);
    expectTheTrainersResult(createOpenCLBackend());
}

const Size HAZY_VIEW(384, 288);
const Rect HAZE(0, 0, 384, 140), INNER_HAZE(24, 24, 336, 90), FAR_GROUND(0, 200, 384, 88);

Mat softTexture(RNG& rng, double sigma, double deviation)
{
    Mat texture(HAZY_VIEW, CV_32F);
    rng.fill(texture, RNG::NORMAL, 0, deviation * 3.5 * sigma);
    GaussianBlur(texture, texture, Size(), sigma, sigma, BORDER_REFLECT);
    return texture;
}

//! Haze that drifts over still ground. It changes each pixel by less than the sensor's noise does.
std::vector<Mat> hazeOverGround(Point2f velocity, int seed)
{
    RNG rng(seed);
    const Mat ground = softTexture(rng, 1.5, 35) + 100,
              haze = softTexture(rng, 14, 12) + softTexture(rng, 4, 2) + 160;
    std::vector<Mat> frames(2);
    for (int time = 0; time < 2; time++)
    {
        Mat light = ground.clone(), drifted, noise(HAZY_VIEW, CV_32F);
        warpAffine(haze, drifted, Matx23f(1, 0, velocity.x * float(time), 0, 1, velocity.y * float(time)),
                   HAZY_VIEW, INTER_LANCZOS4, BORDER_REFLECT);
        drifted(HAZE).copyTo(light(HAZE));
        rng.fill(noise, RNG::NORMAL, 0, 2);
        Mat(light + noise).convertTo(frames[time], CV_8U);
    }
    return frames;
}

std::vector<Variant> recurrentPresetsOn(bool opencl)
{
    std::vector<Variant> variants = presetsOn(opencl);
    variants.resize(BioInspiredFlow::PRESET_ACCURATE + 1);
    return variants;
}

class Bioflow_FaintMotion : public VariantTest
{
};

TEST_P(Bioflow_FaintMotion, is_read_where_it_is_and_is_not_called_certain)
{
    REQUIRE_OPENCL_IF(GetParam().opencl);
    int seed = 0;
    for (const Point2f& velocity : {Point2f(1.5f, 0), Point2f(-0.75f, 0.75f), Point2f(0, 1)})
    {
        const Mat flow = calc(hazeOverGround(velocity, ++seed)),
                  uncertainty =
                      output([&](InputOutputArray map) { return model->getUncertainty(map), true; });
        const Scalar read = cv::mean(flow(INNER_HAZE));
        EXPECT_LT(cv::norm(Point2d(read[0], read[1]) - Point2d(velocity)), 0.4 * cv::norm(velocity))
            << velocity;
        EXPECT_LT(meanSpeed(flow(FAR_GROUND)),
                  GetParam().preset == BioInspiredFlow::PRESET_ULTRAFAST ? 0.06 : 0.03)
            << velocity;
        const Mat errors = distances(flow, Mat(HAZY_VIEW, CV_32FC2, Scalar(velocity.x, velocity.y)));
        EXPECT_GT(countNonZero(errors(INNER_HAZE) < 3 * uncertainty(INNER_HAZE) + 0.1),
                  0.8 * INNER_HAZE.area())
            << velocity;
    }
    EXPECT_LT(meanSpeed(calc(hazeOverGround(Point2f(), 9))), 0.03);
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_FaintMotion, testing::ValuesIn(recurrentPresetsOn(false)),
                        testing::PrintToStringParamName());
INSTANTIATE_TEST_CASE_P(OCL, Bioflow_FaintMotion, testing::ValuesIn(recurrentPresetsOn(true)),
                        testing::PrintToStringParamName());

} // namespace
} // namespace opencv_test
