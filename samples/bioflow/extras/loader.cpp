// SPDX-License-Identifier: Apache-2.0

#include "extras.hpp"

#include <dlfcn.h>

namespace cli {

const Extras& extras()
{
    static const Extras* const loaded = [] {
        // The command's run path leads to it.
        void* library = dlopen(BIOFLOW_EXTRAS_LIBRARY, RTLD_LAZY);
        void* entry = library ? dlsym(library, "bioflowExtras") : nullptr;
        if (!entry)
            throw std::runtime_error(std::string("a part of the command is not installed: ") + dlerror());
        return reinterpret_cast<const Extras* (*)()>(entry)();
    }();
    return *loaded;
}

} // namespace cli
