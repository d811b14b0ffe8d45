// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_API_STREAM_HPP
#define OPENCV_BIOFLOW_API_STREAM_HPP

#include "engine.hpp"

namespace cv {
namespace bioflow {

//! The sliding window behind push() and flush().
class FrameStream
{
public:
    bool push(Engine& engine, const Parameters& parameters, const Image& image, OutputArray flow);
    bool flush(Engine& engine, const Parameters& parameters, OutputArray flow);
    void reset() { pushed_ = emitted_ = 0; }
    bool active() const { return pushed_ > 0; }
    //! Frees what can be made again.
    void release();

private:
    Frame& at(int64 index) { return ring_[index % ringSize_]; }
    void emit(Engine& engine, const Parameters& parameters, int64 last, OutputArray flow);

    Frame ring_[MAX_WINDOW];
    int ringSize_ = MAX_WINDOW;
    int64 pushed_ = 0, emitted_ = 0;
};

} // namespace bioflow
} // namespace cv

#endif
