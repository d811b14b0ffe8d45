// SPDX-License-Identifier: Apache-2.0

#ifndef OPENCV_BIOFLOW_PUBLISHED_MULTIGRID_HPP
#define OPENCV_BIOFLOW_PUBLISHED_MULTIGRID_HPP

#include "../model/model.hpp"

namespace cv {
namespace bioflow {

/** The multiscale adaptive network. doc/published-models.md gives its equations.

The cosine weights make the direction-selective cells of one place equivalent to a vector, so a grid holds two
maps. refine() reads the component cells from coarse to fine, and runs the network after the last.
*/
class MultigridModel final : public Model
{
public:
    explicit MultigridModel(const Parameters& parameters);

private:
    struct Grid
    {
        Planes data;     //!< the source is b - A V, for this channel
        Planes gathered; //!< the sum of A over this and the finer channels, restricted to this grid
        Planes cells;    //!< v of this grid, in pixels of the finest
        Planes total;    //!< the sum of this and the coarser grids
        Planes source, next;
        Planes restricted; //!< R v of the next finer grid
    };

    void filter(Pyramid& pyramid) override;
    void refine(const Window& window, int level) override;

    //! In pixels of the frame.
    Point2f pixelSize(Size size) const;
    void measure(const Planes& first, const Planes& second, int level);
    void track(int level);
    void veto(int level, bool coarsest);
    void connect(int grids);
    void gatherSources(int grids);
    void updateCells(int index, int grids);
    void restrict(const Planes& fine, const Planes& coarse);
    void inspect(int level, Inspection& inspection) const;

    std::vector<Grid> grids_;
    Planes wide_, pooled_, speed_, coarser_, lowPass_;
};

} // namespace bioflow
} // namespace cv

#endif
