// SPDX-License-Identifier: Apache-2.0

// Gathers training sets for the learned decoders.

#include "../precomp.hpp"
#include "opencv2/bioflow/training.hpp"
#include "../api/input.hpp"
#include "../published/feedforward.hpp"
#include "../published/neural.hpp"
#include "../model/population.hpp"
#include "network_training.hpp"

namespace cv {
namespace optflow {

using namespace bioflow;

namespace {

//! Lambda of the report's equation 7.
const double RIDGE = 0.05;

struct TrainingSet
{
    std::vector<Mat> inputs;
    std::vector<Point2f> targets;
};

double fitRidge(const TrainingSet& set, LayerWeights& weights)
{
    Mat responses, targets, solution;
    vconcat(set.inputs, responses);
    responses.convertTo(responses, CV_64F);
    Mat(set.targets).reshape(1, responses.rows).convertTo(targets, CV_64F);
    solve(responses.t() * responses + RIDGE * Mat::eye(responses.cols, responses.cols, CV_64F),
          responses.t() * targets, solution, DECOMP_CHOLESKY);
    solution.convertTo(weights.output, CV_32F);
    const Mat miss = responses * solution - targets;
    Mat error;
    magnitude(miss.col(0).clone(), miss.col(1).clone(), error);
    return mean(error)[0];
}

class DecoderTrainer final : public BioInspiredDecoderTrainer
{
public:
    DecoderTrainer(Parameters parameters, int seed)
        : parameters_(std::move(parameters)), rng_(uint64(seed) + 1)
    {
        weights_.decoder = parameters_.decoder;
        weights_.bank = DecoderWeights::bankOf(parameters_);
        if (isNeural())
            model_.reset(new NeuralModel(parameters_));
        else if (parameters_.decoder == BioInspiredFlow::DECODER_LEARNED)
            model_.reset(new FeedforwardModel(parameters_, createCpuBackend()));
        else
            CV_Error(Error::StsBadArg, "the model's decoder must be DECODER_LEARNED or DECODER_NEURAL");
    }

    void addSequence(InputArrayOfArrays frames, int reference, InputArray truth, int stride) override
    {
        const std::vector<Image> images = sequenceFrames(frames, reference);
        const Size size = images[0].size();
        checkFlow(truth, "truth", size);
        CV_CheckGE(stride, 1, "stride must be 1 or more");
        const Range range = parameters_.windowAround(reference, int(images.size()));
        Window whole{{}, range.size(), reference - range.start, false};
        Image converted;
        model_->setFrameSize(size);
        for (int i = 0; i < whole.count; i++)
        {
            model_->prepare(images[range.start + i].readable(converted).array(), pyramids_[i]);
            whole.frames[i] = &pyramids_[i];
        }
        Mat known;
        inRange(truth, Scalar::all(-LARGEST_FLOW), Scalar::all(LARGEST_FLOW), known);

        // The ends of a stream have shorter windows. A network is too large to keep one for each length.
        for (int count = 2; count <= whole.count; count++)
        {
            Window window;
            if (!whole.centred(count, window))
                continue;
            if (!isNeural())
                addMeanResponses(window, truth.getMat(), known);
            else if (count == 2 || count == parameters_.temporalSupport)
                addPixels(window, truth.getMat(), known, stride);
        }
    }

    double train(int epochs, bool augment) override
    {
        CV_CheckGE(epochs, 1, "epochs must be 1 or more");
        if (sets_.empty())
            CV_Error(Error::StsError, "the training set is empty; add a sequence with known flow first");
        std::vector<int> lengths;
        lengths.reserve(sets_.size());
        for (const auto& set : sets_)
        {
            lengths.push_back(set.first);
            weights_.windows[set.first] = LayerWeights();
        }
        const CellLayout layout{parameters_.numOrientations, 2 * int(parameters_.speeds.size()) + 1, augment};
        std::vector<double> errors(lengths.size());
        parallel_for_(Range(0, int(lengths.size())), [&](const Range& range) {
            for (int i = range.start; i < range.end; i++)
            {
                const TrainingSet& set = sets_.at(lengths[i]);
                LayerWeights& layers = weights_.windows.at(lengths[i]);
                RNG rng(rng_.state + lengths[i]);
                errors[i] = isNeural() ? trainNetwork(set.inputs, set.targets, layout, epochs, rng, layers)
                                       : fitRidge(set, layers);
            }
        });
        return errors.back();
    }

