// SPDX-License-Identifier: Apache-2.0

#include "pipeline.hpp"
#include "lanes.hpp"
#include "pair_reader.hpp"
#include "stream_reader.hpp"
#include "../support/notices.hpp"
#include "../support/progress.hpp"
#include "../../common/resources.hpp"

#include <condition_variable>
#include <future>

namespace cli {

namespace {

//! Bounds on the frames that wait for one model, when there are several.
const int64 LONGEST_LANE = 64, SHORTEST_LANE = 8, LANE_BYTES = int64(128) << 20;

struct Plan
{
    int models, workers;
    int batchLength; //!< in fields
    int64 window;    //!< the fields that may be between reading and writing
};

//! Models side by side scale better than threads within a field. A model that is alone has all threads, or
//! the device, and two more workers read and write for it.
Plan planFor(const cv::Mat& frame, int64 fields, int step, const BioInspiredFlow& model, bool oneModel)
{
    const int threads = cv::getNumThreads();
    const int64 pixels = std::max<int64>(int64(frame.total()), 1);
    const int64 lane = std::clamp<int64>(
        LANE_BYTES / (pixels * std::max<int64>(int64(frame.elemSize()), 1) * step), 1, LONGEST_LANE);
    // Upper bounds for the models with two frames, and for the others with the neural decoder.
    const int64 modelBytes = pixels * (model.getFramesAfter() > 1 ? 2000 : 400) + 3 * LANE_BYTES,
                memory = availableMemory();
    const int64 models = std::min({int64(threads), memory / 4 / modelBytes, fields / step / SHORTEST_LANE});
    // With a step, consecutive fields belong to different streams, so a batch is what continues one.
    const int length = step == 1 ? 1 : int(std::min(lane, 2 * SHORTEST_LANE));
    if (oneModel || models < 2 || lane < SHORTEST_LANE)
        return {1, threads > 1 ? 3 : 1, length, int64(length) * step + 4};
    return {int(models), int(models), length, models * lane * step};
}

std::unique_ptr<BatchReader> readerFor(FrameSource& source, const BioInspiredFlow& model,
                                       const RunFolder& folder, const JobSettings& job,
                                       const std::atomic<bool>& stopped)
{
    if (job.pairs || job.reference)
        return std::make_unique<PairReader>(source, job, folder, stopped);
    return std::make_unique<StreamReader>(source, model, folder, job.end, job.step, stopped);
}

void reportCuts(const std::set<int>& fields)
{
    const int mostListed = 50;
    std::string list;
    int listed = 0;
    for (auto field = fields.begin(); field != fields.end() && listed < mostListed; ++field, listed++)
    {
        list += (listed == 0 ? "" : ", ") + std::to_string(*field);
        const int first = *field;
        while (fields.count(*field + 1) > 0)
            ++field;
        list += *field > first ? " to " + std::to_string(*field) : "";
        if (listed + 1 == mostListed && std::next(field) != fields.end())
            list += cv::format(", and %d more", int(std::distance(std::next(field), fields.end())));
    }
    if (!fields.empty())
        notify((fields.size() == 1 ? "The two frames have nothing in common in field "
                                   : "The two frames have nothing in common in fields ") +
               list +
               ". The cause may be a cut, lost frames, a wrong order, or channels that need --interleave");
}

//! Workers that each take the most pressing task: reading, computing, storing or encoding. Only one reads and
//! one encodes at a time. Each task is entered and left with the mutex held, and says whether it had work.
class Pipeline
{
public:
    Pipeline(FrameSource& source, const ModelMaker& makeModel, RunFolder& folder, const JobSettings& settings,
             const std::atomic<bool>& stopped)
        : folder_(folder), job_(settings), models_{makeModel()},
          end_(std::min(settings.end, settings.expectedFields(source.expectedFrames()))),
          reader_(readerFor(source, *models_[0], folder, settings, stopped)),
          plan_(planFor(reader_->firstFrame(), int64(end_) - folder.firstToCompute(), settings.step,
                        *models_[0], settings.opencl || settings.reference || source.files().empty())),
          lanes_(plan_.models), nextToEncode_(folder.firstToWrite()),
          progress_(end_ == INT_MAX ? 0 : end_ - folder.firstToWrite(), "fields")
    {
        reader_->setLength(plan_.batchLength);
        while (int(models_.size()) < plan_.models)
            models_.push_back(makeModel());
    }

