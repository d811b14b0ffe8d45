# Writes the headers' accessors of single parameters to OUTPUT, as a typed Python class, and the names of the
# deprecated ones.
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
set(deprecated "")
foreach(header flow accessors)
  file(READ "${CMAKE_CURRENT_LIST_DIR}/../include/opencv2/bioflow/${header}.hpp" declarations)
  string(REGEX MATCHALL "(CV_DEPRECATED CV_WRAP )?${setter}" matches "${declarations}")
  foreach(match IN LISTS matches)
    string(REGEX MATCH "${setter}" ignored "${match}")
    set(accessor ${CMAKE_MATCH_1})
    set(type ${CMAKE_MATCH_2})
    set(key ${CMAKE_MATCH_3})
    set(setter_doc "Sets ${key}, which getParameterMeaning() explains.")
    set(getter_doc "The value of ${key}.")
    if(match MATCHES "^CV_DEPRECATED")
      set(setter_doc "Deprecated: ${key} has no effect on the flow.")
      set(getter_doc "${setter_doc}")
      string(APPEND deprecated "    \"${key}\",\n")
    endif()
    string(CONFIGURE [=[

    def set@accessor@(self, value: @type@) -> None:
        """@setter_doc@"""
        self.setParameter("@key@", value)

    def get@accessor@(self) -> @type@:
        """@getter_doc@"""
        return @type@(self.getParameter("@key@"))
]=] methods @ONLY)
    string(APPEND text "${methods}")
  endforeach()
endforeach()
file(WRITE "${OUTPUT}" "${text}\n\nDEPRECATED_PARAMETERS: tuple[str, ...] = (\n${deprecated})\n")
