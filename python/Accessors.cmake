# Writes the header's accessors of single parameters to OUTPUT, as a typed Python class.
#
#   cmake -DOUTPUT=_accessors.py -P Accessors.cmake

set(text [=["""Generated from the C++ header by Accessors.cmake."""


class Accessors:
    def setParameter(self, name: str, value: float) -> None:
        raise NotImplementedError

    def getParameter(self, name: str) -> float:
        raise NotImplementedError
]=])
set(setter "void set([A-Za-z0-9]+)\\(([a-z]+) value\\) { setParameter\\(\"([A-Za-z0-9]+)\"")
file(READ "${CMAKE_CURRENT_LIST_DIR}/../include/opencv2/bioflow/flow.hpp" declarations)
string(REGEX MATCHALL "${setter}" matches "${declarations}")
foreach(match IN LISTS matches)
  string(REGEX MATCH "${setter}" ignored "${match}")
  string(CONFIGURE [=[

    def set@CMAKE_MATCH_1@(self, value: @CMAKE_MATCH_2@) -> None:
        """Sets @CMAKE_MATCH_3@, which getParameterMeaning() explains."""
        self.setParameter("@CMAKE_MATCH_3@", value)

    def get@CMAKE_MATCH_1@(self) -> @CMAKE_MATCH_2@:
        """The value of @CMAKE_MATCH_3@."""
        return @CMAKE_MATCH_2@(self.getParameter("@CMAKE_MATCH_3@"))
]=] methods @ONLY)
  string(APPEND text "${methods}")
endforeach()
file(WRITE "${OUTPUT}" "${text}")
