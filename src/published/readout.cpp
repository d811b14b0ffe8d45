// SPDX-License-Identifier: Apache-2.0

// The decoders of Medathati et al. 2015 that read the MT population.

#include "../precomp.hpp"
#include "readout.hpp"
#include "../kernels/backend.hpp"
#include "filter_bank.hpp"
#include "../model/population.hpp"
#include "../parameters/weights.hpp"

namespace cv {
namespace bioflow {

namespace {

//! Pixels a frame: typical of what remains after a warp.
const double CALIBRATION_SPEED = 0.25;

//! Decodes the drive expected at the calibration speed.
class Probe
{
public:
    Probe(const Parameters& parameters, int frames) : backend_(createCpuBackend())
    {
        const std::vector<double> drive =
            expectedDrive(gaborBank(parameters), energyBank(parameters, frames, 0), CALIBRATION_SPEED);
        speeds_ = int(drive.size());
        maps_.create(Size(Planes::PAD, 1), 2 * speeds_ + 3, Memory::Host);
        backend_->clear(maps_);
        for (int speed = 0; speed < speeds_; speed++)
            maps_.mat(3 + 2 * speed) = drive[speed];
        maps_.mat(2) = 1;
    }

    double gainOf(const Readout& readout)
    {
        backend_->clear(maps_.slice(0, 2));
        backend_->decoder(maps_.slice(3, 2 * speeds_), maps_.slice(2), readout, maps_.slice(0, 2));
        return maps_.row(0)[0] / CALIBRATION_SPEED;
    }

private:
    std::unique_ptr<Backend> backend_;
    Planes maps_;
    int speeds_;
};

void scaleWeights(std::vector<float>& weights, double factor)
{
    for (float& weight : weights)
        weight = float(weight * factor);
}

} // namespace

Readout makeReadout(const Parameters& parameters, int frames)
{
    // Solari's equation 9 reads the directions 0 and pi / 2.
    const bool cardinal = parameters.decoder == BioInspiredFlow::DECODER_LINEAR;
    Readout readout{};
    readout.directions = cardinal ? 2 : parameters.numDirections;
    readout.speeds = int(parameters.speeds.size());
    for (int d = 0; d < readout.directions; d++)
    {
        const Point2f unit = unitVector(d, cardinal ? 4 : readout.directions);
        readout.cosD[d] = unit.x * parameters.responseGain;
        readout.sinD[d] = unit.y * parameters.responseGain;
        // Each cell votes for its preferred velocity, which is also the report's equations 4 and 6.
        for (float speed : parameters.speeds)
            readout.weights.insert(readout.weights.end(),
                                   {speed * unit.x, speed * unit.y, -speed * unit.x, -speed * unit.y});
    }
    if (parameters.decoder == BioInspiredFlow::DECODER_LEARNED)
    {
        weightsFor(parameters)->forFrames(frames).output.reshape(1, 1).copyTo(readout.weights);
        return readout;
    }

    Probe probe(parameters, frames);
    const auto checked = [](double gain) {
        if (!(gain > 1e-7))
            CV_Error(Error::StsBadArg,
                     "the filters do not respond to slow motion; lower speeds or spatialFrequency");
        return gain;
    };
    if (parameters.decoder == BioInspiredFlow::DECODER_ML)
    {
        // The peak moves in proportion to the width of the Gaussian, so the width takes the part of the gain.
        readout.fitVariance = 1;
        for (int i = 0; i < 8; i++)
            readout.fitVariance = float(readout.fitVariance / checked(probe.gainOf(readout)));
        return readout;
    }
    // Scaled down first, to keep the probe's answer below LARGEST_STEP.
    scaleWeights(readout.weights, 1e-3);
    scaleWeights(readout.weights, 1 / checked(probe.gainOf(readout)));
    return readout;
}

} // namespace bioflow
} // namespace cv
