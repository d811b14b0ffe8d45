// SPDX-License-Identifier: Apache-2.0

// The object behind the public interface.

#include "../precomp.hpp"
#include "../jobs/moving_mask.hpp"
#include "../parameters/storage.hpp"
#include "from_reference.hpp"
#include "job_calls.hpp"
#include "stream.hpp"
#include "../parameters/text_file.hpp"

namespace cv {
namespace bioflow {

namespace {

const char DEFAULT_NAME[] = "BioInspiredFlow";

void copyMaps(const std::vector<Mat>& maps, OutputArrayOfArrays target)
{
    if (!target.isMatVector() && !target.isUMatVector())
        CV_Error(Error::StsBadArg, "maps must be a vector of Mat or of UMat");
    target.create(int(maps.size()), 1, CV_32F);
    target.assign(maps);
}

class BioInspiredFlowImpl final : public BioInspiredFlow
{
public:
    explicit BioInspiredFlowImpl(int preset) : parameters_(presetParameters(preset)) {}

    void calc(InputArray I0, InputArray I1, InputOutputArray flow) override
    {
        const Image images[2] = {Image(I0), Image(I1)};
        checkFrame(images[0], "I0");
        checkFrame(images[1], "I1");
        checkAlike(images[1], "I1", images[0], "I0");
        compute(images, 2, 0, flow);
    }

    void calcSequence(InputArrayOfArrays frames, int reference, OutputArray flow) override
    {
        const std::vector<Image> images = sequenceFrames(frames, reference);
        const Range window = parameters_.windowAround(reference, int(images.size()));
        compute(&images[window.start], window.size(), reference - window.start, flow);
    }

    void calcFromReference(InputArray reference, InputArray frame, InputOutputArray flow) override
    {
        followFromReference(*this, reference, frame, flow);
        engine_.noteWarpedFrame();
    }

    void interpolate(InputArray I0, InputArray I1, const std::vector<float>& times,
                     OutputArrayOfArrays frames) override
    {
        interpolateFrames(*this, I0, I1, times, frames);
    }

    bool push(InputArray frame, OutputArray flow) override
    {
        return stream_.push(engine_, parameters_, Image(frame), flow);
    }
    bool flush(OutputArray flow) override { return stream_.flush(engine_, parameters_, flow); }
    void reset() override { stream_.reset(); }
    void clear() override { reset(); }
    int getFramesBefore() const override { return parameters_.framesBefore(); }
    int getFramesAfter() const override { return parameters_.framesAfter(); }

    void collectGarbage() override
    {
        engine_.release();
        stream_.release();
        std::fill_n(frames_, int(MAX_WINDOW), Frame());
    }

    void getConfidence(OutputArray confidence) const override { engine_.confidence(confidence); }
    void getBackwardFlow(OutputArray flow) const override { engine_.backwardFlow(flow); }
    void getOcclusion(OutputArray mask) const override { engine_.occlusion(mask); }
    void getUncertainty(OutputArray pixels) const override { engine_.uncertainty(pixels); }
    Matx33d getCameraMotion() const override { return engine_.cameraMotion(); }
    void getBackwardOcclusion(OutputArray mask) const override
    {
        const Mat flow = engine_.flowForMask("backward occlusion", mask);
        jobs::revealedPixels(motionOf(*this, flow)).copyTo(mask);
    }
    void getMovingMask(OutputArray mask) const override
    {
        jobs::PairMotion motion{engine_.flowForMask("moving mask", mask), {}, {}, {}, getCameraMotion()};
        getUncertainty(motion.uncertainty);
        jobs::movingMask(motion).copyTo(mask);
    }
    bool usedOpenCL() const override { return engine_.usedOpenCL(); }

    String getDefaultName() const override { return DEFAULT_NAME; }
    void write(FileStorage& storage) const override { writeParameters(storage, parameters_); }
    void read(const FileNode& node) override
    {
        change([&](Parameters& p) { p = readParameters(node, p); });
    }

    void loadParameters(const String& path) override
    {
        const FileStorage storage = parseStorage(readTextFile(path), path);
        try
        {
            // save() nests the parameters under the default name.
            const bool nested = storage.root().size() == 1 && !storage[DEFAULT_NAME].empty();
            read(nested ? storage[DEFAULT_NAME] : storage.root());
        }
        catch (const Exception& error)
        {
            CV_Error_(error.code, ("'%s': %s", path.c_str(), error.err.c_str()));
        }
    }

