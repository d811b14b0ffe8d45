// SPDX-License-Identifier: Apache-2.0

#include "experiments.hpp"
#include "metrics.hpp"

namespace cli {

namespace {

namespace stimuli = cv::optflow::stimuli;

const cv::Size FIELD(128, 128);
const double DEGREE = CV_PI / 180;

cv::Mat present(BioInspiredFlow& model, const stimuli::Sequence& stimulus)
{
    cv::Mat flow;
    model.calcSequence(stimulus.frames, stimulus.reference, flow);
    return flow;
}

//! One scale and one pass, so that no warp takes the motion away before the cells see it.
void recordFirstResponse(BioInspiredFlow& model)
{
    model.setParameter("numScales", 1);
    if (model.getPreset() <= BioInspiredFlow::PRESET_ACCURATE)
    {
        model.setFinestWarps(1);
        model.setParameter("searchSize", 0);
    }
    else if (model.getPreset() != BioInspiredFlow::PRESET_MULTIGRID)
        model.setParameter("finestPasses", 1);
    model.setInspectionScale(0);
}

//! Over the central square with this share of the side.
double centralMean(const cv::Mat& map, double share = 0.5)
{
    const cv::Size size(std::max(2, cvRound(map.cols * share)), std::max(2, cvRound(map.rows * share)));
    return cv::mean(map(cv::Rect(cv::Point((map.size() - size) / 2), size)))[0];
}

void scaleToUnitRange(Series& series)
{
    const auto [least, most] = std::minmax_element(series.points.begin(), series.points.end(),
                                                   [](const auto& a, const auto& b) { return a.y < b.y; });
    const double low = least->y, range = std::max(most->y - low, 1e-12);
    for (cv::Point2d& point : series.points)
        point.y = (point.y - low) / range;
}

} // namespace

Plot directionTuning(BioInspiredFlow& model)
{
    recordFirstResponse(model);
    Plot plot{"Direction tuning of cells that prefer rightward motion",
              "direction of the pattern (degrees)",
              "response, scaled to its range",
              {}};
    for (const double halfAngle : {0., 60.})
    {
        const std::string stimulus = halfAngle > 0 ? "120-degree plaid" : "grating";
        Series v1{"V1, " + stimulus, {}, {}}, mt{"MT, " + stimulus, {}, {}};
        for (int direction = -180; direction <= 180; direction += 10)
        {
            stimuli::Sequence pattern = stimuli::plaid(
                FIELD, 5, direction * DEGREE, 0.6 / std::cos(halfAngle * DEGREE), 0.25, halfAngle * DEGREE);
            present(model, pattern);
            const size_t fastest = model.getInspectedSpeeds().size() - 1;
            std::vector<cv::Mat> cells;
            model.getV1Energy(cells);
            v1.points.emplace_back(direction, centralMean(cells[fastest]));
            model.getMTResponses(cells);
            mt.points.emplace_back(direction, centralMean(cells[fastest]));
        }
        for (Series* series : {&v1, &mt})
        {
            scaleToUnitRange(*series);
            plot.series.push_back(*series);
        }
    }
    return plot;
}

Plot populationResponse(BioInspiredFlow& model)
{
    recordFirstResponse(model);
    present(model, stimuli::randomDots(FIELD, 5, {0.3f, 0.3f}, 1));
    std::vector<cv::Mat> cells;
    model.getMTResponses(cells);
    const std::vector<float> speeds = model.getInspectedSpeeds();
    const size_t directions = cells.size() / speeds.size();
    Plot plot{"MT under dots that move at 0.42 pixels per frame towards 45 degrees",
              "preferred direction (degrees)",
              "response relative to the population's mean",
              {}};
    double mean = 0;
    for (const cv::Mat& cell : cells)
        mean += centralMean(cell) / double(cells.size());
    for (size_t speed = 0; speed < speeds.size(); speed++)
    {
        plot.series.push_back({cv::format("preferred speed %+.1f", speeds[speed]), {}, {}});
        for (size_t d = 0; d <= directions; d++)
            plot.series.back().points.emplace_back(
                360. * double(d) / double(directions),
                centralMean(cells[d % directions * speeds.size() + speed]) / mean - 1);
    }
    return plot;
}

Plot apertureProblem(BioInspiredFlow& model)
{
    const stimuli::Sequence bar = stimuli::dashedBar({256, 256}, 5, {2, 0});
    Plot plot{"A diagonal dashed bar that moves right at 2 pixels per frame",
              "number of scales",
              "endpoint error on the bar (pixels)",
              {{"whole bar", {}, {}}, {"short dashes", {}, {}}, {"long dash", {}, {}}}};
    const cv::Rect parts[] = {{0, 0, 256, 256}, {0, 0, 86, 86}, {138, 138, 118, 118}};
    for (int scales = 1; scales <= 6; scales++)
    {
        model.setParameter("numScales", scales);
        const cv::Mat flow = present(model, bar);
        for (size_t i = 0; i < std::size(parts); i++)
            plot.series[i].points.emplace_back(scales,
                                               measureErrors(flow(parts[i]), bar.truth(parts[i])).endpoint);
    }
    return plot;
}

Plot motionCapture(BioInspiredFlow& model)
{
    Plot plot{"Capture of unrelated dots by a grating",
              "phase shift of the grating (degrees)",
              "uniformity: mean u / mean speed",
              {}};
    const auto addCurve = [&](int period, const std::string& note) {
        plot.series.push_back({cv::format("period %d px%s", period, note.c_str()), {}, {}});
        for (int shift = 0; shift <= 90; shift += 15)
        {
            const int trials = 4;
            double uniformity = 0;
            for (int seed = 0; seed < trials; seed++)
            {
                const cv::Mat flow =
                    present(model, stimuli::motionCapture(FIELD * 2, 1. / period, shift * DEGREE, seed));
                uniformity += cv::mean(flow)[0] /
                              measureErrors(flow, cv::Mat::zeros(flow.size(), CV_32FC2)).endpoint / trials;
            }
            plot.series.back().points.emplace_back(shift, uniformity);
        }
    };
    for (const int period : {64, 32, 16})
        addCurve(period, "");
    if (model.getPreset() == BioInspiredFlow::PRESET_MULTIGRID && model.getUseVeto())
    {
        model.setUseVeto(false);
        addCurve(64, ", no veto");
    }
    return plot;
}

Plot surroundModulation(BioInspiredFlow& model)
{
    model.setInspectionScale(2);
    const auto response = [&](cv::Point2f surround) {
        present(model, stimuli::centreSurround(FIELD, 5, 8, {0.5f, 0}, surround, 1));
        std::vector<cv::Mat> cells;
        model.getMTResponses(cells);
        return centralMean(cells[model.getInspectedSpeeds().size() - 1], 0);
    };
    Plot plot{"A cell whose centre sees its preferred motion",
              "direction of the surround relative to the centre (degrees)",
              "response relative to a still surround",
              {{"moving surround", {}, {}}, {"still surround", {{-180, 1}, {180, 1}}, {}}}};
    const double still = response({0, 0});
    for (int direction = -180; direction <= 180; direction += 30)
        plot.series[0].points.emplace_back(
            direction,
            response(cv::Point2d(std::cos(direction * DEGREE), std::sin(direction * DEGREE)) * 0.5) / still);
    return plot;
}

} // namespace cli
