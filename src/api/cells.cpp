// SPDX-License-Identifier: Apache-2.0

// A stimulus before a model's cells, and the analysis of their responses.

#include "../precomp.hpp"
#include "opencv2/bioflow/cells.hpp"
#include "engine.hpp"

namespace cv {
namespace optflow {

namespace {

bioflow::Parameters forFirstResponse(bioflow::Parameters parameters)
{
    parameters.showsRawInput = true;
    parameters.numScales = parameters.finestPasses = parameters.finestWarps = parameters.channelPasses = 1;
    parameters.finestScale = parameters.searchSize = 0;
    parameters.useInitialFlow = parameters.useDominantMotion = false;
    // The others may have weights for more scales.
    parameters.decoder = BioInspiredFlow::DECODER_LINEAR;
    return parameters;
}

std::vector<float> anglesOver(double span, size_t count)
{
    std::vector<float> angles(count);
    for (size_t i = 0; i < count; i++)
        angles[i] = float(span * double(i) / double(count));
    return angles;
}

//! Without its mean, and of length 1.
Mat1d standardised(const std::vector<double>& curve, const char* name)
{
    if (!checkRange(curve))
        CV_Error_(Error::StsBadArg, ("%s has a response that is not finite", name));
    const Mat1d centred = Mat1d(curve) - mean(curve)[0];
    if (norm(centred) <= 1e-9 * norm(curve))
        CV_Error_(Error::StsBadArg,
                  ("%s is the same in all directions, so it has no tuning to compare", name));
    return centred / norm(centred);
}

//! Of the data and one prediction, with the other held fixed. It stays below 1, since a model has no noise.
double partialCorrelation(const Mat1d& data, const Mat1d& prediction, const Mat1d& other)
{
    const double least = 1e-12;
    const Mat1d left = data - other * data.dot(other), offered = prediction - other * prediction.dot(other);
    return left.dot(offered) / std::sqrt((left.dot(left) + least) * (offered.dot(offered) + least));
}

} // namespace

CellResponses probeCells(const BioInspiredFlow& model, InputArrayOfArrays frames)
{
    const bioflow::Parameters parameters = forFirstResponse(bioflow::parametersOf(model));
    const std::vector<bioflow::Image> images = bioflow::sequenceFrames(frames, 0);
    const int count = int(images.size()), reference = (count - 1) / 2;
    const Range window = parameters.windowAround(reference, count);
    bioflow::Frame shown[bioflow::MAX_WINDOW], *pointers[bioflow::MAX_WINDOW];
    for (int i = 0; i < window.size(); i++)
    {
        const int index = window.start + i;
        shown[i].image = images[index];
        pointers[i] = shown + i;
        if (!checkRange(images[index].array()))
            CV_Error_(Error::StsBadArg, ("frames[%d] has a pixel that is not finite", index));
    }
    bioflow::Engine engine;
    engine.inspectionScale = 0;
    Mat flow;
    engine.compute(parameters, pointers, window.size(), reference - window.start, false, flow);
    const bioflow::Inspection& cells = engine.inspection();
    return {anglesOver(CV_PI, cells.v1.size() / cells.speeds.size()),
            anglesOver(CV_2PI, cells.mt.size() / cells.speeds.size()),
            cells.speeds,
            cells.energy,
            cells.v1,
            cells.mt};
}

PatternIndex patternIndex(const std::vector<double>& grating, const std::vector<double>& plaid,
                          double halfAngle)
{
    const int count = int(grating.size());
    if (count < 6 || plaid.size() != grating.size())
        CV_Error_(Error::StsBadArg,
                  ("grating has %d responses and plaid %d; both must have one number, of 6 or more", count,
                   int(plaid.size())));
    const double steps = halfAngle / CV_2PI * count;
    if (!(halfAngle > 0 && halfAngle < CV_PI / 2) || std::abs(steps - std::round(steps)) > 1e-4)
        CV_Error_(
            Error::StsBadArg,
            ("halfAngle is %g; it must be a multiple of 2 pi / %d between 0 and pi / 2", halfAngle, count));
    std::vector<double> sums(count);
    for (int i = 0; i < count; i++)
        sums[i] = grating[(i + cvRound(steps)) % count] + grating[(i + count - cvRound(steps)) % count];
    const Mat1d data = standardised(plaid, "plaid"), pattern = standardised(grating, "grating"),
                component = standardised(sums, "the sum of the two gratings' responses");
    const double ofPattern = partialCorrelation(data, pattern, component),
                 ofComponent = partialCorrelation(data, component, pattern), scale = std::sqrt(count - 3.);
    return {ofPattern, ofComponent, std::atanh(ofPattern) * scale, std::atanh(ofComponent) * scale};
}

} // namespace optflow
} // namespace cv
