// SPDX-License-Identifier: Apache-2.0

#include "experiments.hpp"
#include "metrics.hpp"

namespace cli {

namespace {

namespace stimuli = cv::optflow::stimuli;

cv::Mat present(BioInspiredFlow& model, const stimuli::Sequence& stimulus)
{
    cv::Mat flow;
    model.calcSequence(stimulus.frames, stimulus.reference, flow);
    return flow;
}

} // namespace

double centralMean(const cv::Mat& map, double share)
{
    const cv::Size size(std::max(2, cvRound(map.cols * share)), std::max(2, cvRound(map.rows * share)));
    return cv::mean(map(cv::Rect(cv::Point((map.size() - size) / 2), size)))[0];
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
