// SPDX-License-Identifier: Apache-2.0

// V1 and MT pooling of the recurrent model.

#include "reference.hpp"

namespace opencv_test {
namespace reference {

void motionTensor(const MotionTensorInput& input, const QuadratureBank& bank, const Planes& tensor)
{
    const Planes& flow = input.flow;
    const int factors[TENSOR_MAPS][2] = {{0, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2}, {2, 2}};
    for (int y = 0; y < flow.height(); y++)
        for (int x = 0; x < flow.width(); x++)
        {
            const std::vector<SimpleCell> cells =
                simpleCellsAt(input.reference, input.warped, x, y, atOr(input.change, x, y, 0), bank);
            for (int map = 0; map < TENSOR_MAPS; map++)
            {
                double sum = 0;
                for (const SimpleCell& cell : cells)
                    sum += cell.gain * cell.z[factors[map][0]] * cell.z[factors[map][1]];
                sum *= std::pow(atOr(input.present, x, y, 1), 4);
                tensor.row(y, map)[x] = isInside(flow.size(), moved(flow, x, y)) ? float(sum) : 0.f;
            }
        }
}

} // namespace reference
} // namespace opencv_test
