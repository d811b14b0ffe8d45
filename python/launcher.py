"""The wheel's `bioflow` script. It becomes the real command, which lies inside the package."""

import importlib.util
import os
import signal
import sys

# Importing the package would load NumPy, which takes longer than the command's own start.
package = importlib.util.find_spec("opencv_bioflow")
if package is None or package.origin is None:
    sys.exit("bioflow: the package opencv_bioflow is not installed for this Python")
# Python ignores this signal, and the command would inherit that.
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
os.execv(os.path.join(os.path.dirname(package.origin), "bin", "bioflow"), ["bioflow", *sys.argv[1:]])
