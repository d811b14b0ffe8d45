// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODEL_MODEL_HPP
#define OPENCV_BIOFLOW_MODEL_MODEL_HPP

#include "../parameters/parameters.hpp"
#include "workspace.hpp"

namespace cv {
namespace bioflow {

struct Level
{
    Planes luminance;
    Planes unblurred;  //!< only where the kernel blurs
    WarpKernel kernel; //!< with warpSource(), gives the luminance between its pixels
    Planes responses;  //!< what the model filters from one frame alone
    // The recurrent model, on the levels that need them:
    Planes energy;   //!< of the complex cells in responses
    Planes present;  //!< the share of each pixel that is not missing; empty if none is
    Planes reduced;  //!< the luminance at the dominant motion's size, where that is smaller
    Planes chroma;   //!< the differences of colour; empty for a grey frame
    Planes exposure; //!< the frame's ExposureValue row, on the levels where velocities compete
    Planes arrivals; //!< the motion that brought each pixel here, once that has been computed

    bool followsTurn = false; //!< that motion was a turn of the camera, which leaves no arrivals

    const Planes& warpSource() const { return unblurred.empty() ? luminance : unblurred; }
};

//! The levels of one frame, finest first.
using Pyramid = std::vector<Level>;

//! The frames around one flow field.
struct Window
{
    Pyramid* frames[MAX_WINDOW];
    int count, reference;
    bool continues; //!< the field from the next frame is likely to follow

    Level& at(int time, int level) const { return (*frames[reference + time])[level]; }
    int levels() const { return int(frames[0]->size()); }
    Window previousPair() const { return {{frames[reference - 1], frames[reference]}, 2, 0, true}; }
    Window reversedPair() const { return {{frames[reference + 1], frames[reference]}, 2, 0, false}; }
    //! The given number of frames with the reference pair in their middle, if this window holds them.
    bool centred(int length, Window& part) const;
};

//! Copies of one level's activity, in host memory.
struct Inspection
{
    int scale = -1;
    std::vector<float> speeds;
    std::vector<Mat> energy; //!< only of raw input
    std::vector<Mat> v1, mt;
    Mat v2;
};

/** What the models share: the pyramid, the coarse-to-fine loop and the confidence.

A model is bound to one back end and one set of parameters, and keeps its buffers between calls.
*/
class Model : public Workspace
{
public:
    virtual ~Model() = default;

    //! Sets the size of the frames in the calls that follow.
    void setFrameSize(Size size);
    int preset() const { return parameters_.preset; }
    Size frameSize() const { return frameSize_; }
    //! Runs the calls for one field.
    virtual void inSeries(const std::function<void()>& calls) { calls(); }
    void prepare(InputArray frame, Pyramid& pyramid);
    //! initial may be empty. inspection is filled if its scale is not negative.
    void estimate(const Window& window, InputArray initial, Inspection& inspection, OutputArray flow);
    //! Computes the confidence of the last estimate, whose pyramids must be unchanged.
    void confidence(OutputArray confidence);
    void emitFlow(OutputArray flow);

protected:
    struct Geometry
    {
        InputSettings input;
        double step;
        bool fixedLevels; //!< numScales of them, however small
        float inputSigma;
        Taps antiAlias;  //!< before each reduction
        WarpKernel warp; //!< of the levels that are not blurred by inputSigma
    };

    Model(Parameters parameters, std::unique_ptr<Backend> backend, const Geometry& geometry);

    virtual void adapt(InputArray frame, const Planes& grey, const Planes& luminance);
    //! prepare() fills the luminance of this many levels. The coarser ones only get their size.
    virtual int levelsRead(const Pyramid& pyramid) const { return int(pyramid.size()); }
    //! Fills what the levels hold besides their luminance.
    virtual void filter(Pyramid& pyramid) = 0;
    //! Adds what the model keeps of the colours of the frame that it adapted to last.
    virtual void keepColours(Pyramid& /*pyramid*/) {}
    //! Fills flow_ for the first level to refine, and gives that level. It may put other frames in the
    //! window.
    virtual int start(Window& window);
    //! Improves flow_, which holds the coarser level's result at this level's size.
    virtual void refine(const Window& window, int level) = 0;

    //! The flow between the caller's frames, on the finest level.
    virtual const Planes& result() { return flow_; }

    //! Fills the luminance of these levels, each from the one before.
    void shrink(const Pyramid& pyramid, Range levels);
    //! Takes another window down to the given level, without the initial flow or the inspection.
    void descendUnseen(const Window& window, int last);
    //! The resampling from the finest level to the frames' size.
    Resampling toFrameSize(float gain) const;
    //! The inspection to fill for this level, or null.
    Inspection* inspecting(int level) const
    {
        return inspection_ && level == inspection_->scale ? inspection_ : nullptr;
    }

    const Parameters parameters_;
    Planes flow_;
    CoarseMap presence_; //!< scales the confidence; its map may be empty
    Planes initial_;     //!< the caller's flow at the frames' size; empty without one

private:
    void prepareFinest(InputArray frame, Level& level);
    //! Gives the window as start() left it.
    Window descend(Window window, int last);

    const Geometry geometry_;
    Size frameSize_;
    Planes grey_, given_;
    // For the confidence:
    Level next_;
    Planes reference_, warped_, evidence_, pooledEvidence_, confidence_;
    Inspection* inspection_ = nullptr;
    UMat uploaded_;
};

} // namespace bioflow
} // namespace cv

#endif
