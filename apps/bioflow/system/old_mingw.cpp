// SPDX-License-Identifier: Apache-2.0

// Before GCC 12.3, MinGW's std::filesystem::path writes UTF-8, but reads names with mbrtowc, which knows no
// UTF-8 (GCC bug 95048). For those versions, the linker puts this function in its place.

#include <windows.h>

#include <cstring>
#include <cwchar>

extern "C" size_t __wrap_mbrtowc(wchar_t* unit, const char* bytes, size_t count, mbstate_t* state)
{
    // A character of four bytes has two units. The state holds the second, which takes the last byte.
    wchar_t units[2] = {};
    std::memcpy(units, state, sizeof(wchar_t));
    size_t taken = 1;
    if (units[0] == 0)
    {
        const auto lead = static_cast<unsigned char>(bytes[0]);
        const int length = 1 + int(lead >= 0xC0) + int(lead >= 0xE0) + int(lead >= 0xF0);
        if (count < size_t(length) ||
            !MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, bytes, length, units, 2))
            return size_t(-1);
        taken = lead == 0 ? 0 : length - int(units[1] != 0);
    }
    std::memcpy(state, &units[1], sizeof(wchar_t));
    if (unit)
        *unit = units[0];
    return taken;
}
