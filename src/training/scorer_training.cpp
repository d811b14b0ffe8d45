// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "scorer_training.hpp"

#include <numeric>

namespace cv {
namespace bioflow {

namespace {

const int SHARDS = 2, SHARD_PIXELS = 192;
const float LEARNING_RATE = 0.008f, WEIGHT_DECAY = 0.05f;

//! The mean and the reciprocal deviation of each input.
struct Standard
{
    std::vector<float> means, gains;

    //! Standardises rows of so many inputs in place, and notes how.
    void add(std::vector<float>& rows, int inputs)
    {
        for (int input = 0; input < inputs; input++)
        {
            double sum = 0, squares = 0;
            const double count = std::max(double(rows.size()) / inputs, 1.);
            for (size_t i = input; i < rows.size(); i += inputs)
            {
                sum += rows[i];
                squares += double(rows[i]) * rows[i];
            }
            means.push_back(float(sum / count));
            gains.push_back(float(1 / std::sqrt(squares / count - sum * sum / count / count + 0.01)));
        }
        const size_t first = means.size() - inputs;
        for (size_t row = 0; row < rows.size(); row += inputs)
            for (int input = 0; input < inputs; input++)
                rows[row + input] = (rows[row + input] - means[first + input]) * gains[first + input];
    }

    //! So that the first layer takes the inputs as they are.
    void foldInto(NetworkWeights& network) const
    {
        const int units = network.shape.first;
        for (size_t input = 0; input < means.size(); input++)
            for (int unit = 0; unit < units; unit++)
            {
                float& weight = network.values[(1 + input) * units + unit];
                weight *= gains[input];
                network.values[unit] -= weight * means[input];
            }
    }
};

//! target += factor * source, for a multiple of LAYER_STEP values.
inline void addScaled(const float* source, float factor, int count, float* target)
{
    for (int block = 0; block < count; block += LAYER_STEP)
    {
        float sums[LAYER_STEP];
        for (int i = 0; i < LAYER_STEP; i++)
            sums[i] = target[block + i] + factor * source[block + i];
        std::copy_n(sums, LAYER_STEP, target + block);
    }
}

//! sums += inputs * weights
inline void addProducts(const float* inputs, int count, const float* weights, int units, float* sums)
{
    for (int i = 0; i < count; i++)
        addScaled(weights + ptrdiff_t(i) * units, inputs[i], units, sums);
}

//! The gradient of such weights.
inline void addOuterProducts(const float* inputs, int count, const float* errors, int units, float* gradient)
{
    for (int i = 0; i < count; i++)
        addScaled(errors, inputs[i], units, gradient + ptrdiff_t(i) * units);
}

//! The gradient of a quantile loss for the score plus log(3), since a large error matters more than a typical
//! one. The last term holds the score down where the targets spread widely. About half of the targets then
//! lie below the score, and nine in ten below the score plus log(3).
float quantileError(float score, float target)
{
    return float(score + std::log(3.f) > target) - 0.96f + 0.12f * float(score > target);
}

class Backpropagation
{
public:
    Backpropagation(const Examples& examples, const NetworkWeights& network)
        : examples_(examples), shape_(network.shape), weights_(network.values.data()),
          turned_(size_t(shape_.first) * shape_.second)
    {
    }

    void start()
    {
        gradient.assign(shape_.weights(), 0);
        for (int i = 0; i < shape_.first; i++)
            for (int j = 0; j < shape_.second; j++)
                turned_[j * shape_.first + i] = weights_[shape_.secondStart() + (1 + i) * shape_.second + j];
    }

    void add(size_t index)
    {
        const Examples::Pixel& pixel = examples_.pixels[index];
        const float* shared = examples_.pixelFeatures.data() + index * examples_.pixelInputs;
        float sums[MOST_UNITS], errors[MOST_UNITS] = {}, scores[MOST_CANDIDATES] = {};
        std::copy_n(weights_, shape_.first, sums);
        addProducts(shared, examples_.pixelInputs, weights_ + shape_.first, shape_.first, sums);
        for (int i = 0; i < pixel.candidates; i++)
            scores[i] = forward(sums, featuresOf(pixel.first + i), i);

        const int rivals = std::max(pixel.candidates, 2);
        const float highest = *std::max_element(scores, scores + rivals),
                    *targets = &examples_.targets[pixel.first];
        float chances[MOST_CANDIDATES] = {}, total = 0;
        for (int i = 0; i < rivals; i++)
            total += chances[i] = std::exp(scores[i] - highest);
        if (examples_.isRegression)
            backward(pixel.weight * quantileError(scores[0], targets[0]), featuresOf(pixel.first), 0, errors);
        else
            for (int i = 0; i < pixel.candidates; i++)
                backward(pixel.weight * (chances[i] / total - targets[i]), featuresOf(pixel.first + i), i,
                         errors);
        addScaled(errors, 1, shape_.first, gradient.data());
        addOuterProducts(shared, examples_.pixelInputs, errors, shape_.first, &gradient[shape_.first]);
    }

    std::vector<float> gradient;

private:
    const float* featuresOf(size_t candidate) const
    {
        return &examples_.candidateFeatures[candidate * examples_.candidateInputs];
    }
    int candidateStart() const { return (1 + examples_.pixelInputs) * shape_.first; }

