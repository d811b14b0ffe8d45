// SPDX-License-Identifier: Apache-2.0

// The experiments that record single cells. Their responses stay in the model's own units.

#include "experiments.hpp"
#include "../support/notices.hpp"

namespace cli {

namespace {

namespace stimuli = cv::optflow::stimuli;
using cv::optflow::CellResponses;

const int FRAMES = 5;
//! Of each grating, unless an experiment varies it.
const double SPEED = 0.6, FREQUENCY = 0.25, CONTRAST = 0.5;
const double PLAID_HALF_ANGLE = 60 * DEGREE;

//! The cells that prefer rightward motion at one speed.
struct Recording
{
    CellResponses cells;

    size_t fastest() const { return cells.speeds.size() - 1; }
    double v1(size_t speed) const { return centralMean(cells.v1[speed]); }
    double mt(size_t speed) const { return centralMean(cells.mt[speed]); }
};

Recording record(const BioInspiredFlow& model, const stimuli::Sequence& stimulus)
{
    return {cv::optflow::probeCells(model, stimulus.frames)};
}

//! Of the fastest cells, at steps of so many degrees from -180 on.
struct Tuning
{
    std::vector<double> v1, mt;
};

Tuning tuningOf(const BioInspiredFlow& model, double halfAngle, int step)
{
    Tuning tuning;
    for (int direction = -180; direction < 180; direction += step)
    {
        const Recording seen =
            record(model, stimuli::plaid(FIELD, FRAMES, direction * DEGREE, SPEED / std::cos(halfAngle),
                                         FREQUENCY, halfAngle, halfAngle > 0 ? 2 * CONTRAST : CONTRAST));
        tuning.v1.push_back(seen.v1(seen.fastest()));
        tuning.mt.push_back(seen.mt(seen.fastest()));
    }
    return tuning;
}

//! A panel for each stage, since their units differ, and in it a curve for each positive speed.
template <typename Grating>
Plot sweep(const BioInspiredFlow& model, Plot plot, const std::vector<double>& values,
           const Grating& gratingFor)
{
    for (const double value : values)
    {
        const CellResponses cells = record(model, gratingFor(value)).cells;
        size_t index = 0;
        for (const auto& [stage, maps] :
             {std::pair("Energy", &cells.energy), {"V1", &cells.v1}, {"MT", &cells.mt}})
            for (size_t speed = 0; speed < cells.speeds.size() && !maps->empty(); speed++)
            {
                if (cells.speeds[speed] <= 0)
                    continue;
                if (index == plot.series.size())
                    plot.series.push_back(
                        {cv::format("%s, speed %g", stage, cells.speeds[speed]), {}, {}, true, stage});
                plot.series[index++].points.emplace_back(value, centralMean((*maps)[speed]));
            }
    }
    return plot;
}

std::vector<double> evenSteps(int first, int last, double step)
{
    std::vector<double> values;
    for (int i = first; i <= last; i++)
        values.push_back(i * step);
    return values;
}

} // namespace

Plot directionTuning(BioInspiredFlow& model)
{
    if (model.isRecurrent())
        notify("This preset is no model of real cells. Its MT cells prefer one velocity, and a slower "
               "grating fits that velocity in two directions, so the curve dips between them");
    const int step = 10;
    Plot plot{"Direction tuning of cells that prefer rightward motion",
              "direction of the pattern (degrees)",
              "response",
              {}};
    for (const double halfAngle : {0., PLAID_HALF_ANGLE})
    {
        const std::string stimulus = halfAngle > 0 ? ", 120-degree plaid" : ", grating";
        const Tuning tuning = tuningOf(model, halfAngle, step);
        for (const auto& [stage, curve] : {std::pair("V1", &tuning.v1), {"MT", &tuning.mt}})
        {
            plot.series.push_back({stage + stimulus, {}, {}, true, stage});
            for (size_t i = 0; i <= curve->size(); i++)
                plot.series.back().points.emplace_back(int(i) * step - 180, (*curve)[i % curve->size()]);
        }
    }
    return plot;
}

Plot patternSelectivity(BioInspiredFlow& model)
{
    // The scores grow with the number of directions, and twelve are usual.
    const int step = 30;
    const Tuning grating = tuningOf(model, 0, step), plaid = tuningOf(model, PLAID_HALF_ANGLE, step);
    Plot plot{"Pattern and component selectivity under 120-degree plaids",
              "component score Zc",
              "pattern score Zp",
              {{"pattern above", {{-2, 1.28}, {0, 1.28}, {10, 11.28}}, {}},
               {"component below", {{1.28, -2}, {1.28, 0}, {11.28, 10}}, {}}}};
    for (const auto& [stage, curve] : {std::pair("V1", &Tuning::v1), {"MT", &Tuning::mt}})
    {
        const cv::optflow::PatternIndex index =
            cv::optflow::patternIndex(grating.*curve, plaid.*curve, PLAID_HALF_ANGLE);
        const char* kind = index.isPattern() ? "pattern" : index.isComponent() ? "component" : "unclassed";
        plot.series.push_back({cv::format("%s: %s", stage, kind),
                               {{index.componentZ, index.patternZ}},
                               {cv::format("index %.1f", index.patternZ - index.componentZ)},
                               false});
    }
    return plot;
}

Plot speedTuning(BioInspiredFlow& model)
{
    return sweep(model,
                 {"Speed tuning under a grating", "rightward speed (pixels per frame)", "response", {}},
                 evenSteps(-20, 20, 0.1),
                 [](double speed) { return stimuli::grating(FIELD, FRAMES, 0, speed, FREQUENCY, CONTRAST); });
}

Plot frequencyTuning(BioInspiredFlow& model)
{
    return sweep(
        model, {"Spatial frequency tuning at 0.6 pixels per frame", "cycles per pixel", "response", {}},
        evenSteps(1, 28, 1. / 64),
        [](double frequency) { return stimuli::grating(FIELD, FRAMES, 0, SPEED, frequency, CONTRAST); });
}

Plot contrastResponse(BioInspiredFlow& model)
{
    return sweep(
        model, {"Responses to the contrast of a grating", "Michelson contrast", "response", {}, true},
        {0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 1},
        [](double contrast) { return stimuli::grating(FIELD, FRAMES, 0, SPEED, FREQUENCY, contrast); });
}

Plot populationResponse(BioInspiredFlow& model)
{
    const Recording seen = record(model, stimuli::randomDots(FIELD, FRAMES, {0.3f, 0.3f}, 1));
    const std::vector<float>& speeds = seen.cells.speeds;
    const size_t directions = seen.cells.directions.size();
    Plot plot{"MT under dots that move at 0.42 pixels per frame towards 45 degrees",
              "preferred direction (degrees)",
              "response",
              {}};
    for (size_t speed = 0; speed < speeds.size(); speed++)
    {
        plot.series.push_back({cv::format("preferred speed %+.1f", speeds[speed]), {}, {}, true, "MT"});
        for (size_t d = 0; d <= directions; d++)
            plot.series.back().points.emplace_back(360. * double(d) / double(directions),
                                                   seen.mt(d % directions * speeds.size() + speed));
    }
    return plot;
}

} // namespace cli
