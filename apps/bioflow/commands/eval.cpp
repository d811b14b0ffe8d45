// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../evaluation/datasets.hpp"
#include "../files/images.hpp"
#include "../evaluation/methods.hpp"
#include "../evaluation/metrics.hpp"
#include "../drawing/pictures.hpp"
#include "../drawing/plot.hpp"
#include "../output/output_guard.hpp"

#include <iostream>

namespace cli {

namespace {

enum Measure
{
    EPE,
    AAE,
    OUTLIERS,
    CONFIDENT_EPE,
    TIME,
    SURER_SHARE,
    BELOW,
    BELOW_THRICE,
    OCCLUSION_F1,
    MEASURES
};

struct Column
{
    const char *title, *key;
    int width, decimals, csvDecimals;
};

const Column COLUMNS[MEASURES] = {{"EPE", "epe", 8, 3, 5},
                                  {"AAE", "aae", 7, 2, 4},
                                  {"outlier %", "outliers", 9, 2, 4},
                                  {"confident EPE", "confident_epe", 13, 3, 5},
                                  {"ms", "ms", 9, 1, 3},
                                  {"surer half", "surer_half", 10, 3, 5},
                                  {"below %", "below", 7, 1, 3},
                                  {"below 3x %", "below_3x", 10, 1, 3},
                                  {"occlusion F1", "occlusion_f1", 12, 3, 5}};

struct Row
{
    std::string dataset, sequence, method;
    cv::Vec<double, MEASURES> values; //!< NaN where a measure does not apply
};

class Table
{
public:
    explicit Table(const std::vector<Method>& methods)
    {
        for (const Method& method : methods)
            methodWidth_ = std::max(methodWidth_, int(method.name().size()));
        std::cout << names({"data set", "sequence", "method", {}});
        for (const Column& column : COLUMNS)
        {
            std::cout << cv::format(" %*s", column.width, column.title);
            csv += std::string(",") + column.key;
        }
        std::cout << "\n";
        csv += "\n";
    }

    void add(const Row& row)
    {
        std::cout << names(row);
        csv += csvField(row.dataset) + "," + csvField(row.sequence) + "," + csvField(row.method);
        for (int i = 0; i < MEASURES; i++)
        {
            const Column& column = COLUMNS[i];
            const bool applies = !std::isnan(row.values[i]);
            std::cout << (applies ? cv::format(" %*.*f", column.width, column.decimals, row.values[i])
                                  : cv::format(" %*s", column.width, "-"));
            csv += applies ? cv::format(",%.*f", column.csvDecimals, row.values[i]) : ",";
        }
        std::cout << "\n" << std::flush;
        csv += "\n";
    }

    std::string csv = "dataset,sequence,method";

private:
    std::string names(const Row& row) const
    {
        return cv::format("%-14s %-22s %-*s", row.dataset.c_str(), row.sequence.c_str(), methodWidth_,
                          row.method.c_str());
    }

