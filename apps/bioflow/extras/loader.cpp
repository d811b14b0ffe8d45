// SPDX-License-Identifier: Apache-2.0

#include "extras.hpp"
#include "../system/system.hpp"

namespace cli {

const Extras& extras()
{
#ifdef BIOFLOW_EXTRAS_LIBRARY
    static const Extras* const loaded = [] {
        try
        {
            // The command's run path leads to it.
            void* entry = os::loadSymbol(BIOFLOW_EXTRAS_LIBRARY, "bioflowExtras");
            return reinterpret_cast<decltype(&bioflowExtras)>(entry)();
        }
        catch (const std::runtime_error& error)
        {
            throw std::runtime_error(std::string("a part of the command is not installed: ") + error.what());
        }
    }();
    return *loaded;
#else
    return *bioflowExtras();
#endif
}

} // namespace cli
