import os

# Kernels inherit these. A progress bar or a note on building the font cache would be an output.
import matplotlib.font_manager  # noqa: F401

os.environ["OMNISCIENCE_PROGRESS"] = "0"
