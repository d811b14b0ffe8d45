// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "filter_bank.hpp"

#include <complex>

namespace cv {
namespace bioflow {

namespace {

void modulate(const Taps& envelope, double frequency, Taps& cosine, Taps& sine)
{
    cosine.radius = sine.radius = envelope.radius;
    for (int i = 0; i <= envelope.radius; i++)
    {
        cosine.weight[i] = float(envelope.weight[i] * std::cos(2 * CV_PI * frequency * i));
        sine.weight[i] = float(envelope.weight[i] * std::sin(2 * CV_PI * frequency * i));
    }
}

//! The gain of a correlation with cosine + j sine, for exp(j omega x). It is real.
double transfer(const Taps& cosine, const Taps* sine, double omega)
{
    double gain = cosine.weight[0];
    for (int i = 1; i <= cosine.radius; i++)
        gain +=
            2 * (cosine.weight[i] * std::cos(omega * i) - (sine ? sine->weight[i] * std::sin(omega * i) : 0));
    return gain;
}

//! The power that orientation k passes at each horizontal frequency, from a 1 / f^2 spectrum.
std::vector<double> passedPower(const GaborBank& gabor, int k, const std::vector<double>& omegas)
{
    const bool mirrored = k > gabor.orientations / 2;
    const int base = mirrored ? gabor.orientations - k : k;
    std::vector<double> alongY, envelope, power;
    for (double omega : omegas)
    {
        alongY.push_back(transfer(gabor.cosY[base], &gabor.sinY[base], omega));
        envelope.push_back(transfer(gabor.envelope, nullptr, omega));
    }
    for (size_t i = 0; i < omegas.size(); i++)
    {
        const double alongX =
            transfer(gabor.cosX[base], &gabor.sinX[base], mirrored ? -omegas[i] : omegas[i]);
        double sum = 0;
        for (size_t j = 0; j < omegas.size(); j++)
        {
            const double gain = alongX * alongY[j] - gabor.dc[base] * envelope[i] * envelope[j];
            sum += gain * gain / (omegas[i] * omegas[i] + omegas[j] * omegas[j]);
        }
        power.push_back(sum);
    }
    return power;
}

} // namespace

GaborBank gaborBank(const Parameters& parameters)
{
    GaborBank bank{};
    bank.orientations = parameters.numOrientations;
    bank.radius = parameters.gaborRadius;
    bank.envelope = Taps::gaussian(parameters.gaborSigma, bank.radius);
    for (int k = 0; k <= bank.orientations / 2; k++)
    {
        const double theta = CV_PI * k / bank.orientations;
        modulate(bank.envelope, parameters.spatialFrequency * std::cos(theta), bank.cosX[k], bank.sinX[k]);
        modulate(bank.envelope, parameters.spatialFrequency * std::sin(theta), bank.cosY[k], bank.sinY[k]);
        bank.dc[k] = float(transfer(bank.cosX[k], nullptr, 0) * transfer(bank.cosY[k], nullptr, 0));
    }
    return bank;
}

EnergyBank energyBank(const Parameters& parameters, int frames, int reference)
{
    EnergyBank bank{};
    bank.orientations = parameters.numOrientations;
    bank.speeds = int(parameters.speeds.size());
    bank.frames = frames;
    bank.reference = reference;
    for (int speed = 0; speed <= bank.speeds; speed++)
        for (int t = 0; t < frames; t++)
        {
            // Equation 2, with the age counted back from the newest frame.
            const double age = frames - 1 - t, decay = std::exp(-age / parameters.timeConstant);
            const double frequency =
                speed == 0 ? 0 : parameters.speeds[speed - 1] * parameters.spatialFrequency;
            bank.cosT[speed][t] = float(decay * std::cos(2 * CV_PI * frequency * age));
            bank.sinT[speed][t] = float(decay * std::sin(2 * CV_PI * frequency * age));
        }
    for (int k = 0; k < bank.orientations; k++)
    {
        bank.cosTheta[k] = float(std::cos(CV_PI * k / bank.orientations));
        bank.sinTheta[k] = float(std::sin(CV_PI * k / bank.orientations));
    }
    bank.roots = parameters.energyRoots;
    bank.epsilon = parameters.normalizationEpsilon;
    bank.threshold = parameters.reliabilityThreshold * parameters.reliabilityThreshold;
    bank.border = parameters.borderWidth;
    return bank;
}

std::vector<double> expectedDrive(const GaborBank& gabor, const EnergyBank& energy, double speed)
{
    std::vector<double> omegas(48), drive(energy.speeds), total(energy.speeds, DBL_MIN);
    for (size_t i = 0; i < omegas.size(); i++)
        omegas[i] = CV_PI * (double(2 * i + 1) / double(omegas.size()) - 1);
    for (int k = 0; k < gabor.orientations; k++)
    {
        const std::vector<double> power = passedPower(gabor, k, omegas);
        for (int s = 0; s < energy.speeds; s++)
            for (int sign = -1; sign <= 1; sign += 2)
            {
                double response = 0;
                for (size_t i = 0; i < omegas.size(); i++)
                {
                    std::complex<double> gain;
                    for (int t = 0; t < energy.frames; t++)
                        gain += std::complex<double>(energy.cosT[s + 1][t],
                                                     sign * double(energy.sinT[s + 1][t])) *
                                std::polar(1., -omegas[i] * speed * t);
                    response += power[i] * std::norm(gain);
                }
                response = std::pow(response, 1. / (1 << energy.roots));
                drive[s] += sign * response * energy.cosTheta[k];
                total[s] += response;
            }
    }
    for (int s = 0; s < energy.speeds; s++)
        drive[s] /= total[s];
    return drive;
}

} // namespace bioflow
} // namespace cv