    float forward(const float* sums, const float* features, int candidate)
    {
        float *first = first_[candidate], *second = second_[candidate];
        const float *layer = weights_ + shape_.secondStart(), *last = weights_ + shape_.outputStart();
        std::copy_n(sums, shape_.first, first);
        addProducts(features, examples_.candidateInputs, weights_ + candidateStart(), shape_.first, first);
        for (int unit = 0; unit < shape_.first; unit++)
            first[unit] = std::max(first[unit], 0.f);
        std::copy_n(layer, shape_.second, second);
        addProducts(first, shape_.first, layer + shape_.second, shape_.second, second);
        for (int unit = 0; unit < shape_.second; unit++)
            second[unit] = std::max(second[unit], 0.f);
        return std::inner_product(second, second + shape_.second, last + 1, last[0]);
    }

    //! Adds the errors of the first layer's units to shared.
    void backward(float error, const float* features, int candidate, float* shared)
    {
        const float *first = first_[candidate], *second = second_[candidate],
                    *last = weights_ + shape_.outputStart();
        float secondErrors[MOST_UNITS] = {}, firstErrors[MOST_UNITS] = {};
        gradient[shape_.outputStart()] += error;
        addScaled(second, error, shape_.second, &gradient[shape_.outputStart() + 1]);
        for (int unit = 0; unit < shape_.second; unit++)
            secondErrors[unit] = error * last[1 + unit] * float(second[unit] > 0);
        addScaled(secondErrors, 1, shape_.second, &gradient[shape_.secondStart()]);
        addOuterProducts(first, shape_.first, secondErrors, shape_.second,
                         &gradient[shape_.secondStart() + shape_.second]);
        addProducts(secondErrors, shape_.second, turned_.data(), shape_.first, firstErrors);
        for (int unit = 0; unit < shape_.first; unit++)
            firstErrors[unit] *= float(first[unit] > 0);
        addOuterProducts(features, examples_.candidateInputs, firstErrors, shape_.first,
                         &gradient[candidateStart()]);
        addScaled(firstErrors, 1, shape_.first, shared);
    }

    const Examples& examples_;
    const NetworkShape shape_;
    const float* weights_;
    std::vector<float> turned_; //!< the second layer's weights, transposed
    float first_[MOST_CANDIDATES][MOST_UNITS] = {}, second_[MOST_CANDIDATES][MOST_UNITS] = {};
};

NetworkWeights randomNetwork(const NetworkShape& shape, RNG& rng)
{
    NetworkWeights network{shape, std::vector<float>(shape.weights())};
    for (int i = 0; i < shape.weights(); i++)
    {
        const int inputs = i < shape.secondStart()   ? shape.inputs
                           : i < shape.outputStart() ? shape.first
                                                     : shape.second;
        network.values[i] = float(rng.gaussian(std::sqrt(1. / inputs)));
    }
    return network;
}

} // namespace

void Examples::append(const Examples& other)
{
    for (const Pixel& pixel : other.pixels)
        pixels.push_back({pixel.first + targets.size(), pixel.candidates, pixel.weight});
    isRegression = other.isRegression;
    pixelInputs = other.pixelInputs;
    candidateInputs = other.candidateInputs;
    pixelFeatures.insert(pixelFeatures.end(), other.pixelFeatures.begin(), other.pixelFeatures.end());
    candidateFeatures.insert(candidateFeatures.end(), other.candidateFeatures.begin(),
                             other.candidateFeatures.end());
    targets.insert(targets.end(), other.targets.begin(), other.targets.end());
}

NetworkWeights trainScorer(Examples examples, NetworkShape shape, int epochs, int seed)
{
    if (examples.pixels.empty())
        CV_Error(Error::StsBadArg, "the scenes give no examples to learn from");
    Standard standard;
    standard.add(examples.pixelFeatures, examples.pixelInputs);
    standard.add(examples.candidateFeatures, examples.candidateInputs);
    RNG rng(uint64(seed) + 1);
    NetworkWeights network = randomNetwork(shape, rng);
    std::vector<Backpropagation> shards(SHARDS, Backpropagation(examples, network));
    std::vector<float> means(shape.weights()), squares(shape.weights());
    std::vector<int> order(examples.pixels.size());
    std::iota(order.begin(), order.end(), 0);

    const int batches = divUp(int(order.size()), SHARDS * SHARD_PIXELS), steps = epochs * batches;
    for (int step = 0; step < steps; step++)
    {
        if (step % batches == 0)
            randShuffle(order, 1, &rng);
        parallel_for_(Range(0, SHARDS), [&](const Range& range) {
            const FlushToZero flushToZero;
            for (int shard = range.start; shard < range.end; shard++)
            {
                shards[shard].start();
                const size_t first = size_t(step % batches * SHARDS + shard) * SHARD_PIXELS;
                for (size_t i = first; i < std::min(first + SHARD_PIXELS, order.size()); i++)
                    shards[shard].add(order[i]);
            }
        });
        const float rate = LEARNING_RATE * std::min(float(step + 1) / 200, 1 - float(step) / float(steps));
        for (size_t i = 0; i < means.size(); i++)
        {
            float gradient = 1e-12f;
            for (const Backpropagation& shard : shards)
                gradient += shard.gradient[i];
            means[i] += (gradient - means[i]) * 0.1f;
            squares[i] += (gradient * gradient - squares[i]) * 0.01f;
            network.values[i] -=
                rate * (means[i] / (std::sqrt(squares[i]) + 1e-6f) + WEIGHT_DECAY * network.values[i]);
        }
    }
    standard.foldInto(network);
    return network;
}

} // namespace bioflow
} // namespace cv
