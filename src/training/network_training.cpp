// SPDX-License-Identifier: Apache-2.0

// Adam on the endpoint error.
//
// The second half of the hidden units mirrors the first: a twin sees each cell's opposite speed and votes the
// other way. The network is then odd in the motion, so a still or blank scene gives zero flow.

#include "../precomp.hpp"
#include "network_training.hpp"
#include "../kernels/backend.hpp"

namespace cv {
namespace bioflow {

namespace {

const int BATCH = 256, FREE_UNITS = NETWORK_UNITS / 2;
const double PEAK_RATE = 7e-3;
//! Directions with less than this share of the mean variance hold mostly noise, and are not amplified.
const double WHITENING_FLOOR = 0.7;
//! Output weights are learned in units of this many pixels, so that one rate suits both layers.
const float OUTPUT_UNIT = 4.f;

struct Adam
{
    Adam(int rows, int columns)
        : value(rows, columns, 0.f), gradient(rows, columns, 0.f), mean(rows, columns, 0.f),
          power(rows, columns, 0.f)
    {
    }

    void step(double rate, int time)
    {
        const float size = float(rate * std::sqrt(1 - std::pow(0.99, time)) / (1 - std::pow(0.9, time)));
        const float keep = float(1 - rate * 0.02);
        float *w = value[0], *m = mean[0], *p = power[0];
        const float* g = gradient[0];
        for (size_t i = 0, count = value.total(); i < count; i++)
        {
            m[i] += 0.1f * (g[i] - m[i]);
            p[i] += 0.01f * (g[i] * g[i] + 1e-16f - p[i]);
            w[i] = w[i] * keep - size * m[i] / std::sqrt(p[i]);
        }
    }

    Mat1f value, gradient, mean, power;
};

//! The maps of a one-row stack as the rows of a matrix.
Mat1f matrixOf(const Planes& planes)
{
    return Mat1f(planes.count(), planes.width(), planes.row(0), planes.planeStep() * sizeof(float));
}

//! A turn of the scene by whole orientations, after an optional flip. It only renumbers the cells.
struct Symmetry
{
    Symmetry(const CellLayout& layout, int inputs, int turns, bool flips) : moves(inputs)
    {
        const int orientations = layout.orientations, speeds = layout.speeds;
        for (int cell = 0; cell < inputs; cell++)
        {
            const int theta = cell / speeds % orientations, speed = cell % speeds;
            const int direction = ((flips ? 2 * orientations - theta : theta) + turns) % (2 * orientations);
            moves[cell] = cell + (direction % orientations - theta) * speeds +
                          (direction < orientations ? 0 : speeds - 1 - 2 * speed);
        }
        const float c = float(std::cos(CV_PI * turns / orientations)),
                    s = float(std::sin(CV_PI * turns / orientations));
        motion = flips ? Matx22f(c, s, s, -c) : Matx22f(c, -s, s, c);
    }

    std::vector<int> moves; //!< where each cell's response goes
    Matx22f motion;
};

std::vector<Symmetry> symmetriesOf(const CellLayout& layout, int inputs)
{
    std::vector<Symmetry> symmetries;
    for (bool flips : {false, true})
        for (int turns = 0; turns < 2 * layout.orientations; turns++)
            symmetries.emplace_back(layout, inputs, turns, flips);
    return symmetries;
}

/** A symmetric matrix that decorrelates the inputs, and commutes with their symmetries.

Neighbouring cells are so alike that descent on the raw energies crawls.
*/
Mat whitening(const std::vector<Mat>& inputs, const std::vector<Symmetry>& symmetries, RNG& rng)
{
    const int size = inputs[0].cols;
    Mat samples(2000, size, CV_32F);
    for (int i = 0; i < samples.rows; i++)
        inputs[rng.uniform(0, int(inputs.size()))].convertTo(samples.row(i), CV_32F);
    Mat1d measured, covariance(size, size, 0.);
    mulTransposed(samples, measured, true, noArray(), 1. / samples.rows / double(symmetries.size()), CV_64F);
    for (const Symmetry& symmetry : symmetries)
        for (int i = 0; i < size * size; i++)
            covariance(symmetry.moves[i / size], symmetry.moves[i % size]) += measured(i);
    Mat variances, axes, gains;
    eigen(covariance, variances, axes);
    pow(variances + WHITENING_FLOOR * mean(variances)[0] + 1e-9, -0.5, gains);
    Mat result = axes.t() * Mat::diag(gains) * axes;
    result.convertTo(result, CV_32F);
    return result;
}

//! Each input times the matrix, in half precision.
std::vector<Mat> transformed(const std::vector<Mat>& inputs, const Mat& matrix)
{
    const std::unique_ptr<Backend> cpu = createCpuBackend();
    Planes rows, products;
    rows.create(Size(matrix.cols, 1), matrix.rows, Memory::Host);
    cpu->clear(rows);
    matrix.copyTo(matrixOf(rows));
    std::vector<Mat> result;
    for (size_t first = 0; first < inputs.size(); first += BATCH)
    {
        Mat block, half;
        vconcat(&inputs[first], std::min<size_t>(BATCH, inputs.size() - first), half);
        half.convertTo(block, CV_32F);
        products.create(Size(matrix.cols, 1), block.rows, Memory::Host);
        cpu->clear(products);
        cpu->denseProduct(block, rows, products);
        matrixOf(products).convertTo(half, CV_16F);
        for (int i = 0; i < half.rows; i++)
            result.push_back(half.row(i));
    }
    return result;
}

class Trainer
{
public:
    Trainer(int inputs, const Symmetry& halfTurn, RNG& rng)
        : cpu_(createCpuBackend()), mirror_(halfTurn.moves), hidden_(FREE_UNITS, inputs),
          bias_(FREE_UNITS, 1), output_(2, FREE_UNITS)
    {
        rng.fill(hidden_.value, RNG::NORMAL, 0, 0.5 / std::sqrt(inputs));
        rng.fill(output_.value, RNG::NORMAL, 0, 0.02);
        // A twin on a sample is its free unit on the mirrored sample, so a batch holds both forms.
        samples_.create(Size(inputs, 1), 2 * BATCH, Memory::Host);
        cells_.create(Size(2 * BATCH, 1), inputs, Memory::Host);
        units_.create(Size(2 * BATCH, 1), FREE_UNITS, Memory::Host);
        gradient_.create(Size(inputs, 1), FREE_UNITS, Memory::Host);
        cpu_->clear(samples_);
        cpu_->clear(cells_);
        cpu_->clear(units_);
    }

