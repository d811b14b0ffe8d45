// SPDX-License-Identifier: Apache-2.0

#include "../variants.hpp"

#include <atomic>
#include <thread>

namespace opencv_test {
namespace {

std::vector<Mat> clip(int count)
{
    stimuli::SceneOptions options;
    options.size = Size(67, 49);
    options.frames = count;
    options.speed = 3;
    return stimuli::layeredScene(count, options).frames;
}

VARIANT_TEST(Bioflow_Stream, EqualsCalcSequence)
{
    for (int count : {7, 2, 3})
    {
        const std::vector<Mat> frames = clip(count);
        std::vector<Mat> fields;
        Mat reused;
        for (const Mat& frame : frames)
        {
            frame.copyTo(reused);
            fields.push_back(push(reused));
            if (fields.back().empty())
                fields.pop_back();
            calc(frames[1], frames[0]);
        }
        for (Mat field = flush(); !field.empty(); field = flush())
            fields.push_back(field);
        ASSERT_EQ(count - 1, int(fields.size()));
        for (int i = 0; i < count - 1; i++)
            EXPECT_TRUE(sameBits(calc(frames, i), fields[i])) << i << " of " << count;
    }
}

VARIANT_TEST(Bioflow_Stream, LosesNothingWhenTheSizeChanges)
{
    const std::vector<Mat> frames = clip(4);
    const Mat other(20, 30, CV_8U, Scalar(0));
    int fields = 0;
    Mat last;
    for (const Mat& frame : frames)
    {
        last = push(frame);
        fields += int(!last.empty());
        EXPECT_TRUE(refuses([&] { push(other); }, {"30x20", "67x49", "reset()"}));
        model->collectGarbage();
    }
    for (Mat field = flush(); !field.empty(); field = flush(), fields++)
        last = field;
    EXPECT_EQ(3, fields);
    EXPECT_TRUE(sameBits(calc(frames, 2), last));

    push(frames[0]);
    model->reset();
    EXPECT_TRUE(push(other).empty());
    EXPECT_TRUE(flush().empty());
}

TEST(Bioflow_Stream, clear_drops_it)
{
    const std::vector<Mat> frames = clip(2);
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    Mat flow;
    model->push(frames[0], flow);
    static_cast<Algorithm&>(*model).clear();
    EXPECT_FALSE(model->push(frames[1], flow));
    EXPECT_TRUE(model->push(frames[0], flow));
}

TEST(Bioflow_Stream, takes_new_parameters_but_keeps_its_window)
{
    const std::vector<Mat> frames = clip(5);
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
    Mat streamed, expected;
    for (int t = 0; t < 4; t++)
        model->push(frames[t], streamed);
    EXPECT_TRUE(refuses([&] { model->setParameter("temporalSupport", 3); }, {"reset()"}));
    model->setParameter("gaborSigma", 1.5f);
    ASSERT_TRUE(model->push(frames[4], streamed));
    model->calcSequence(frames, 2, expected);
    EXPECT_TRUE(sameBits(expected, streamed));
}

//! Counts the image buffers that are made while it lives.
class AllocationCounter : public MatAllocator
{
public:
    AllocationCounter() { Mat::setDefaultAllocator(this); }
    ~AllocationCounter() override { Mat::setDefaultAllocator(previous_); }

    UMatData* allocate(int dims, const int* sizes, int type, void* data, size_t* step, AccessFlag flags,
                       UMatUsageFlags usage) const override
    {
        count++;
        return previous_->allocate(dims, sizes, type, data, step, flags, usage);
    }
    bool allocate(UMatData* data, AccessFlag flags, UMatUsageFlags usage) const override
    {
        return previous_->allocate(data, flags, usage);
    }
    void deallocate(UMatData* data) const override { previous_->deallocate(data); }

    mutable std::atomic<int> count{0};

private:
    MatAllocator* previous_ = Mat::getDefaultAllocator();
};

using Bioflow_Resources = VariantTest;

TEST_P(Bioflow_Resources, buffers_are_kept_between_calls)
{
    const std::vector<Mat> frames = clip(7);
    Mat flow;
    model->calcSequence(frames, 2, flow);
    {
        const AllocationCounter counter;
        for (int i = 0; i < 4; i++)
            model->calcSequence(frames, 2, flow);
        EXPECT_EQ(0, counter.count);
    }
    for (const Mat& frame : frames)
        model->push(frame, flow);
    const AllocationCounter counter;
    for (int i = 0; i < 20; i++)
        model->push(frames[i % 7], flow);
    EXPECT_EQ(0, counter.count);
}

TEST_P(Bioflow_Resources, results_do_not_depend_on_the_thread_count)
{
    stimuli::SceneOptions options;
    options.size = Size(331, 203);
    const stimuli::Sequence scene = stimuli::layeredScene(2, options);
    const int threads = getNumThreads();
    setNumThreads(1);
    const Mat expected = flowOf(*model, scene);
    for (int count : {2, 5})
    {
        setNumThreads(count);
        EXPECT_TRUE(sameBits(expected, flowOf(*model, scene))) << count;
    }
    setNumThreads(threads);
}

INSTANTIATE_TEST_CASE_P(CPU, Bioflow_Resources, testing::ValuesIn(cpuVariants()),
                        testing::PrintToStringParamName());

void expectObjectsIndependent(bool opencl)
{
    const std::vector<Mat> frames = clip(5);
    const std::vector<Variant> variants = presetsOn(opencl);
    const auto compute = [&](size_t index, Mat& flow) {
        const Ptr<BioInspiredFlow> model = variants[index].create();
        UMat onDevice;
        for (int repeat = 0; repeat < 3; repeat++)
            model->calcSequence(frames, 2, opencl ? _OutputArray(onDevice) : _OutputArray(flow));
        EXPECT_EQ(variants[index].runsOnDevice(), model->usedOpenCL());
        if (opencl)
            onDevice.copyTo(flow);
    };
    std::vector<Mat> alone(variants.size()), together(variants.size());
    std::vector<std::thread> threads(variants.size());
    for (size_t i = 0; i < variants.size(); i++)
        compute(i, alone[i]);
    for (size_t i = 0; i < variants.size(); i++)
        threads[i] = std::thread([&, i] { compute(i, together[i]); });
    for (size_t i = 0; i < variants.size(); i++)
    {
        threads[i].join();
        EXPECT_TRUE(sameBits(alone[i], together[i])) << variants[i].name;
    }
}

TEST(Bioflow_Threads, separate_objects_run_side_by_side)
{
    expectObjectsIndependent(false);
}

TEST(OCL_Bioflow_Threads, separate_objects_run_side_by_side)
{
    REQUIRE_OPENCL_IF(true);
    expectObjectsIndependent(true);
}

} // namespace
} // namespace opencv_test