    String serialize() const override
    {
        if (weights_.windows.empty())
            CV_Error(Error::StsError, "there are no weights before train() has run");
        return serializeDecoderWeights(weights_);
    }

private:
    bool isNeural() const { return parameters_.decoder == BioInspiredFlow::DECODER_NEURAL; }

    void addPixels(const Window& window, const Mat2f& truth, const Mat1b& known, int stride)
    {
        std::vector<Point> pixels;
        for (int64 i = rng_.uniform(0, stride); i < int64(known.total()); i += stride)
        {
            const Point pixel(int(i % known.cols), int(i / known.cols));
            if (known(pixel))
                pixels.push_back(pixel);
        }
        if (pixels.empty())
            return;
        Mat inputs;
        static_cast<NeuralModel&>(*model_).inputsAt(window, pixels).convertTo(inputs, CV_16F);
        TrainingSet& set = sets_[window.count];
        for (int i = 0; i < inputs.rows; i++)
        {
            set.inputs.push_back(inputs.row(i));
            set.targets.emplace_back(truth(pixels[i]));
        }
    }

    // Slow, uniform motion is one sample as it stands. Any other is warped until a known velocity remains.
    void addMeanResponses(const Window& window, const Mat& truth, const Mat& known)
    {
        Scalar velocity, spread;
        meanStdDev(truth, velocity, spread, known);
        if (norm(spread) < 1e-3 && norm(velocity) <= 1)
            return addMeanResponse(window, Mat::zeros(truth.size(), CV_32FC2), known,
                                   Point2f(float(velocity[0]), float(velocity[1])));
        for (int direction = 0; direction < 8; direction++)
        {
            const Point2f remaining = unitVector(direction, 8) * rng_.uniform(0.f, 0.7f);
            addMeanResponse(window, truth - Scalar(remaining.x, remaining.y), known, remaining);
        }
    }

    void addMeanResponse(const Window& window, const Mat& warp, const Mat& known, Point2f velocity)
    {
        Mat reliable;
        const std::vector<Mat> responses = model_->finestResponses(window, warp, reliable);
        reliable &= known;
        if (countNonZero(reliable) == 0)
            return;
        const int speeds = int(parameters_.speeds.size());
        Mat1f cells;
        for (int direction = 0; direction < parameters_.numDirections; direction++)
            for (int speed = 1; speed <= speeds; speed++)
                for (int sign : {1, -1})
                    cells.push_back(float(
                        mean(responses[direction * (2 * speeds + 1) + speeds + sign * speed], reliable)[0] -
                        1));
        sets_[window.count].inputs.push_back(cells.reshape(1, 1));
        sets_[window.count].targets.push_back(velocity);
    }

    const Parameters parameters_;
    RNG rng_;
    std::unique_ptr<CortexModel> model_;
    Pyramid pyramids_[MAX_WINDOW];
    std::map<int, TrainingSet> sets_; //!< by the number of frames
    DecoderWeights weights_;
};

} // namespace

BioInspiredDecoderTrainer::~BioInspiredDecoderTrainer() = default;

Ptr<BioInspiredDecoderTrainer> BioInspiredDecoderTrainer::create(const Ptr<BioInspiredFlow>& model, int seed)
{
    if (!model)
        CV_Error(Error::StsNullPtr, "model is null; it must come from createOptFlow_BioInspired()");
    return makePtr<DecoderTrainer>(parametersOf(*model), seed);
}

} // namespace optflow
} // namespace cv
