// SPDX-License-Identifier: Apache-2.0

#include "pipeline.hpp"
#include "channel.hpp"
#include "progress.hpp"

#include <future>

namespace cli {

namespace {

class Pipeline
{
public:
    Pipeline(FrameSource& source, BioInspiredFlow& model, RunFolder& folder, int end, bool opencl,
             const std::atomic<bool>& stopped)
        : source_(source), model_(model), folder_(folder), opencl_(opencl), stopped_(stopped),
          wanted_(folder.firstToCompute(), end),
          // A field depends on the frames around it, which is what makes a range equal a part of the whole.
          firstPushed_(std::max(0, wanted_.start - model.getFramesBefore())), nextField_(firstPushed_)
    {
    }

    PipelineResult run()
    {
        if (folder_.firstToWrite() == wanted_.end)
            return {};
        std::future<void> reader = std::async(std::launch::async, [&] { read(); });
        std::future<void> writer = std::async(std::launch::async, [&] { write(); });
        {
            const Channel<Field>::Closer closeFrames{frames_}, closeFields{fields_};
            compute();
        }
        writer.get();
        folder_.finish(ended_);
        reader.get();
        return {computed_, framesSeen_};
    }

private:
    void read()
    {
        const Channel<Field>::Closer closer{frames_};
        const int first = std::min(firstPushed_, folder_.firstToWrite());
        const int64 end = int64(wanted_.end) + model_.getFramesAfter();
        while (framesSeen_ < first && source_.skip())
            framesSeen_++;
        while (framesSeen_ >= first && framesSeen_ < end && !stopped_)
        {
            Field item;
            item.index = framesSeen_;
            item.frame = source_.read();
            if (item.frame.empty())
                break;
            framesSeen_++;
            if (!frames_.send(item))
                return;
        }
        ended_ = true;
    }

    void compute()
    {
        while (std::optional<Field> item = frames_.receive())
        {
            if (item->index >= folder_.firstToWrite() && item->index < wanted_.start)
            {
                item->flow = folder_.storedFlow(item->index);
                item->stored = true;
                if (!fields_.send(*item))
                    return;
            }
            if (item->index < firstPushed_)
                continue;
            waiting_.push_back(item->frame);
            cv::Mat flow;
            if (model_.push(item->frame, target(flow)) && !deliver(flow))
                return;
        }
        // After damage, the fields still owed would lack frames that a whole run has.
        for (cv::Mat flow; ended_ && nextField_ < wanted_.end && model_.flush(target(flow)) && deliver(flow);)
            flow.release();
    }

    cv::_OutputArray target(cv::Mat& flow)
    {
        return opencl_ ? cv::_OutputArray(deviceFlow_) : cv::_OutputArray(flow);
    }

    bool deliver(const cv::Mat& flow)
    {
        Field field{nextField_++, waiting_.front(), flow, {}, false};
        waiting_.pop_front();
        if (field.index < wanted_.start)
            return true;
        if (opencl_)
        {
            deviceFlow_.copyTo(field.flow);
            fallback_.check(model_, "bioflow");
        }
        if (folder_.wants("confidence"))
            model_.getConfidence(field.confidence);
        computed_++;
        return fields_.send(field);
    }

    void write()
    {
        const Channel<Field>::Closer closer{fields_};
        const int end =
            source_.expectedFrames() > 0 ? std::min(wanted_.end, source_.expectedFrames() - 1) : wanted_.end;
        Progress progress(end == INT_MAX ? 0 : end - folder_.firstToWrite(), "fields");
        while (const std::optional<Field> field = fields_.receive())
        {
            folder_.write(*field);
            progress.step();
        }
    }

    FrameSource& source_;
    BioInspiredFlow& model_;
    RunFolder& folder_;
    const bool opencl_;
    const std::atomic<bool>& stopped_;
    const cv::Range wanted_;
    const int firstPushed_;
    Channel<Field> frames_, fields_;
    std::deque<cv::Mat> waiting_; //!< the frames whose fields are still owed
    cv::UMat deviceFlow_;
    FallbackNotice fallback_;
    std::atomic<bool> ended_{false};
    int nextField_, framesSeen_ = 0, computed_ = 0;
};

} // namespace

PipelineResult runPipeline(FrameSource& source, BioInspiredFlow& model, RunFolder& folder, int end,
                           bool opencl, const std::atomic<bool>& stopped)
{
    return Pipeline(source, model, folder, end, opencl, stopped).run();
}

} // namespace cli