    int getPreset() const override { return parameters_.preset; }
    void setDecoder(int decoder) override
    {
        change([&](Parameters& p) { p.setDecoder(decoder); });
    }
    int getDecoder() const override
    {
        parameters_.require("decoder", FEEDFORWARD);
        return parameters_.decoder;
    }
    void loadDecoderWeights(const String& path) override
    {
        change([&](Parameters& p) { p.loadWeights(path); });
    }
    void loadCompetitionWeights(const String& path) override
    {
        change([&](Parameters& p) { p.loadCompetitionWeights(path); });
    }
    void setSpeeds(const std::vector<float>& speeds) override
    {
        change([&](Parameters& p) { p.setSpeeds(speeds); });
    }
    std::vector<float> getSpeeds() const override
    {
        parameters_.require("speeds", FEEDFORWARD);
        return parameters_.speeds;
    }

    void setInspectionScale(int scale) override
    {
        if (scale < -1 || scale >= parameters_.numScales)
            CV_Error_(Error::StsOutOfRange,
                      ("inspectionScale is %d; it must be from -1 to %d", scale, parameters_.numScales - 1));
        engine_.inspectionScale = scale;
    }
    int getInspectionScale() const override { return engine_.inspectionScale; }
    std::vector<float> getInspectedSpeeds() const override { return engine_.inspection().speeds; }
    void getV1Energy(OutputArrayOfArrays maps) const override { copyMaps(engine_.inspection().v1, maps); }
    void getV2Map(OutputArray map) const override { engine_.inspection().v2.copyTo(map); }
    void getMTResponses(OutputArrayOfArrays maps) const override { copyMaps(engine_.inspection().mt, maps); }

    std::vector<String> getParameterNames() const override
    {
        std::vector<String> names;
        for (const ParameterInfo& row : allParameters())
            if (parameters_.models & row.models)
                names.emplace_back(row.key);
        return names;
    }
    void setParameter(const String& name, double value) override
    {
        change([&](Parameters& p) { p.set(name, value); });
    }
    double getParameter(const String& name) const override { return parameters_.info(name).get(parameters_); }
    Vec2d getParameterRange(const String& name) const override
    {
        return {parameters_.info(name).low, parameters_.info(name).high};
    }
    String getParameterMeaning(const String& name) const override { return parameters_.info(name).meaning; }

    const Parameters& parameters() const { return parameters_; }
    void setParameters(const Parameters& parameters)
    {
        change([&](Parameters& p) { p = parameters; });
    }

private:
    template <typename Edit>
    void change(const Edit& edit)
    {
        Parameters changed = parameters_;
        edit(changed);
        if (stream_.active() &&
            (changed.framesBefore() != getFramesBefore() || changed.framesAfter() != getFramesAfter()))
            CV_Error(Error::StsError,
                     "the window of frames cannot change within a stream; call flush() or reset() first");
        parameters_ = changed;
        engine_.parametersChanged();
    }

    void compute(const Image* images, int count, int reference, OutputArray flow)
    {
        // Lets go of the caller's pixels on every way out.
        struct Loan
        {
            Frame* frames[MAX_WINDOW];
            ~Loan()
            {
                for (Frame* frame : frames)
                    if (frame)
                        frame->image = Image();
            }
        } loan{};
        for (int i = 0; i < count; i++)
        {
            loan.frames[i] = &frames_[i];
            frames_[i].image = images[i];
            frames_[i].preparedBy = 0;
        }
        engine_.compute(parameters_, loan.frames, count, reference, false, flow);
    }

    Parameters parameters_;
    Engine engine_;
    FrameStream stream_;
    Frame frames_[MAX_WINDOW];
};

} // namespace

Parameters parametersOf(const BioInspiredFlow& flow)
{
    return dynamic_cast<const BioInspiredFlowImpl&>(flow).parameters();
}

void setParametersOf(BioInspiredFlow& flow, const Parameters& parameters)
{
    dynamic_cast<BioInspiredFlowImpl&>(flow).setParameters(parameters);
}

} // namespace bioflow

namespace optflow {

Ptr<BioInspiredFlow> BioInspiredFlow::create(int preset)
{
    return makePtr<bioflow::BioInspiredFlowImpl>(preset);
}

Ptr<BioInspiredFlow> createOptFlow_BioInspired(int preset)
{
    return BioInspiredFlow::create(preset);
}

} // namespace optflow
} // namespace cv
