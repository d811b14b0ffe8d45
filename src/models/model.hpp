// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_MODELS_MODEL_HPP
#define OPENCV_BIOFLOW_MODELS_MODEL_HPP

#include "../backend.hpp"
#include "../parameters.hpp"

namespace cv {
namespace bioflow {

struct Level
{
    Planes luminance;
    Planes responses; //!< what the model filters from one frame alone
};

//! The levels of one frame, finest first.
using Pyramid = std::vector<Level>;

//! The frames around one flow field.
struct Window
{
    Pyramid* frames[MAX_WINDOW];
    int count, reference;

    Level& at(int time, int level) const { return (*frames[reference + time])[level]; }
    int levels() const { return int(frames[0]->size()); }
    //! The given number of frames with the reference pair in their middle, if this window holds them.
    bool centred(int length, Window& part) const;
};

//! Copies of one level's activity, in host memory.
struct Inspection
{
    int scale = -1;
    std::vector<float> speeds;
    std::vector<Mat> v1, mt;
    Mat v2;
};

/** What the models share: the pyramid, the coarse-to-fine loop and the confidence.

A model is bound to one back end and one set of parameters, and keeps its buffers between calls.
*/
class Model
{
public:
    static std::unique_ptr<Model> create(const Parameters& parameters, bool onDevice);
    virtual ~Model() = default;

    //! Of the frames in the calls that follow.
    void setFrameSize(Size size);
    Size frameSize() const { return frameSize_; }
    void prepare(InputArray frame, Pyramid& pyramid);
    //! initial may be empty. inspection is filled if its scale is not negative.
    void estimate(const Window& window, InputArray initial, Inspection& inspection, OutputArray flow);
    //! Of the last estimate, whose pyramids must be unchanged.
    void confidence(OutputArray confidence);
    Memory memory() const { return backend_->memory(); }

protected:
    struct Geometry
    {
        int reduction; //!< of the finest level
        double step;
        bool fixedLevels; //!< numScales of them, however small
        float inputSigma;
    };

    Model(Parameters parameters, std::unique_ptr<Backend> backend, const Geometry& geometry);

    //! Fills level.responses.
    virtual void filter(int index, Level& level) = 0;
    //! Improves flow_, which holds the coarser level's result at this level's size.
    virtual void refine(const Window& window, int level) = 0;

    //! Sizes a working buffer. It is allocated once, for the finest level.
    const Planes& sized(Planes& planes, Size size, int count);
    //! Applies a kernel that cannot work in place: kernel(target) replaces planes.
    template <typename Kernel>
    void replace(Planes& planes, const Kernel& kernel)
    {
        kernel(sized(spare_, planes.size(), planes.count()));
        std::swap(planes, spare_);
    }
    void resize(const Planes& source, const Planes& target, bool isFlow = false);
    //! Takes a flow to another level's size.
    void carry(Planes& flow, Size size);
    //! The inspection to fill for this level, or null.
    Inspection* inspecting(int level) const { return level == inspection_->scale ? inspection_ : nullptr; }
    Mat download(const Planes& planes, int plane);

    const Parameters parameters_;
    const std::unique_ptr<Backend> backend_;
    Planes flow_;
    Planes initial_; //!< the caller's flow at the frames' size; empty without one

private:
    Resampling toFrameSize(float gain) const;

    const Geometry geometry_;
    Size frameSize_, finestSize_;
    Planes spare_, blurred_, given_, reference_, next_, evidence_, pooledEvidence_;
    Inspection* inspection_ = nullptr;
};

} // namespace bioflow
} // namespace cv

#endif
