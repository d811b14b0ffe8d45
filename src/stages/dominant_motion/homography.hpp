// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_HOMOGRAPHY_HPP
#define OPENCV_BIOFLOW_STAGES_DOMINANT_MOTION_HOMOGRAPHY_HPP

// The scalar arithmetic of the dominant motion, in what C++ and OpenCL C share.
//
// A homography has eight parameters p. At the coordinates (x, y), with q = p6 x + p7 y, its flow is
// (p0 + p1 x + p2 y - q x, p3 + p4 x + p5 y - q y) / (1 + q / radius).

#include "../../kernels/settings.hpp"

namespace cv {
namespace bioflow {

#ifdef __cplusplus
using std::sqrt;
#endif

//! The sums of a weighted least-squares fit: each of five terms times the monomials 1, x, y, xx, xy, yy, ...
enum FitSum
{
    MONOMIALS = 15,    //!< up to degree 4
    LOW_MONOMIALS = 6, //!< up to degree 2
    SUM_XX = 0,
    SUM_XY = MONOMIALS,
    SUM_YY = 2 * MONOMIALS,
    SUM_U = 3 * MONOMIALS,
    SUM_V = SUM_U + LOW_MONOMIALS,
    FIT_SUMS = SUM_V + LOW_MONOMIALS,
    SUM_RESIDUAL = FIT_SUMS, //!< only the refinement has this and the next
    SUM_BANDED,
    REFINING_SUMS
};

enum SampleMap
{
    SAMPLE_WEIGHT,
    SAMPLE_STRICTNESS, //!< a factor on its squared distances
    SAMPLE_X,
    SAMPLE_Y,
    SAMPLE_U,
    SAMPLE_V,
    SAMPLE_MAPS
};

//! The rows of the map in which a group keeps its sums, and below them the samples.
const int GROUP_ROWS = REFINING_SUMS + SAMPLE_MAPS * SAMPLE_COLUMNS;

struct Homography
{
    float p[8];
};

static inline float atLeast(float value, float least)
{
    return value > least ? value : least;
}

static inline float rampOf(float value, float from, float to)
{
    return value >= to ? 1.f : atLeast((value - from) / (to - from), 0.f);
}

static inline float gridRadius(BlockGrid grid)
{
    return 0.5f * (float)(grid.width > grid.height ? grid.width : grid.height);
}

//! The side, in blocks, of the squares that give one sample each.
static inline int sampleSpacing(int columns, int rows)
{
    return ((columns > rows ? columns : rows) + SAMPLE_COLUMNS - 1) / SAMPLE_COLUMNS;
}

//! A large frame has more blocks than eight parameters need, so only some of its rows refine them.
static inline int refiningRowStep(int rows)
{
    return 1 + rows / REFINING_ROWS;
}

//! The area that the supporters span, as a share of the frame's, and less for few supporters. sums holds
//! their weights times the LOW_MONOMIALS.
static inline float dominance(const float* sums, float totalWeight, BlockGrid grid)
{
    const float weight = sums[0] + 1e-9f, x = sums[1] / weight, y = sums[2] / weight,
                radius = gridRadius(grid);
    const float xx = sums[3] / weight - x * x, xy = sums[4] / weight - x * y, yy = sums[5] / weight - y * y;
    const float width = (float)grid.width, height = (float)grid.height, perVariance = 12.f * radius * radius;
    const float area = sqrt(atLeast(xx * yy - xy * xy, 0.f)) * perVariance / (width * height),
                length = (xx + yy) * perVariance / (width * width + height * height);
    const float span = rampOf(atLeast(area, STRIP_SHARE * length), 0.f, 1.f);
    return (span + 0.05f) * sqrt(sqrt(sums[0] / (totalWeight + 1e-9f)));
}

//! scores has the dominance of each candidate. Gives the best one, or -1 for rest by default.
static inline int winnerOf(const float* scores, float totalWeight)
{
    int winner = -1;
    float best = totalWeight < SPARSE_WEIGHT ? SPARSE_REST_SCORE : REST_SCORE;
    for (int i = 0; i < CANDIDATES; i++)
    {
        const float score = scores[i] * (i == 0 ? REST_PRIOR : 1.f);
        winner = score > best ? i : winner;
        best = atLeast(score, best);
    }
    return winner;
}

static inline float productWith(const float* matrix, int row, const float* vector)
{
    float sum = 0.f;
    for (int i = 0; i < 8; i++)
        sum += matrix[8 * row + i] * vector[i];
    return sum;
}

//! James and Stein's shrinkage: the share that is kept of a change which explains little of the data.
static inline float significantShare(const float* normal, const float* change, float significance)
{
    float explained = 1e-20f;
    for (int i = 0; i < 8; i++)
        explained += change[i] * productWith(normal, i, change);
    return explained > significance ? 1.f - significance / explained : 0.f;
}

static inline void normalEquations(const float* sums, float* normal, float* right)
{
    // The derivatives of u and of v by each parameter are monomials: a sign, and the powers of x and y.
    const int sign[2][8] = {{1, 1, 1, 0, 0, 0, -1, -1}, {0, 0, 0, 1, 1, 1, -1, -1}};
    const int degree[8] = {0, 1, 1, 0, 1, 1, 2, 2};
    const int powerOfY[2][8] = {{0, 0, 1, 0, 0, 0, 0, 1}, {0, 0, 0, 0, 0, 1, 1, 2}};
    for (int i = 0; i < 8; i++)
    {
        right[i] = 0.f;
        for (int c = 0; c < 2; c++)
            right[i] += (float)sign[c][i] *
                        sums[SUM_U + c * LOW_MONOMIALS + degree[i] * (degree[i] + 1) / 2 + powerOfY[c][i]];
        for (int j = 0; j <= i; j++)
        {
            const int both = degree[i] + degree[j], first = both * (both + 1) / 2;
            float sum = 0.f;
            for (int c = 0; c < 2; c++)
                for (int d = 0; d < 2; d++)
                    sum += (float)(sign[c][i] * sign[d][j]) *
                           sums[(c + d) * MONOMIALS + first + powerOfY[c][i] + powerOfY[d][j]];
            normal[8 * i + j] = normal[8 * j + i] = sum;
        }
    }
    const float ridge = 5e-5f * (sums[SUM_XX] + sums[SUM_YY]) + 1e-9f;
    for (int i = 0; i < 8; i++)
        normal[9 * i] += ridge;
}

//! Gaussian elimination, which needs no pivots for a positive definite matrix. right becomes the solution.
static inline void solveInPlace(const float* normal, float* right)
{
    float upper[64];
    for (int i = 0; i < 64; i++)
        upper[i] = normal[i];
    for (int i = 0; i < 8; i++)
        for (int row = i + 1; row < 8; row++)
        {
            const float factor = upper[8 * row + i] / upper[9 * i];
            for (int column = 0; column < 8; column++)
                upper[8 * row + column] -= factor * upper[8 * i + column];
            right[row] -= factor * right[i];
        }
    for (int i = 7; i >= 0; i--)
    {
        for (int column = i + 1; column < 8; column++)
            right[i] -= upper[8 * i + column] * right[column];
        right[i] /= upper[9 * i];
    }
}

//! One Gauss-Newton step. What the data do not show clearly falls back to a shift, and that to rest.
static inline Homography improved(Homography old, const float* sums, float significance,
                                  float shiftSignificance)
{
    float normal[64], full[8], shift[8] = {0.f, 0.f, 0.f, 0.f, 0.f, 0.f, 0.f, 0.f};
    normalEquations(sums, normal, full);
    solveInPlace(normal, full);
    for (int i = 0; i < 8; i++)
        full[i] += old.p[i];
    const float u = productWith(normal, 0, full), v = productWith(normal, 3, full);
    const float uu = normal[0], uv = normal[3], vv = normal[27], determinant = uu * vv - uv * uv;
    shift[0] = (vv * u - uv * v) / determinant;
    shift[3] = (uu * v - uv * u) / determinant;
    for (int i = 0; i < 8; i++)
        full[i] -= shift[i];
    const float ofShift = significantShare(normal, shift, shiftSignificance),
                ofRest = significantShare(normal, full, significance);
    for (int i = 0; i < 8; i++)
        old.p[i] = ofShift * shift[i] + ofRest * full[i];
    return old;
}

//! Whether the parameters move the frame by more than the distance, as a rough mean.
static inline bool movesBeyond(Homography motion, float distance)
{
    float square = 0.f;
    for (int i = 0; i < 8; i++)
        square += motion.p[i] * motion.p[i] * (i == 0 || i == 3 ? 1.f : 0.3f);
    return square > distance * distance;
}

//! sums are those of the fit that gave the change, and residual is the weighted variance that it saw.
static inline bool isUnsettling(Homography change, const float* sums, float residual)
{
    float explained = 0.f;
    for (int i = 0; i < 3; i++)
        explained += change.p[i] * sums[SUM_U + i] + change.p[3 + i] * sums[SUM_V + i];
    return movesBeyond(change, explained > SETTLED_SHARE_EXPLAINED * residual ? EXACT_CORRECTION
                                                                              : SETTLED_CORRECTION);
}

static inline bool hasBands(float bandedBlocks, int blocks, float support)
{
    return support >= BAND_SUPPORT && bandedBlocks > BANDED_SHARE * (float)blocks;
}

//! What the next frame's row is, as a function of the reference frame's.
struct Band
{
    float gain, offset;
};

//! The regression from the BAND_PARTS sums each of the light, its square, the residual, and their product.
static inline Band bandOf(const float* parts, int width)
{
    float means[4];
    for (int i = 0; i < 4; i++)
    {
        float sum = 0.f;
        for (int part = 0; part < BAND_PARTS; part++)
            sum += parts[i * BAND_PARTS + part];
        means[i] = sum / (float)width;
    }
    const float slope =
        (means[3] - means[0] * means[2]) / (atLeast(means[1] - means[0] * means[0], 0.f) + BAND_RIDGE);
    const Band band = {1.f + slope, means[2] - slope * means[0]};
    return band;
}

//! weights has that of all samples, of those that support the motion, and of those that do so closely.
static inline float trustIn(Homography motion, bool startedAtRest, const float* weights, float related)
{
    const bool isSparse = weights[0] < SPARSE_WEIGHT;
    if (startedAtRest &&
        (isSparse || motion.p[0] * motion.p[0] + motion.p[3] * motion.p[3] < REST_SPEED * REST_SPEED))
        return 1.f;
    const float least = related > 0.5f ? LEAST_RELATED_WEIGHT : LEAST_UNRELATED_WEIGHT;
    return rampOf(weights[isSparse ? 1 : 2] / (weights[0] + 1e-9f), LEAST_SHARE, FULL_SHARE) *
           rampOf(weights[0], least, 2.f * least);
}

} // namespace bioflow
} // namespace cv

#endif