    int methodWidth_ = 6;
};

//! Over one data set, or over all if its name is empty.
Row meanOf(const std::vector<Row>& rows, const std::string& dataset, const std::string& method,
           bool geometric)
{
    Row mean{dataset.empty() ? "all" : dataset, geometric ? "geometric mean" : "mean", method, {}};
    // A case without outliers would make the product zero.
    const auto shift = [](int measure) { return measure == OUTLIERS ? 1. : 0.; };
    for (int i = 0; i < MEASURES; i++)
    {
        double sum = 0, count = 0;
        for (const Row& row : rows)
            if (row.method == method && (dataset.empty() || row.dataset == dataset) &&
                !std::isnan(row.values[i]))
            {
                sum += geometric ? std::log(row.values[i] + shift(i)) : row.values[i];
                count++;
            }
        mean.values[i] = count == 0 ? NAN : geometric ? std::exp(sum / count) - shift(i) : sum / count;
    }
    return mean;
}

fs::path errorMapPath(const fs::path& folder, const Sample& sample, const Method& method)
{
    std::string name = sample.dataset + "_" + sample.name + "_" + method.name() + ".png";
    std::replace(name.begin(), name.end(), '/', '_');
    return folder / name;
}

void scoreOtherOutputs(const BioInspiredFlow& model, const cv::Mat& flow, const Sequence& sequence, Row& row)
{
    cv::Mat map;
    model.getConfidence(map);
    row.values[CONFIDENT_EPE] = confidentError(flow, sequence.truth, map);
    if (!model.isRecurrent())
        return;
    model.getUncertainty(map);
    row.values[SURER_SHARE] = confidentError(flow, sequence.truth, -map) / row.values[EPE];
    row.values[BELOW] = percentBelow(flow, sequence.truth, map);
    row.values[BELOW_THRICE] = percentBelow(flow, sequence.truth, 3 * map);
    if (sequence.occlusion.empty())
        return;
    model.getOcclusion(map);
    row.values[OCCLUSION_F1] = f1Score(map, sequence.occlusion);
}

//! The methods take turns within each repeat, so that a busy moment slows them alike.
std::vector<Row> evaluate(const Sample& sample, const Sequence& sequence, std::vector<Method>& methods,
                          int repeats, const fs::path& errorMaps)
{
    std::vector<Row> rows;
    std::vector<std::vector<double>> times(methods.size());
    std::vector<cv::Mat> flows(methods.size());
    for (int repeat = 0; repeat < repeats; repeat++)
        for (size_t i = 0; i < methods.size(); i++)
            times[i].push_back(methods[i].compute(sequence.frames, sequence.reference, flows[i]));
    for (size_t i = 0; i < methods.size(); i++)
    {
        const Errors errors = measureErrors(flows[i], sequence.truth);
        rows.push_back(
            {sample.dataset,
             sample.name,
             methods[i].name(),
             {errors.endpoint, errors.angular, errors.outliers, NAN, median(times[i]), NAN, NAN, NAN, NAN}});
        if (methods[i].ours())
            scoreOtherOutputs(*methods[i].ours(), flows[i], sequence, rows.back());
        if (!errorMaps.empty())
            writeImage(errorMapPath(errorMaps, sample, methods[i]),
                       errorPicture(endpointErrors(flows[i], sequence.truth)));
    }
    return rows;
}

std::vector<Sample> chooseSamples(const Options& options)
{
    std::vector<Sample> samples = findSamples(options.inputs(1, SIZE_MAX));
    const std::vector<std::string> names = options.list("sequences", "");
    const auto matches = [](const Sample& sample, const std::string& name) {
        return sample.name == name || sample.name.rfind(name + "/", 0) == 0;
    };
    for (const std::string& name : names)
        if (std::none_of(samples.begin(), samples.end(),
                         [&](const Sample& sample) { return matches(sample, name); }))
            throw UsageError("there is no sequence '" + name + "' in the data sets");
    const auto unwanted = [&](const Sample& sample) {
        return !names.empty() && std::none_of(names.begin(), names.end(),
                                              [&](const std::string& name) { return matches(sample, name); });
    };
    samples.erase(std::remove_if(samples.begin(), samples.end(), unwanted), samples.end());
    return samples;
}

Plot errorAgainstTime(const std::vector<Row>& rows, const std::vector<Method>& methods,
                      const std::string& data)
{
    Plot plot{"Error against time: " + data,
              cv::format("time (ms, %d threads)", cv::getNumThreads()),
              "mean endpoint error (pixels)",
              {{"bioflow, recurrent", {}, {}, true},
               {"other OpenCV methods", {}, {}, false},
               {"bioflow, published", {}, {}, false}},
              true};
    for (const Method& method : methods)
    {
        const Row mean = meanOf(rows, "", method.name(), false);
        Series& series = plot.series[!method.ours() ? 1 : method.ours()->isRecurrent() ? 0 : 2];
        series.points.emplace_back(mean.values[TIME], mean.values[EPE]);
        series.labels.push_back(method.name());
    }
    return plot;
}

} // namespace

void evalCommand(const std::vector<std::string>& arguments)
{
    const Options options(arguments, "bioflow eval DATASET... [OPTIONS]",
                          {{{"methods", "LIST",
                             "presets and OpenCV's flow methods (default: all); a preset may carry changes, "
                             "as in ffv1mt:decoder=ioc"},
                            {"params", "FILE", "also measure the model of this parameter file"},
                            {"frames", "N", "the number of frames that bioflow may use, 2 to 5 (default: 2)"},
                            {"grey", nullptr, "give grey frames also to the methods that use colour"},
                            {"sequences", "LIST", "measure only these sequences or scenes"},
                            {"repeats", "N", "report the median time of N runs (default: 3)"},
                            {"csv", "FILE", "also write the table as CSV"},
                            {"plot", "FILE.png", "plot the mean error against the mean time"},
                            {"error-maps", "FOLDER", "write a picture of each flow field's errors"},
                            {"overwrite", nullptr, "replace existing files"}},
                           runtimeOptions()});
    const int frames = options.integer("frames", 2, 2, 5), repeats = options.integer("repeats", 3, 1, 1000);
    const std::vector<Sample> samples = chooseSamples(options);
    std::vector<Method> methods = createMethods(options, Method::allNames(), setUpRuntime(options));
    const fs::path errorMaps = options.text("error-maps");
    std::vector<fs::path> inputs = filesOf(samples);
    for (const Method& method : methods)
        if (method.ours())
            inputs = joined(std::move(inputs), filesOf(*method.ours(), options));
    const OutputGuard guard(inputs, options.has("overwrite"));
    for (const char* file : {"csv", "plot"})
    {
        guard.check(options.text(file));
        createFolder(fs::path(options.text(file)).parent_path());
    }
    createFolder(errorMaps);
    for (const Sample& sample : samples)
        for (const Method& method : methods)
            if (!errorMaps.empty())
                guard.check(errorMapPath(errorMaps, sample, method));

    Table table(methods);
    std::vector<Row> rows;
    std::vector<std::string> datasets;
    const auto saveCsv = [&] {
        if (options.has("csv"))
            writeFile(options.text("csv"), {table.csv});
    };
    try
    {
        for (const Sample& sample : samples)
        {
            if (std::find(datasets.begin(), datasets.end(), sample.dataset) == datasets.end())
                datasets.push_back(sample.dataset);
            for (const Row& row :
                 evaluate(sample, sample.load(frames, !options.has("grey")), methods, repeats, errorMaps))
            {
                table.add(row);
                rows.push_back(row);
            }
        }
    }
    catch (const FileError&)
    {
        saveCsv();
        throw;
    }

    std::cout << "\n";
    const std::string data = datasets.size() > 1 ? "several data sets" : datasets[0];
    if (datasets.size() > 1)
        datasets.emplace_back();
    for (const std::string& dataset : datasets)
        for (const Method& method : methods)
            table.add(meanOf(rows, dataset, method.name(), false));
    for (const Method& method : methods)
        table.add(meanOf(rows, "", method.name(), true));
    saveCsv();
    if (options.has("plot"))
        writeImage(options.text("plot"), errorAgainstTime(rows, methods, data).draw());
}

} // namespace cli
