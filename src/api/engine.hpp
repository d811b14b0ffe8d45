// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_API_ENGINE_HPP
#define OPENCV_BIOFLOW_API_ENGINE_HPP

#include "input.hpp"
#include "../recurrent/recurrent.hpp"

namespace cv {
namespace bioflow {

//! A frame with its pyramid, which is made when a model first needs it.
struct Frame
{
    Image image;
    Pyramid pyramid;
    uint64 preparedBy = 0; //!< the model's serial number; 0 after the image has changed
    uint64 builtBy = 0;    //!< the model that allocated the pyramid
};

//! Runs a model on a window of frames, on the back end that the output asks for, or else on the CPU.
class Engine
{
public:
    void compute(const Parameters& parameters, Frame* const* frames, int count, int reference, bool streaming,
                 OutputArray flow);
    //! The flow is to a frame that has been warped, so that only the confidence and the uncertainty hold.
    void noteWarpedFrame() { wasWarped_ = true; }

    void confidence(OutputArray confidence) const;
    void backwardFlow(OutputArray flow) const;
    void occlusion(OutputArray mask) const;
    void uncertainty(OutputArray pixels) const;
    Matx33d cameraMotion() const;
    //! The last flow field again, on the host. It first checks the mask that is wanted from it.
    Mat flowForMask(const char* wanted, OutputArray mask) const;

    //! The next compute() makes a new model. The last result stays readable until then.
    void parametersChanged() { stale_ = true; }
    void release();

    bool usedOpenCL() const { return hasResult_ && model_->memory() == Memory::Device; }

    int inspectionScale = -1;
    //! Throws if the last field was not inspected.
    const Inspection& inspection() const;

private:
    void run(const Parameters& parameters, bool onDevice, Frame* const* frames, Window window,
             InputArray initial, OutputArray flow);
    //! The model that has the last result. These throw an error that names what was wanted.
    Model& finished(const char* wanted) const;
    RecurrentModel& recurrent(const char* wanted, bool needsRealFrame) const;
    //! Whether the model is on a device that this thread does not use now.
    bool isOutOfReach() const;
    //! In the model's OpenCL context.
    void withModel(const std::function<void()>& work) const;
    void readMap(const char* name, int type, OutputArray target,
                 const std::function<void(OutputArray)>& read) const;

    std::unique_ptr<Model> model_;
    ocl::OpenCLExecutionContext context_; //!< of a model on the device
    uint64 serial_ = 0;
    bool stale_ = true, hasResult_ = false, wasWarped_ = false;
    bool deviceFailed_ = false; //!< with these parameters; it is not tried again
    String loggedReason_;
    Image converted_, initial_;
    Inspection inspection_;
};

} // namespace bioflow
} // namespace cv

#endif
