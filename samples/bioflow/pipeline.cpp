// SPDX-License-Identifier: Apache-2.0

#include "pipeline.hpp"
#include "batch.hpp"
#include "channel.hpp"
#include "progress.hpp"

#include <future>
#include <utility>

namespace cli {

namespace {

class Pipeline
{
public:
    Pipeline(FrameSource& source, BioInspiredFlow& model, RunFolder& folder, const PipelineSettings& settings,
             const std::atomic<bool>& stopped)
        : source_(source), model_(model), folder_(folder), settings_(settings), stopped_(stopped),
          before_(int64(model.getFramesBefore()) * settings.step),
          after_(int64(model.getFramesAfter()) * settings.step), nextField_(folder.firstToCompute())
    {
    }

    PipelineResult run()
    {
        if (folder_.firstToWrite() == settings_.end)
            return {};
        std::future<void> reader = std::async(std::launch::async, [&] { read(); });
        std::future<void> writer = std::async(std::launch::async, [&] { write(); });
        {
            const Channel<Field>::Closer closeFields{fields_};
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
        const Channel<Batch>::Closer closer{batches_};
        try
        {
            ended_ = readFrames();
        }
        catch (const std::exception&)
        {
            // The fields that reach into the damage would lack frames that a whole run has.
            sendBatches(framesSeen_ - after_);
            throw;
        }
        sendBatches(framesSeen_ - settings_.step);
    }

    //! False if the other threads have given up.
    bool readFrames()
    {
        const int first = int(std::clamp<int64>(nextField_ - before_, 0, folder_.firstToWrite()));
        framesSeen_ = firstHeld_ = source_.skipTo(first);
        while (framesSeen_ >= first && framesSeen_ < settings_.end + after_ && !stopped_)
        {
            const cv::Mat frame = source_.read();
            if (frame.empty())
                break;
            held_.push_back(frame);
            const int index = framesSeen_++;
            if (index >= folder_.firstToWrite() && index < folder_.firstToCompute() &&
                !fields_.send({index, frame, {}, {}, true, {}}))
                return false;
            if (framesSeen_ - after_ - nextField_ >= int64(batchLength()) * settings_.step &&
                !sendBatches(framesSeen_ - after_))
                return false;
            for (; !held_.empty() && firstHeld_ < nextField_ - before_; firstHeld_++)
                held_.pop_front();
        }
        return true;
    }

    //! With a step, each batch starts a new stream, whose first field is wasted.
    int batchLength() const { return settings_.step == 1 ? 1 : std::clamp(64 / settings_.step, 1, 16); }

    //! Sends the fields up to end, in one batch for each remainder of the step.
    bool sendBatches(int64 end)
    {
        const int step = settings_.step,
                  endField = int(std::clamp<int64>(end, nextField_, std::max(settings_.end, nextField_)));
        const int first = std::exchange(nextField_, endField);
        for (int field = first; field < endField && field - first < step; field++)
        {
            Batch batch{step, int(std::max<int64>(field - before_, field % step)), {}, field, endField};
            for (int64 frame = batch.firstFrame; frame < std::min<int64>(endField + after_, framesSeen_);
                 frame += step)
                batch.frames.push_back(held_[frame - firstHeld_]);
            if (!batches_.send(std::move(batch)))
                return false;
        }
        return true;
    }

    void compute()
    {
        const Channel<Batch>::Closer closer{batches_};
        BatchRunner runner(cv::Ptr<BioInspiredFlow>(&model_, [](BioInspiredFlow*) {}), settings_.opencl,
                           folder_.wants("confidence"));
        const auto deliver = [&](Field field) {
            computed_++;
            return fields_.send(std::move(field));
        };
        for (std::optional<Batch> batch; (batch = batches_.receive()) && runner.run(*batch, deliver);)
            batch.reset();
    }

    void write()
    {
        const Channel<Field>::Closer closer{fields_};
        const int end = source_.expectedFrames() > 0
                            ? std::min(settings_.end, source_.expectedFrames() - settings_.step)
                            : settings_.end;
        Progress progress(end == INT_MAX ? 0 : end - folder_.firstToWrite(), "fields");
        while (std::optional<Field> field = fields_.receive())
        {
            folder_.store(*field);
            folder_.film(*field);
            progress.step();
        }
    }

    FrameSource& source_;
    BioInspiredFlow& model_;
    RunFolder& folder_;
    const PipelineSettings settings_;
    const std::atomic<bool>& stopped_;
    const int64 before_, after_; //!< frames around a field that it depends on
    Channel<Batch> batches_;
    Channel<Field> fields_;
    std::deque<cv::Mat> held_; //!< the frames from firstHeld_ on
    std::atomic<bool> ended_{false};
    int nextField_, firstHeld_ = 0, framesSeen_ = 0, computed_ = 0;
};

} // namespace

PipelineResult runPipeline(FrameSource& source, BioInspiredFlow& model, RunFolder& folder,
                           const PipelineSettings& settings, const std::atomic<bool>& stopped)
{
    return Pipeline(source, model, folder, settings, stopped).run();
}

} // namespace cli
