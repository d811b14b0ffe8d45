// SPDX-License-Identifier: Apache-2.0

// opencv_bioflow._core: the library's calls on prepared arrays. The Python files give them their public form.

#include "../../apps/common/flow_colors.hpp"
#include "../../apps/common/resources.hpp"
#include "../../src/parameters/parameters.hpp"
#include "arrays.hpp"
#include "cells.hpp"
#include "jobs.hpp"
#include "parameter_state.hpp"
#include "shared.hpp"
#include "thread_pool.hpp"
#include "training.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <opencv2/imgproc.hpp>

namespace binding {

namespace {

using cv::optflow::BioInspiredFlow;

using Model = Shared<BioInspiredFlow>;

template <typename Result, typename Base, typename... Arguments>
auto method(Result (Base::*function)(Arguments...))
{
    return [function](Model& model, Arguments... arguments) {
        return model.use([&](BioInspiredFlow& flow) { return (flow.*function)(arguments...); });
    };
}

template <typename Result, typename... Arguments>
auto method(Result (BioInspiredFlow::*function)(Arguments...) const)
{
    return [function](Model& model, Arguments... arguments) {
        return model.use([&](BioInspiredFlow& flow) { return (flow.*function)(arguments...); });
    };
}

auto mapGetter(void (BioInspiredFlow::*function)(cv::OutputArray) const)
{
    return [function](Model& model) {
        cv::Mat map;
        model.use([&](BioInspiredFlow& flow) { (flow.*function)(map); });
        return arrayOf(map);
    };
}

auto mapsGetter(void (BioInspiredFlow::*function)(cv::OutputArrayOfArrays) const)
{
    return [function](Model& model) {
        std::vector<cv::Mat> maps;
        model.use([&](BioInspiredFlow& flow) {
            (flow.*function)(maps);
            // The caller may write to them.
            for (cv::Mat& map : maps)
                map = map.clone();
        });
        return nb::tuple(arraysOf(maps));
    };
}

cv::Mat inBgr(const cv::Mat& frame, bool rgb)
{
    if (!rgb || frame.channels() < 3)
        return frame;
    cv::Mat bgr;
    cv::cvtColor(frame, bgr, frame.channels() == 3 ? cv::COLOR_RGB2BGR : cv::COLOR_RGBA2BGRA);
    return bgr;
}

//! compute(model, flow) says whether it wrote a field. Gives None if not, and the output if that took it.
template <typename Compute>
nb::object fieldOf(Model& model, const nb::handle& output, const Compute& compute)
{
    const Field given = output.is_none() ? Field() : nb::cast<Field>(output, false);
    cv::Mat flow = given.is_valid() ? matOf(Pixels(given)) : cv::Mat();
    if (!model.use([&](BioInspiredFlow& used) { return compute(used, flow); }))
        return nb::none();
    return flow.u ? arrayOf(flow) : nb::borrow(output);
}

std::string textOf(const nb::bytes& bytes)
{
    return {bytes.c_str(), bytes.size()};
}

nb::bytes bytesOf(const std::string& text)
{
    return nb::bytes(text.data(), text.size());
}

auto pathTaker(void (BioInspiredFlow::*function)(const cv::String&))
{
    return [function](Model& model, const nb::bytes& path) { method(function)(model, textOf(path)); };
}

void raiseInPython(const std::exception_ptr& failure, void*)
{
    try
    {
        std::rethrow_exception(failure);
    }
    catch (const cv::Exception& error)
    {
        const int badValues[] = {cv::Error::StsBadArg,         cv::Error::StsOutOfRange,
                                 cv::Error::StsUnmatchedSizes, cv::Error::StsUnsupportedFormat,
                                 cv::Error::StsParseError,     cv::Error::StsNotImplemented};
        PyObject* type = std::count(std::begin(badValues), std::end(badValues), error.code) ? PyExc_ValueError
                         : error.code == cv::Error::StsNoMem ? PyExc_MemoryError
                                                             : PyExc_RuntimeError;
        // The message may quote a file name in any encoding.
        PyErr_SetObject(type, nb::steal(PyUnicode_DecodeFSDefault(error.err.c_str())).ptr());
    }
}

void defineComputing(nb::class_<Model>& model)
{
    const auto output = nb::arg("output").none();
    model.def(
        "calc",
        [](Model& self, const Pixels& first, const Pixels& second, bool rgb, nb::handle target) {
            return fieldOf(self, target, [&](BioInspiredFlow& used, cv::Mat& flow) {
                used.calc(inBgr(matOf(first), rgb), inBgr(matOf(second), rgb), flow);
                return true;
            });
        },
        nb::arg("first"), nb::arg("second"), nb::arg("rgb"), output);
    model.def(
        "calcFromReference",
        [](Model& self, const Pixels& reference, const Pixels& frame, bool rgb, nb::handle target) {
            return fieldOf(self, target, [&](BioInspiredFlow& used, cv::Mat& flow) {
                used.calcFromReference(inBgr(matOf(reference), rgb), inBgr(matOf(frame), rgb), flow);
                return true;
            });
        },
        nb::arg("reference"), nb::arg("frame"), nb::arg("rgb"), output);
    model.def(
        "calcSequence",
        [](Model& self, const std::vector<Pixels>& arrays, int reference, nb::handle target) {
            return fieldOf(self, target, [&](BioInspiredFlow& used, cv::Mat& flow) {
                used.calcSequence(matsOf(arrays), reference, flow);
                return true;
            });
        },
        nb::arg("frames"), nb::arg("reference"), output);
    model.def(
        "push",
        [](Model& self, const Pixels& frame, bool rgb, nb::handle target) {
            return fieldOf(self, target, [&](BioInspiredFlow& used, cv::Mat& flow) {
                return used.push(inBgr(matOf(frame), rgb), flow);
            });
        },
        nb::arg("frame"), nb::arg("rgb"), output);
    model.def(
        "flush",
        [](Model& self, nb::handle target) {
            return fieldOf(self, target,
                           [](BioInspiredFlow& used, cv::Mat& flow) { return used.flush(flow); });
        },
        output);
    model.def("interpolate",
              [](Model& self, const Pixels& first, const Pixels& second, const std::vector<float>& times) {
                  std::vector<cv::Mat> frames;
                  self.use([&](BioInspiredFlow& used) {
                      used.interpolate(matOf(first), matOf(second), times, frames);
                  });
                  return arraysOf(frames);
              });
    model.def("reset", method(&BioInspiredFlow::reset))
        .def("collectGarbage", method(&BioInspiredFlow::collectGarbage))
        .def("getFramesBefore", method(&BioInspiredFlow::getFramesBefore))
        .def("getFramesAfter", method(&BioInspiredFlow::getFramesAfter))
        .def("getConfidence", mapGetter(&BioInspiredFlow::getConfidence))
        .def("getBackwardFlow", mapGetter(&BioInspiredFlow::getBackwardFlow))
        .def("getOcclusion", mapGetter(&BioInspiredFlow::getOcclusion))
        .def("getBackwardOcclusion", mapGetter(&BioInspiredFlow::getBackwardOcclusion))
        .def("getMovingMask", mapGetter(&BioInspiredFlow::getMovingMask))
        .def("getUncertainty", mapGetter(&BioInspiredFlow::getUncertainty))
        .def("getCameraMotion",
             [](Model& self) {
                 const cv::Matx33d motion = method(&BioInspiredFlow::getCameraMotion)(self);
                 return std::vector<double>(std::begin(motion.val), std::end(motion.val));
             })
        .def("setInspectionScale", method(&BioInspiredFlow::setInspectionScale))
        .def("getInspectionScale", method(&BioInspiredFlow::getInspectionScale))
        .def("getInspectedSpeeds", method(&BioInspiredFlow::getInspectedSpeeds))
        .def("getV1Energy", mapsGetter(&BioInspiredFlow::getV1Energy))
        .def("getV2Map", mapGetter(&BioInspiredFlow::getV2Map))
        .def("getMTResponses", mapsGetter(&BioInspiredFlow::getMTResponses));
}

void defineParameters(nb::class_<Model>& model)
{
    model.def("getPreset", method(&BioInspiredFlow::getPreset))
        .def("isRecurrent", method(&BioInspiredFlow::isRecurrent))
        .def("getParameterNames", method(&BioInspiredFlow::getParameterNames))
        .def("setParameter", method(&BioInspiredFlow::setParameter))
        .def("getParameter", method(&BioInspiredFlow::getParameter))
        .def("getParameterMeaning", method(&BioInspiredFlow::getParameterMeaning))
        .def("setDecoder", method(&BioInspiredFlow::setDecoder))
        .def("getDecoder", method(&BioInspiredFlow::getDecoder))
        .def("setSpeeds", method(&BioInspiredFlow::setSpeeds))
        .def("getSpeeds", method(&BioInspiredFlow::getSpeeds))
        .def("loadParameters", pathTaker(&BioInspiredFlow::loadParameters))
        .def("loadCompetitionWeights", pathTaker(&BioInspiredFlow::loadCompetitionWeights))
        .def("loadDecoderWeights", pathTaker(&BioInspiredFlow::loadDecoderWeights));
    model.def("getParameterRange", [](Model& self, const std::string& name) {
        const cv::Vec2d range = method(&BioInspiredFlow::getParameterRange)(self, name);
        return nb::make_tuple(range[0], range[1]);
    });
    model.def("savedText", [](Model& self, const std::string& extension) {
        return bytesOf(self.use([&](BioInspiredFlow& flow) { return savedText(flow, extension); }));
    });
    model.def("state", [](Model& self) {
        const ParameterState state = self.use(stateOf);
        return nb::make_tuple(bytesOf(state.parameters), bytesOf(state.weights), bytesOf(state.weightsPath));
    });
    model.def("restore",
              [](Model& self, const nb::bytes& parameters, const nb::bytes& weights, const nb::bytes& path) {
                  const ParameterState state{textOf(parameters), textOf(weights), textOf(path)};
                  self.use([&](BioInspiredFlow& flow) { restore(flow, state); });
              });
}

nb::object colorPicture(const Pixels& flow, std::optional<double> maxSpeed)
{
    const cv::Mat field = matOf(flow);
    cv::Mat picture;
    withoutGil(
        [&] { picture = cli::colorPicture(field, maxSpeed.value_or(cli::defaultMaxSpeed(field.size()))); });
    return arrayOf(picture);
}

} // namespace

} // namespace binding

NB_MODULE(_core, module)
{
    using namespace binding;
    // Objects that daemon threads hold at exit are no leaks.
    nb::set_leak_warnings(false);
    nb::register_exception_translator(raiseInPython);
    installThreadPool();

    nb::class_<Model> model(module, "Model");
    model.def(nb::init<int>());
    defineComputing(model);
    defineParameters(model);
    module.attr("version") = BIOFLOW_VERSION;
    module.attr("opencvVersion") = nb::make_tuple(CV_VERSION_MAJOR, CV_VERSION_MINOR, CV_VERSION_REVISION);
    module.def("presetNamed", cv::bioflow::presetNamed)
        .def("decoderNamed", cv::bioflow::decoderNamed)
        .def("colorPicture", colorPicture, nb::arg("flow"), nb::arg("max_speed").none())

        .def("availableCpus", [] { return cli::availableCpus(); })
        .def("availableMemory", [] { return cli::availableMemory(); })
        .def("setNumThreads", setPoolThreads)
        .def("getNumThreads", poolThreads);
    defineCells(module);
    defineJobs(module);
    defineTraining(module);
}
