// SPDX-License-Identifier: Apache-2.0

#include "pipeline.hpp"
#include "batch_reader.hpp"
#include "channel.hpp"
#include "../support/progress.hpp"

#include <unistd.h>

#include <future>

namespace cli {

namespace {

//! A batch starts a stream, whose first field is wasted. These bound the frames that wait in it.
const int64 LONGEST_BATCH = 64, SHORTEST_BATCH = 8, BATCH_BYTES = int64(128) << 20;

class Pipeline
{
public:
    Pipeline(FrameSource& source, const ModelMaker& makeModel, RunFolder& folder,
             const PipelineSettings& settings, const std::atomic<bool>& stopped)
        : makeModel_(makeModel), model_(makeModel()), folder_(folder), settings_(settings),
          live_(source.files().empty()),
          end_(source.expectedFrames() > 0 ? std::min(settings.end, source.expectedFrames() - settings.step)
                                           : settings.end),
          reader_(source, *model_, folder, settings.end, settings.step, stopped),
          progress_(end_ == INT_MAX ? 0 : end_ - folder.firstToWrite(), "fields")
    {
    }

    PipelineResult run()
    {
        const int threads = cv::getNumThreads();
        if (const int workers = plan(reader_.firstFrame(), threads); workers > 1 || threads == 1)
            runSideBySide(workers, threads);
        else
            runInStages();
        folder_.finish(!reader_.damage());
        if (reader_.damage())
            std::rethrow_exception(reader_.damage());
        return {computed_, reader_.framesSeen()};
    }

private:
    //! Sets the batches' length, and gives the number of models to run at once.
    int plan(const cv::Mat& frame, int threads)
    {
        const int64 pixels = std::max<int64>(int64(frame.total()), 1),
                    fields = (int64(end_) - folder_.firstToCompute()) / settings_.step;
        const int64 longest = std::clamp<int64>(
            BATCH_BYTES / (pixels * std::max<int64>(int64(frame.elemSize()), 1) * settings_.step), 1,
            LONGEST_BATCH);
        // Upper bounds for the models with two frames, and for the others with the neural decoder.
        const int64 workerBytes = pixels * (model_->getFramesAfter() > 1 ? 2000 : 300) + 3 * BATCH_BYTES,
                    memory = int64(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE);
        const int64 workers = std::min({int64(threads), memory / 4 / workerBytes, fields / SHORTEST_BATCH});
        if (settings_.opencl || live_ || workers < 2 || longest < SHORTEST_BATCH)
        {
            reader_.setLength(settings_.step == 1 ? 1 : int(std::min(longest, 2 * SHORTEST_BATCH)));
            return 1;
        }
        // Of one length, and as many for each worker, so that all finish together.
        const int64 batches = workers * ((fields - 1) / (workers * longest) + 1);
        reader_.setLength(int((fields - 1) / batches + 1));
        return int(workers);
    }

    //! Each worker decodes, computes and writes whole batches. That scales better than threads within a
    //! field.
    void runSideBySide(int workers, int threads)
    {
        cv::setNumThreads(threads - workers + 1);
        std::vector<std::future<void>> running;
        running.reserve(workers);
        for (int i = 0; i < workers; i++)
            running.push_back(
                std::async(std::launch::async,
                           [this, workers, model = i ? makeModel_() : model_] { work(model, workers); }));
        running.clear();
        cv::setNumThreads(threads);
        if (!failures_.empty())
            std::rethrow_exception(failures_.begin()->second);
    }

    void work(const cv::Ptr<BioInspiredFlow>& model, int workers)
    {
        BatchRunner runner(model, settings_.opencl, folder_.wants("confidence"));
        for (bool more = true; more;)
        {
            int64 number = -1;
            std::exception_ptr failure;
            try
            {
                const std::optional<Batch> batch = takeBatch(workers, number);
                more = batch && runner.run(*batch, [&](Field field) { return write(field); });
            }
            catch (...)
            {
                failure = std::current_exception();
            }
            const std::lock_guard lock(mutex_);
            if (failure)
                failures_.emplace(number, failure);
            unfinished_.erase(number);
            batchFinished_.notify_all();
        }
    }

    //! Waits while a much earlier batch is unfinished, since the videos hold all pictures behind it.
    std::optional<Batch> takeBatch(int workers, int64& number)
    {
        const std::lock_guard reading(readerMutex_);
        {
            std::unique_lock lock(mutex_);
            number = batchesTaken_++;
            unfinished_.insert(number);
            batchFinished_.wait(lock, [&] { return number - *unfinished_.begin() < 2 * int64(workers); });
            if (!failures_.empty())
                return std::nullopt;
        }
        return reader_.next();
    }

    //! One model has all threads, or the device, while one more thread decodes and one writes.
    void runInStages()
    {
        Channel<Batch> batches;
        Channel<Field> fields;
        std::future<void> reader = std::async(std::launch::async, [&] {
            const Channel<Batch>::Closer closer{batches};
            for (std::optional<Batch> batch; (batch = reader_.next()) && batches.send(std::move(*batch));)
                batch.reset();
        });
        std::future<void> writer = std::async(std::launch::async, [&] {
            const Channel<Field>::Closer closer{fields};
            while (std::optional<Field> field = fields.receive())
                write(*field);
        });
        {
            const Channel<Batch>::Closer closeBatches{batches};
            const Channel<Field>::Closer closeFields{fields};
            BatchRunner runner(model_, settings_.opencl, folder_.wants("confidence"));
            const auto deliver = [&](Field field) { return fields.send(std::move(field)); };
            for (std::optional<Batch> batch; (batch = batches.receive()) && runner.run(*batch, deliver);)
                batch.reset();
        }
        writer.get();
        reader.get();
    }

    //! False once any worker has failed.
    bool write(Field& field)
    {
        folder_.store(field);
        folder_.film(field);
        const std::lock_guard lock(mutex_);
        computed_ += int(!field.stored);
        progress_.step();
        return failures_.empty();
    }

    const ModelMaker& makeModel_;
    const cv::Ptr<BioInspiredFlow> model_;
    RunFolder& folder_;
    const PipelineSettings settings_;
    const bool live_;
    const int end_; //!< of the fields, as far as the header tells
    std::mutex readerMutex_;
    BatchReader reader_;
    std::mutex mutex_; //!< guards the rest
    std::condition_variable batchFinished_;
    Progress progress_;
    std::set<int64> unfinished_;
    std::map<int64, std::exception_ptr> failures_; //!< by batch
    int64 batchesTaken_ = 0;
    int computed_ = 0;
};

} // namespace

PipelineResult runPipeline(FrameSource& source, const ModelMaker& makeModel, RunFolder& folder,
                           const PipelineSettings& settings, const std::atomic<bool>& stopped)
{
    return folder.firstToWrite() == settings.end
               ? PipelineResult()
               : Pipeline(source, makeModel, folder, settings, stopped).run();
}

} // namespace cli
