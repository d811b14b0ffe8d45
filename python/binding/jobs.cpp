// SPDX-License-Identifier: Apache-2.0

#include "jobs.hpp"
#include "../../src/api/input.hpp"
#include "arrays.hpp"
#include "shared.hpp"

#include <opencv2/bioflow.hpp>

namespace binding {

namespace {

using cv::optflow::BioInspiredStabiliser;
using cv::optflow::BioInspiredTracker;

auto arrayTaker(void (BioInspiredTracker::*function)(cv::InputArray))
{
    return [function](Shared<BioInspiredTracker>& self, const Pixels& array) {
        self.use([&](BioInspiredTracker& tracker) { (tracker.*function)(matOf(array)); });
    };
}

void defineTracker(nb::module_& module)
{
    using Tracker = Shared<BioInspiredTracker>;
    nb::class_<Tracker>(module, "Tracker")
        .def(nb::init<int>())
        .def("push", arrayTaker(&BioInspiredTracker::push))
        .def("addPoints", arrayTaker(&BioInspiredTracker::addPoints))
        .def("setRegions", arrayTaker(&BioInspiredTracker::setRegions))
        .def("clear", [](Tracker& self) { self.use([](BioInspiredTracker& tracker) { tracker.clear(); }); })
        .def("getPoints",
             [](Tracker& self) -> nb::object {
                 cv::Mat points, visible;
                 self.use([&](BioInspiredTracker& tracker) { tracker.getPoints(points, visible); });
                 return points.empty() ? nb::none()
                                       : nb::object(nb::make_tuple(arrayOf(points), arrayOf(visible)));
             })
        .def("getRegions", [](Tracker& self) {
            cv::Mat labels;
            self.use([&](BioInspiredTracker& tracker) { tracker.getRegions(labels); });
            return arrayOf(labels);
        });
}

void defineStabiliser(nb::module_& module)
{
    using Stabiliser = Shared<BioInspiredStabiliser>;
    nb::class_<Stabiliser>(module, "Stabiliser")
        .def(nb::init<int, double, int>())
        .def("push",
             [](Stabiliser& self, const Pixels& frame) {
                 cv::Mat steady;
                 return self.use([&](BioInspiredStabiliser& used) { return used.push(matOf(frame), steady); })
                            ? arrayOf(steady)
                            : nb::none();
             })
        .def("flush", [](Stabiliser& self) {
            cv::Mat steady;
            return self.use([&](BioInspiredStabiliser& used) { return used.flush(steady); }) ? arrayOf(steady)
                                                                                             : nb::none();
        });
}

} // namespace

void defineJobs(nb::module_& module)
{
    defineTracker(module);
    defineStabiliser(module);
    module.def("withMissing", [](const Pixels& frame, const Pixels& outside, double value) {
        cv::Mat marked;
        withoutGil([&] { marked = cv::bioflow::withMissing(matOf(frame), matOf(outside), value); });
        return arrayOf(marked);
    });
    module.def("warpByFlow", [](const Pixels& frame, const Pixels& flow) {
        cv::Mat warped;
        withoutGil([&] { cv::optflow::warpByFlow(matOf(frame), matOf(flow), warped); });
        return arrayOf(warped);
    });
}

} // namespace binding
