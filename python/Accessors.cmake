# Writes the headers' accessors of single parameters to OUTPUT, as a typed Python class.
#
#   cmake -DOUTPUT=_accessors.py -P Accessors.cmake

set(text [=["""Generated from the C++ headers by Accessors.cmake."""


class Accessors:
    def setParameter(self, name: str, value: float) -> None:
        raise NotImplementedError

    def getParameter(self, name: str) -> float:
        raise NotImplementedError
]=])
set(setter "void set([A-Za-z0-9]+)\\(([a-z]+) value\\) { setParameter\\(\"([A-Za-z0-9]+)\"")
foreach(header flow accessors)
  file(READ "${CMAKE_CURRENT_LIST_DIR}/../include/opencv2/bioflow/${header}.hpp" declarations)
  string(REGEX MATCHALL "${setter}" matches "${declarations}")
  foreach(match IN LISTS matches)
    string(REGEX REPLACE "${setter}" [=[

    def set\1(self, value: \2) -> None:
        """Sets \3, which getParameterMeaning() explains."""
        self.setParameter("\3", value)

    def get\1(self) -> \2:
        """The value of \3."""
        return \2(self.getParameter("\3"))
]=] methods "${match}")
    string(APPEND text "${methods}")
  endforeach()
endforeach()
file(WRITE "${OUTPUT}" "${text}")