    PipelineResult run()
    {
        const int threads = cv::getNumThreads();
        cv::setNumThreads(threads - plan_.models + 1);
        std::vector<std::future<void>> others;
        others.reserve(plan_.workers);
        try
        {
            for (int worker = 1; worker < plan_.workers; worker++)
                others.push_back(std::async(std::launch::async, [this, worker] { work(worker); }));
        }
        catch (const std::system_error&)
        {
            // Those that have started do all the work.
        }
        work(0);
        others.clear();
        cv::setNumThreads(threads);
        if (failure_)
            std::rethrow_exception(failure_);
        progress_.clear();
        folder_.finish(!reader_->damage());
        reportCuts(cuts_);
        if (reader_->damage())
            std::rethrow_exception(reader_->damage());
        return {computed_, reader_->framesSeen()};
    }

private:
    using Lock = std::unique_lock<std::mutex>;

    void work(int worker)
    {
        std::optional<BatchRunner> runner;
        Lock lock(mutex_);
        try
        {
            if (worker < plan_.models)
                runner.emplace(models_[worker], job_, folder_);
            while (!failure_ && !(ended_ && unwritten_ == 0))
            {
                // While only one lane is in use, the other workers are free to encode.
                if ((lanes_.occupied() > 1 && encode(lock)) || (runner && compute(lock, worker, *runner)) ||
                    storeHandedOver(lock) || encode(lock) || read(lock) ||
                    (runner && lanes_.split(worker, reading_ ? 2 * SHORTEST_LANE : SHORTEST_LANE / 2)))
                {
                    changed_.notify_all();
                    continue;
                }
                idle_++;
                changed_.wait(lock);
                idle_--;
            }
        }
        catch (...)
        {
            if (!lock)
                lock.lock();
            failure_ = failure_ ? failure_ : std::current_exception();
        }
        changed_.notify_all();
    }

    bool read(Lock& lock)
    {
        if (reading_ || ended_ || unwritten_ >= plan_.window)
            return false;
        reading_ = true;
        lock.unlock();
        std::optional<Batch> batch = reader_->next();
        lock.lock();
        reading_ = false;
        ended_ = !batch;
        if (batch)
        {
            unwritten_ += batch->fields();
            lanes_.add(std::move(*batch));
        }
        return true;
    }

    bool compute(Lock& lock, int model, BatchRunner& runner)
    {
        const std::optional<Batch> batch = lanes_.take(model);
        if (!batch)
            return false;
        lock.unlock();
        runner.run(*batch, [&](Field field) {
            lock.lock();
            if (idle_ > int(handedOver_.size()))
                handedOver_.push_back(std::move(field));
            else
                store(lock, std::move(field));
            const bool goesOn = !failure_;
            lock.unlock();
            changed_.notify_all();
            return goesOn;
        });
        lock.lock();
        return true;
    }

    bool storeHandedOver(Lock& lock)
    {
        if (handedOver_.empty())
            return false;
        Field field = std::move(handedOver_.front());
        handedOver_.pop_front();
        store(lock, std::move(field));
        return true;
    }

    void store(Lock& lock, Field field)
    {
        if (!field.isWanted)
        {
            unwritten_--;
            return;
        }
        lock.unlock();
        folder_.store(field);
        lock.lock();
        computed_ += int(!field.stored);
        if (field.isCut)
            cuts_.insert(field.index);
        progress_.step();
        if (field.pictures.empty() && field.row.empty())
            unwritten_--;
        else
            unencoded_.emplace(field.index, std::move(field));
    }

    bool encode(Lock& lock)
    {
        // While one is being encoded, the next is not yet due.
        const auto due = unencoded_.extract(nextToEncode_);
        if (!due)
            return false;
        lock.unlock();
        folder_.append(due.mapped());
        lock.lock();
        nextToEncode_++;
        unwritten_--;
        return true;
    }

    RunFolder& folder_;
    const JobSettings& job_;
    std::vector<cv::Ptr<BioInspiredFlow>> models_;
    const int end_; //!< of the fields, as far as the header tells
    const std::unique_ptr<BatchReader> reader_;
    const Plan plan_;

    std::mutex mutex_; //!< guards the rest
    std::condition_variable changed_;
    Lanes lanes_;
    std::deque<Field> handedOver_;
    std::map<int, Field> unencoded_;
    std::set<int> cuts_;
    int nextToEncode_;
    Progress progress_;
    std::exception_ptr failure_;
    int64 unwritten_ = 0;
    int idle_ = 0, computed_ = 0;
    bool reading_ = false, ended_ = false;
};

} // namespace

PipelineResult runPipeline(FrameSource& source, const ModelMaker& makeModel, RunFolder& folder,
                           const JobSettings& settings, const std::atomic<bool>& stopped)
{
    return folder.firstToWrite() == settings.end
               ? PipelineResult()
               : Pipeline(source, makeModel, folder, settings, stopped).run();
}

} // namespace cli
