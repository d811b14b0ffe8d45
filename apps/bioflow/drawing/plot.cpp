// SPDX-License-Identifier: Apache-2.0

#include "plot.hpp"

#include <opencv2/imgproc.hpp>

namespace cli {

namespace {

const cv::Size CANVAS(920, 540);
const cv::Rect AREA(80, 50, 620, 420);
const cv::Scalar INK = cv::Scalar::all(30), RULING = cv::Scalar::all(225), PAPER = cv::Scalar::all(255);
//! Okabe and Ito's colours, which stay apart for colour-blind readers.
const cv::Scalar COLORS[] = {{178, 114, 0}, {0, 94, 213},   {115, 158, 0}, {167, 121, 204},
                             {0, 159, 230}, {233, 180, 86}, {0, 0, 0}};

//! anchor is the share of the text's width that lies left of the position.
void label(cv::Mat& canvas, const std::string& text, cv::Point position, double anchor, double scale = 0.45,
           const cv::Scalar& color = INK)
{
    const cv::Size size = cv::getTextSize(text, cv::FONT_HERSHEY_SIMPLEX, scale, 1, nullptr);
    cv::putText(canvas, text, position + cv::Point(-cvRound(size.width * anchor), size.height / 2),
                cv::FONT_HERSHEY_SIMPLEX, scale, color, 1, cv::LINE_AA);
}

class Axis
{
public:
    Axis(const std::vector<double>& values, bool logarithmic, bool fromZero) : logarithmic_(logarithmic)
    {
        const auto [least, most] = std::minmax_element(values.begin(), values.end());
        low_ = fromZero ? std::min(0., *least) : transform(*least);
        high_ = std::max(transform(*most), low_ + 1e-9 + 0.01 * std::abs(low_));
        const double rough = (high_ - low_) / 7, decade = std::pow(10, std::floor(std::log10(rough)));
        step_ = logarithmic ? 1 : decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : 2);
        low_ = std::floor(low_ / step_) * step_;
        high_ = std::ceil(high_ / step_) * step_;
    }

    double share(double value) const { return (transform(value) - low_) / (high_ - low_); }

    std::vector<double> ticks() const
    {
        std::vector<double> values;
        for (int i = cvRound(low_ / step_); i <= cvRound(high_ / step_); i++)
            values.push_back(logarithmic_ ? std::pow(10, i) : i * step_);
        return values;
    }

private:
    double transform(double value) const { return logarithmic_ ? std::log10(std::max(value, 1e-9)) : value; }

    bool logarithmic_;
    double low_, high_, step_;
};

cv::Mat drawPanel(const Plot& plot)
{
    const auto& [title, xLabel, yLabel, series, logarithmicX] = plot;
    std::vector<double> xs, ys;
    for (const Series& line : series)
        for (const cv::Point2d& point : line.points)
            if (std::isfinite(point.x + point.y))
            {
                xs.push_back(point.x);
                ys.push_back(point.y);
            }
    if (xs.empty())
        CV_Error(cv::Error::StsBadArg, "there is nothing to plot");
    const Axis xAxis(xs, logarithmicX, false), yAxis(ys, false, series[0].panel.empty());
    const auto column = [&](double x) { return AREA.x + cvRound(xAxis.share(x) * AREA.width); };
    const auto row = [&](double y) { return AREA.br().y - cvRound(yAxis.share(y) * AREA.height); };

    cv::Mat canvas(CANVAS.width, CANVAS.height, CV_8UC3, PAPER);
    label(canvas, yLabel, {CANVAS.height - AREA.y - AREA.height / 2, 18}, 0.5, 0.5);
    cv::rotate(canvas, canvas, cv::ROTATE_90_COUNTERCLOCKWISE);
    label(canvas, title, {AREA.x, 24}, 0, 0.6);
    label(canvas, xLabel, {AREA.x + AREA.width / 2, AREA.br().y + 45}, 0.5, 0.5);
    for (const double tick : xAxis.ticks())
    {
        cv::line(canvas, {column(tick), AREA.y}, {column(tick), AREA.br().y}, RULING);
        label(canvas, cv::format("%g", tick), {column(tick), AREA.br().y + 16}, 0.5);
    }
    for (const double tick : yAxis.ticks())
    {
        cv::line(canvas, {AREA.x, row(tick)}, {AREA.br().x, row(tick)}, RULING);
        label(canvas, cv::format("%g", tick), {AREA.x - 8, row(tick)}, 1);
    }
    cv::rectangle(canvas, AREA.tl(), AREA.br(), INK);

    for (size_t index = 0; index < series.size(); index++)
    {
        const Series& line = series[index];
        const cv::Scalar& color = COLORS[index % std::size(COLORS)];
        std::vector<cv::Point> pixels;
        for (size_t i = 0; i < line.points.size(); i++)
        {
            if (!std::isfinite(line.points[i].x + line.points[i].y))
                continue;
            pixels.emplace_back(column(line.points[i].x), row(line.points[i].y));
            cv::circle(canvas, pixels.back(), line.labels.empty() ? 3 : 5, color, cv::FILLED, cv::LINE_AA);
            if (!line.labels.empty())
                label(canvas, line.labels[i], pixels.back() + cv::Point(8, -8), 0, 0.42, color);
        }
        if (line.joined && !pixels.empty())
            cv::polylines(canvas, pixels, false, color, 1, cv::LINE_AA);
        const cv::Point key(AREA.br().x + 20, AREA.y + 10 + 24 * int(index));
        cv::circle(canvas, key, 5, color, cv::FILLED, cv::LINE_AA);
        label(canvas, line.name, key + cv::Point(12, 0), 0);
    }
    return canvas;
}

} // namespace

cv::Mat Plot::draw() const
{
    std::vector<Plot> panels;
    for (const Series& line : series)
    {
        auto panel = std::find_if(panels.begin(), panels.end(),
                                  [&](const Plot& p) { return p.series[0].panel == line.panel; });
        if (panel == panels.end())
            panel = panels.insert(
                panel,
                {title, xLabel, line.panel.empty() ? yLabel : line.panel + " " + yLabel, {}, logarithmicX});
        panel->series.push_back(line);
    }
    cv::Mat canvas;
    for (const Plot& panel : panels.empty() ? std::vector<Plot>{*this} : panels)
        canvas.push_back(drawPanel(panel));
    return canvas;
}

std::string Plot::csv() const
{
    std::string text = "series," + csvField(xLabel) + "," + csvField(yLabel) + "\n";
    for (const Series& line : series)
        for (const cv::Point2d& point : line.points)
            text += csvField(line.name) + cv::format(",%g,%.8g\n", point.x, point.y);
    return text;
}

std::string csvField(std::string text)
{
    // A spreadsheet would run such a name as a formula.
    if (text.find_first_of("=+-@\t\r") == 0)
        text.insert(0, "'");
    if (text.find_first_of(",\"\r\n") == std::string::npos)
        return text;
    std::string quoted = "\"";
    for (const char c : text)
        quoted.append(c == '"' ? 2 : 1, c);
    return quoted + "\"";
}

} // namespace cli
