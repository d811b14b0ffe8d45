// SPDX-License-Identifier: Apache-2.0

#include "commands.hpp"
#include "../support/model_options.hpp"

#include <iostream>

namespace cli {

void paramsCommand(const std::vector<std::string>& arguments)
{
    const Options options(arguments, "bioflow params [PRESET] [OPTIONS]", {modelOptions()});
    const std::vector<std::string>& inputs = options.inputs(0, options.has("preset") ? 0 : 1);
    const cv::Ptr<BioInspiredFlow> model = createModel(options, inputs.empty() ? "medium" : inputs[0]);
    std::cout << cv::format("%-22s %9s  %-16s %s\n", "name", "value", "range", "meaning");
    for (const std::string& name : model->getParameterNames())
    {
        const cv::Vec2d range = model->getParameterRange(name);
        std::cout << cv::format("%-22s %9g  %-16s %s\n", name.c_str(), model->getParameter(name),
                                cv::format("%g to %g", range[0], range[1]).c_str(),
                                model->getParameterMeaning(name).c_str());
    }
}

} // namespace cli
