// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PARAMETERS_PARAMETER_LIST_HPP
#define OPENCV_BIOFLOW_PARAMETERS_PARAMETER_LIST_HPP

// Every scalar parameter, once: its type, its name, the models that have it, its range and its meaning.
// presets.cpp gives the values. Contrasts are in grey levels of a frame that adaptation has scaled to a
// well-exposed 8-bit picture.

// clang-format off
#define BIOFLOW_PARAMETERS(X) \
    X(int, numScales, ALL_MODELS, 1, 64, \
      "The largest number of pyramid levels (L in the papers). Small frames get fewer.") \
    X(int, smallestSide, ALL_MODELS, 1, 4096, \
      "No further level is made whose shorter side would be below this, in pixels.") \
    X(float, pyramidSigma, ALL_MODELS, 0.1, 4, \
      "Blur before each reduction, in pixels.") \
    X(bool, useInitialFlow, RECURRENT | FEEDFORWARD, 0, 1, \
      "Whether a flow argument that is not empty is the initial flow.") \
    X(int, finestScale, RECURRENT, 0, 2, \
      "The flow is estimated at 1 / 2^finestScale of the resolution.") \
    X(float, scaleStep, RECURRENT, 0.5, 0.9, \
      "Size of a level relative to the next finer one.") \
    X(float, inputSigma, RECURRENT, 0, 3, \
      "Blur of the finest level, in pixels; 0 for none.") \
    X(int, warps, RECURRENT, 1, 20, \
      "Warps on each coarse level. V1 measures the remaining motion after each.") \
    X(int, finestWarps, RECURRENT, 1, 20, \
      "Warps on the finest level.") \
    X(int, reweightings, RECURRENT, 1, 10, \
      "Updates of the robust weights after each warp.") \
    X(int, sweeps, RECURRENT, 1, 20, \
      "Red-black relaxation sweeps after each update of the weights.") \
    X(float, overRelaxation, RECURRENT, 1, 1.98, \
      "The factor omega of the sweeps.") \
    X(float, quadratureSigma, RECURRENT, 0.2, 2, \
      "Envelope of the 3x3 Gabor filters, in pixels.") \
    X(float, quadratureFrequency, RECURRENT, 0.05, 0.45, \
      "Frequency of the 3x3 Gabor filters, in cycles per pixel.") \
    X(float, semiSaturation, RECURRENT, 0.01, 100, \
      "Contrast at which a channel has half its full weight.") \
    X(float, dataEpsilon, RECURRENT, 0.001, 10, \
      "Charbonnier constant of the data term.") \
    X(float, outlierResidual, RECURRENT, 0.01, 1000, \
      "Residual beyond which the data term gives way.") \
    X(float, smoothness, RECURRENT, 0.01, 100, \
      "Weight of the smoothness term on the finest level.") \
    X(float, smoothnessGrowth, RECURRENT, 0.25, 4, \
      "Factor on the smoothness for each halving of the resolution.") \
    X(float, smoothnessEpsilon, RECURRENT, 0.001, 10, \
      "Charbonnier constant of the smoothness term.") \
    X(float, epsilonGrowth, RECURRENT, 0.25, 10, \
      "Factor on smoothnessEpsilon for each halving of the resolution.") \
    X(float, edgeContrast, RECURRENT, 0.1, 1000, \
      "Difference of luminance that halves the smoothness between neighbours, above edgeFloor.") \
    X(float, edgeFloor, RECURRENT, 0.001, 1, \
      "Share of the smoothness that remains across any edge of luminance.") \
    X(float, damping, RECURRENT, 0.0001, 10, \
      "Resistance to change where there is no evidence.") \
    X(float, trendSigma, RECURRENT, 0, 6, \
      "Blur of the trend, a flow gradient that the smoothness term allows. 0 turns it off, as in all presets but ACCURATE.") \
    X(float, trendEdge, RECURRENT, 0.001, 10, \
      "Flow gradient above which a pixel is a motion edge, and does not count for the trend.") \
    X(float, trendEpsilon, RECURRENT, 0.0001, 10, \
      "Pooled weight below which the trend fades to zero.") \
    X(float, competitionMargin, RECURRENT, 0, 10, \
      "Head start of a pixel's own flow in the competition, as the logarithm of odds.") \
    X(float, competitionJump, RECURRENT, 0, 100, \
      "Velocities closer than this are one candidate, in pixels of their level.") \
    X(int, searchSize, RECURRENT, 0, 4096, \
      "The long-range system starts on the first level with at most this many pixels a side, as a geometric mean; 0 turns it off.") \
    X(int, searchRange, RECURRENT, 1, 64, \
      "How far a poorly matched patch searches around the coarser level's motion, in pixels of its level.") \
    X(float, occlusionTolerance, RECURRENT, 0.01, 100, \
      "A match is kept if the backward match returns to within this many pixels.") \
    X(float, occlusionSlope, RECURRENT, 0, 10, \
      "Added to occlusionTolerance in quadrature, for each pixel of speed.") \
    X(float, fillSigma, RECURRENT, 0, 6, \
      "Reach of the interpolation between matches, in steps of their grid; 0 turns it off.") \
    X(int, medianRadius, RECURRENT, 0, MAX_MEDIAN_RADIUS, \
      "Samples on each side in the weighted median; 0 for none.") \
    X(int, medianLevel, RECURRENT, 0, 64, \
      "Finest level with a weighted median. Coarse levels that lead to a competition have none.") \
    X(int, medianSpacing, RECURRENT, 1, 3, \
      "Pixels between the samples of the weighted median.") \
    X(int, finalMedianSpacing, RECURRENT, 1, 3, \
      "Pixels between the samples of the last weighted median of the finest level.") \
    X(int, medianInterval, RECURRENT, 1, 20, \
      "Warps between the medians. They always end a level.") \
    X(float, medianContrast, RECURRENT, 0.1, 1000, \
      "Luminance difference that halves the weight of a sample.") \
    X(float, medianJump, RECURRENT, 0, 100, \
      "Second difference of the flow below which the weighted median is skipped.") \
    X(float, reliableResidual, RECURRENT, 0.001, 100, \
      "Residual that halves the weight of a sample.") \
    X(float, reliableCompression, RECURRENT, 0.001, 100, \
      "Convergence of the flow that halves the weight of a sample.") \
    X(bool, useDominantMotion, RECURRENT, 0, 1, \
      "Whether pixels without evidence of their own take the scene's dominant motion. 0 also turns off the stillness and the pooling.") \
    X(int, pastReach, RECURRENT, 0, 256, \
      "A hidden pixel looks for visible ones that moved like it up to 3 times this far, in pixels of its level. Only powers of two count, and 0 leaves the previous frame unused.") \
    X(float, pastSigma, RECURRENT, 0.3, 6, \
      "Blur of the mismatch that tells hidden pixels from visible ones, in pixels.") \
    X(float, gaborSigma, FEEDFORWARD, 0.5, 6, \
      "Spatial scale sigma of V1, in pixels (equation 1).") \
    X(int, gaborRadius, FEEDFORWARD, 1, MAX_RADIUS, \
      "V1 filters have 2 gaborRadius + 1 taps a side.") \
    X(float, spatialFrequency, FEEDFORWARD, 0.05, 0.4, \
      "Peak frequency f_s of V1, in cycles per pixel.") \
    X(float, timeConstant, FEEDFORWARD, 0.5, 100, \
      "Decay tau of the temporal filter, in frames (equation 2).") \
    X(int, temporalSupport, FEEDFORWARD, 2, MAX_WINDOW, \
      "The largest number of frames in the temporal filter.") \
    X(int, numOrientations, FEEDFORWARD, 4, MAX_ORIENTATIONS, \
      "Orientations N over half the circle; an even number.") \
    X(int, energyRoots, FEEDFORWARD, 0, 2, \
      "Square roots taken of the motion energy.") \
    X(float, normalizationEpsilon, FEEDFORWARD, 1e-12, 1000, \
      "Semi-saturation constant epsilon (equation 6).") \
    X(float, poolingSigma, FEEDFORWARD, 0.1, 10, \
      "Width of the pooling from V1 to MT, in pixels (equation 7).") \
    X(int, poolingRadius, FEEDFORWARD, 0, MAX_POOL_RADIUS, \
      "The pool has 2 poolingRadius + 1 pixels a side.") \
    X(float, responseGain, FEEDFORWARD, 0.01, 10, \
      "Factor on the input of the exponential in MT.") \
    X(int, numDirections, FEEDFORWARD, 3, MAX_DIRECTIONS, \
      "MT directions Q, for inspection and for decoders other than the linear one.") \
    X(int, passes, FEEDFORWARD, 1, 10, \
      "Warps on each coarse level.") \
    X(int, finestPasses, FEEDFORWARD, 1, 10, \
      "Warps on each fine level.") \
    X(int, numFineLevels, FEEDFORWARD, 1, 64, \
      "Levels that count as fine.") \
    X(float, reliabilityThreshold, FEEDFORWARD, 0, 1000, \
      "V1 amplitude T below which a pixel is filled in.") \
    X(int, borderWidth, FEEDFORWARD, 0, 64, \
      "Pixels at the edge of each level that are filled in.") \
    X(int, fillRadius, FEEDFORWARD, 0, MAX_RADIUS, \
      "Reach of filling-in, in pixels.") \
    X(float, fillAlpha, FEEDFORWARD, 0.5, 100, \
      "Spatial constant alpha of filling-in, in pixels (equation 12).") \
    X(float, fillGamma, FEEDFORWARD, 0.01, 100, \
      "Luminance constant gamma of filling-in, as a share of the range.") \
    X(int, trilateralIterations, TRILATERAL, 0, 50, \
      "Iterations of the filter.") \
    X(float, trilateralAlpha, TRILATERAL, 0.1, 7, \
      "Spatial constant on the finest level, in pixels.") \
    X(float, trilateralAlphaStep, TRILATERAL, 0, 7, \
      "Taken from trilateralAlpha for each coarser level, down to 0.5.") \
    X(float, trilateralBeta, TRILATERAL, 0.001, 100, \
      "Response constant, as a share of the range of responses.") \
    X(float, trilateralGamma, TRILATERAL, 0.001, 100, \
      "Luminance constant, as a share of the range.") \
    X(bool, useAdaptivePooling, AMPD, 0, 1, \
      "Whether V2 modulates the pooling (equations 7 to 9).") \
    X(bool, useLateralDiffusion, AMPD, 0, 1, \
      "Whether MT cells interact laterally (equations 10 to 14).") \
    X(float, contrastThreshold, AMPD, 0, 1000, \
      "Mean amplitude xi below which V2 sees no contrast (equation 6).") \
    X(float, maxPoolingSigma, AMPD, 0.1, 20, \
      "Largest pool alpha_max, in pixels (equation 8).") \
    X(int, adaptivePoolingRadius, AMPD, 1, MAX_POOL_RADIUS, \
      "The adaptive pool has twice this plus one pixels a side.") \
    X(float, poolingEta, AMPD, 0, 50, \
      "How fast the pool shrinks with contrast, eta (equation 8).") \
    X(float, anisotropySlope, AMPD, 0, 6, \
      "Slope lambda of the sigmoid (equation 9).") \
    X(float, anisotropyShift, AMPD, -5, 5, \
      "Shift nu of the sigmoid, in pixels (equation 9).") \
    X(float, gradientThreshold, AMPD, 0, 1000, \
      "Gradient of the amplitude below which the pool is isotropic.") \
    X(int, diffusionIterations, AMPD, 1, 50, \
      "Iterations after each pass.") \
    X(int, diffusionRadius, AMPD, 1, 4, \
      "Samples on each side in one iteration.") \
    X(int, diffusionSpacing, AMPD, 1, 4, \
      "Pixels between the samples of the first iteration. Later ones cycle down to 1.") \
    X(float, diffusionAlpha, AMPD, 0.1, 100, \
      "Spatial constant, in pixels (equation 14).") \
    X(float, diffusionBeta, AMPD, 0.001, 100, \
      "Velocity constant, in pixels per frame (equation 14).") \
    X(float, diffusionGamma, AMPD, 0.001, 100, \
      "Luminance constant, as a share of the range (equation 14).") \
    X(float, confidenceRate, AMPD, 0, 1, \
      "Rate lambda at which confidence spreads (equation 11).") \
    X(int, numGrids, MULTIGRID, 1, 64, \
      "The largest number of grids of pattern cells. Coarser channels feed the last grid.") \
    X(int, networkIterations, MULTIGRID, 1, 1000000, \
      "Updates of every pattern cell.") \
    X(float, networkSmoothness, MULTIGRID, 0.001, 100, \
      "The weight lambda of all grids (equation 5).") \
    X(float, synapseAlpha, MULTIGRID, 0, 10, \
      "Excitation from the next finer grid (equation 4).") \
    X(float, synapseBeta, MULTIGRID, 0, 10, \
      "Inhibition by a grid's own low frequencies (equation 4).") \
    X(float, retinaSigma, MULTIGRID, 0.5, 6, \
      "Width of the Laplacian of Gaussian, in pixels of each channel.") \
    X(float, edgeSaturation, MULTIGRID, 0.001, 1000, \
      "Gradient at which the edge strength is one half.") \
    X(float, changeWeight, MULTIGRID, 0, 100, \
      "How far a change over time weakens a component cell.") \
    X(float, turnWeight, MULTIGRID, 0, 100, \
      "How far a change of the gradient between the frames weakens a component cell.") \
    X(int, channelPasses, MULTIGRID, 1, 10, \
      "Measurements of each channel. Later ones follow the speed that the channel itself has found.") \
    X(float, channelSigma, MULTIGRID, 0.3, 6, \
      "Pool of the speed that a channel has found, in its own pixels.") \
    X(float, channelWeight, MULTIGRID, 0.01, 10, \
      "Weight of a channel relative to the next finer one.") \
    X(bool, useVeto, MULTIGRID, 0, 1, \
      "Whether coarse channels shunt the finer ones that are out of range.") \
    X(float, vetoSpeed, MULTIGRID, 0.1, 100, \
      "Reliable range of a channel, in its own pixels per frame.") \
    X(float, vetoSigma, MULTIGRID, 0.3, 6, \
      "Pool over which a channel measures speed for the veto, in its own pixels.") \
    X(float, vetoDoubt, MULTIGRID, 0, 1000, \
      "How far the change that a channel cannot explain weakens its veto.")
// clang-format on

#endif