    void setSample(int index, const Mat& input, Point2f target, const Symmetry& symmetry)
    {
        float *plain = samples_.row(0, index), *mirrored = samples_.row(0, BATCH + index);
        input.convertTo(input_, CV_32F);
        for (int i = 0; i < input.cols; i++)
            plain[symmetry.moves[i]] = mirrored[mirror_[symmetry.moves[i]]] = input_(0, i);
        targets_[index] = symmetry.motion * target;
    }

    //! Returns the batch's mean error.
    double step(double rate)
    {
        Mat1f units = matrixOf(units_), cells = matrixOf(cells_);
        transpose(matrixOf(samples_), cells);
        repeat(bias_.value, 1, 2 * BATCH, units);
        cpu_->denseProduct(hidden_.value, cells_, units_);
        cpu_->denseSigmoid(units_);
        const double error = backPropagate(units);
        cpu_->clear(gradient_);
        cpu_->denseProduct(units, samples_, gradient_);
        matrixOf(gradient_).copyTo(hidden_.gradient);
        time_++;
        for (Adam* layer : {&hidden_, &bias_, &output_})
            layer->step(rate, time_);
        return error;
    }

    LayerWeights weights(const Mat& whitener) const
    {
        const Mat1f free = Mat(hidden_.value * whitener);
        Mat1f twins(free.size());
        for (int i = 0; i < twins.cols; i++)
            free.col(mirror_[i]).copyTo(twins.col(i));
        LayerWeights layers;
        vconcat(free, twins, layers.hidden);
        vconcat(bias_.value, bias_.value, layers.bias);
        hconcat(Mat(output_.value * OUTPUT_UNIT), Mat(output_.value * -OUTPUT_UNIT), layers.output);
        return layers;
    }

private:
    //! Replaces the units' activities by the gradient at their inputs.
    double backPropagate(Mat1f& units)
    {
        Point2f miss[BATCH];
        for (int unit = 0; unit < FREE_UNITS; unit++)
            for (int i = 0; i < BATCH; i++)
                miss[i] += vote(unit) * (units(unit, i) - units(unit, BATCH + i));
        double error = 0;
        for (int i = 0; i < BATCH; i++)
        {
            miss[i] -= targets_[i];
            error += norm(miss[i]) / BATCH;
            miss[i] /= std::sqrt(miss[i].dot(miss[i]) + 1e-3f) * BATCH;
        }
        for (int unit = 0; unit < FREE_UNITS; unit++)
        {
            Point2f toOutput;
            float toBias = 0;
            for (int i = 0; i < BATCH; i++)
            {
                float &own = units(unit, i), &twin = units(unit, BATCH + i);
                const float pull = miss[i].dot(vote(unit));
                toOutput += miss[i] * (own - twin);
                own = pull * own * (1 - own);
                twin = -pull * twin * (1 - twin);
                toBias += own + twin;
            }
            output_.gradient(0, unit) = toOutput.x;
            output_.gradient(1, unit) = toOutput.y;
            bias_.gradient(unit) = toBias;
        }
        return error;
    }

    Point2f vote(int unit) const
    {
        return Point2f(output_.value(0, unit), output_.value(1, unit)) * OUTPUT_UNIT;
    }

    std::unique_ptr<Backend> cpu_;
    std::vector<int> mirror_;
    Mat1f input_;
    Adam hidden_, bias_, output_;
    Planes samples_, cells_, units_, gradient_;
    Point2f targets_[BATCH];
    int time_ = 0;
};

} // namespace

double trainNetwork(const std::vector<Mat>& inputs, const std::vector<Point2f>& targets,
                    const CellLayout& layout, int epochs, RNG& rng, LayerWeights& weights)
{
    const std::vector<Symmetry> symmetries = symmetriesOf(layout, inputs[0].cols);
    const Mat whitener = whitening(inputs, symmetries, rng);
    const std::vector<Mat> whitened = transformed(inputs, whitener);
    Trainer trainer(inputs[0].cols, symmetries[layout.orientations], rng);
    const int count = int(inputs.size()), batches = divUp(count, BATCH);
    double error = 0;
    for (int epoch = 0; epoch < epochs; epoch++)
    {
        error = 0;
        for (int batch = 0; batch < batches; batch++)
        {
            for (int i = 0; i < BATCH; i++)
            {
                const int sample = rng.uniform(0, count);
                trainer.setSample(i, whitened[sample], targets[sample],
                                  symmetries[layout.augments ? rng.uniform(0, int(symmetries.size())) : 0]);
            }
            const double progress = (epoch + (batch + 0.5) / batches) / epochs;
            error += trainer.step(PEAK_RATE * std::min(20 * progress, 1 - progress)) / batches;
        }
    }
    weights = trainer.weights(whitener);
    return error;
}

} // namespace bioflow
} // namespace cv
